"""Completion for bash and zsh. Both scripts hold all that they offer, so Tab starts no program."""
import re
import shlex
from collections import defaultdict
from collections.abc import Iterator

from outline import Command, Outline

BASH = r"""# Completion for uwbphy(1), written from its parser when it was built.
_uwbphy() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
    local command=${COMP_WORDS[1]} offers='' files=''
    # bash cuts --flag=value into three words.
    if [[ $word == = ]]; then
        word=
    elif [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if ((COMP_CWORD == 1)); then
        offers=@FIRST_WORDS@
    elif [[ $word == -* ]]; then
        case $command in
@FLAGS@
        esac
    else
        case "$command $before" in
@VALUES@
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
    if [[ $files && ${#COMPREPLY[@]} == 0 ]]; then
        compopt -o default
    fi
}
complete -F _uwbphy uwbphy
"""

ZSH = r"""#compdef uwbphy
# Completion for uwbphy(1), written from its parser when it was built.
local context state state_descr line
local -A opt_args
local -a subcommands=(
@COMMANDS@
)
_arguments @FIRST_FLAGS@ '1: :->command' '*:: :->rest' && return
if [[ $state == command ]]; then
    _describe command subcommands
    return
fi
case $words[1] in
@ARGUMENTS@
esac
"""


def _filled(template: str, **parts: str) -> str:
    return re.sub(r"@([A-Z_]+)@", lambda found: parts[found[1].lower()], template)


def _flags(command: Command) -> list[str]:
    return [flag for argument in command.arguments for flag in argument.flags]


def _bash_values(outline: Outline) -> Iterator[str]:
    """One case for all the flags that take the same values; positional arguments come last."""
    patterns: dict[tuple[bool, tuple[str, ...], bool], list[str]] = defaultdict(list)
    for command in outline.commands:
        for argument in command.arguments:
            if argument.values:
                patterns[not argument.flags, argument.choices, argument.takes_file] += [
                    shlex.quote(f"{command.name} {flag}") for flag in argument.flags
                ] or [f"'{command.name} '*"]
    for (_, choices, takes_file), own in sorted(patterns.items()):
        yield (f"        {' | '.join(own)})\n            offers={shlex.quote(' '.join(choices))} "
               f"files={'yes' if takes_file else ''} ;;")


def bash_script(outline: Outline) -> str:
    first_words = [*(command.name for command in outline.commands), *_flags(outline.program)]
    return _filled(BASH, first_words=shlex.quote(" ".join(first_words)),
                   flags="\n".join(f"        {command.name}) offers="
                                   f"{shlex.quote(' '.join(_flags(command)))} ;;"
                                   for command in outline.commands),
                   values="\n".join(_bash_values(outline)))


def _zsh_specs(command: Command) -> Iterator[str]:
    """As _arguments reads them. Any flag may come again, since the parser allows that."""
    for argument in command.arguments:
        listed = f"({' '.join(argument.choices)})" if argument.choices else " "
        action = listed if not argument.takes_file else "_files" if not argument.choices else (
            rf'_alternative "names\:name\:{listed}" files\:file\:_files')
        values = "".join(f"{'::' if argument.count == '?' else ':'}{name}:{action}"
                         for name in argument.values)
        about = re.sub(r"([][\\])", r"\\\1", argument.help)
        for flag in argument.flags:
            joint = "=" if argument.values and flag.startswith("--") else ""
            yield shlex.quote(f"*{flag}{joint}[{about}]{values}")
        if not argument.flags:
            yield shlex.quote(("*" if argument.count in ("*", "+") else "") + values)


def zsh_script(outline: Outline) -> str:
    indent = " \\\n        "
    return _filled(
        ZSH, first_flags=" ".join(_zsh_specs(outline.program)),
        commands="\n".join("    " + shlex.quote(f"{command.name}:{command.summary}")
                           for command in outline.commands),
        arguments="\n".join(f"{command.name})\n    _arguments{indent}"
                            f"{indent.join(_zsh_specs(command))} ;;"
                            for command in outline.commands))
