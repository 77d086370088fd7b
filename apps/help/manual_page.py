"""uwbphy(1), in the macros of man(7)."""
import re
from collections.abc import Iterator
from datetime import date

from outline import Argument, Command, Outline

CLOSING = r""".SH EXIT STATUS
.TP
.B 0
The work was done, even if no frame was found.
.TP
.B 1
A radio or a file failed, a burst was late, or a check found a violation.
.TP
.B 2
Bad input. One line names the cause.
.TP
.B 128 + signal
Interrupted.
.SH ENVIRONMENT
.TP
.B UWBPHY_SIMD
The SIMD target to use in place of the machine's best, such as scalar.
.SH EXAMPLES
.nf
uwbphy demo
uwbphy tx \-\-hex cafe \-o frame.sigmf\-meta \-\-sample\-rate 998.4e6
uwbphy rx frame.sigmf\-meta \-\-pcap frame.pcapng
uwbphy scan frame.sigmf\-meta
.fi
.SH SEE ALSO
.BR gnuradio\-companion (1),
.BR wireshark (1).
The whole manual is in share/doc/gr\-uwbphy under the prefix of the install.
"""


def _text(plain: str) -> str:
    """Keeps it from being read as a request or an escape, in any locale."""
    escaped = plain.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    escaped = re.sub(r"`([^`]*)`", r"\\fB\1\\fR", escaped)
    return r"\&" + re.sub(r"[^ -~]", lambda found: rf"\[u{ord(found[0]):04X}]", escaped)


def _values(argument: Argument) -> str:
    names = " ".join(rf"\fI{_text(name)}\fR" for name in argument.values)
    return {"?": f"[{names}]", "*": f"[{names}...]", "+": f"{names}..."}.get(str(argument.count),
                                                                             names)


def _entries(arguments: list[Argument]) -> Iterator[str]:
    for argument in arguments:
        flags = ", ".join(rf"\fB{_text(flag)}\fR" for flag in argument.flags)
        yield from (".TP", f"{flags} {_values(argument)}".strip(), _text(argument.help))


def _taken(title: str, group: list[Argument], command: Command) -> str:
    """Which of a shared group the command takes, in the fewest words."""
    taken = [argument.flags[0] for argument in group if argument in command.arguments]
    left = [argument.flags[0] for argument in group if argument not in command.arguments]
    if len(taken) <= len(left):
        return ", ".join(taken)
    return f"the {title}" + (f" except {', '.join(left)}" if left else "")


def _section(command: Command, outline: Outline) -> Iterator[str]:
    shared = [argument for group in outline.shared.values() for argument in group]
    positional = [_values(argument) for argument in command.arguments if not argument.flags]
    yield f".SS {command.name}"
    yield " ".join([rf"\fBuwbphy {command.name}\fR [\fIOPTION\fR...]", *positional])
    yield from (".PP", _text(command.description))
    yield from _entries([argument for argument in command.arguments
                         if argument not in shared + outline.program.arguments])
    if also := "; ".join(filter(None, (_taken(title, group, command)
                                       for title, group in outline.shared.items()))):
        yield from (".PP", _text(f"It also takes {also}."))


def manual_page(outline: Outline, day: date) -> str:
    summary = outline.program.description.rstrip(".")
    lines = [f'.TH UWBPHY 1 {day} "gr-uwbphy {outline.version}" "User Commands"', ".nh", ".ad l",
             ".SH NAME", rf"uwbphy \- {summary[0].lower()}{summary[1:]}",
             ".SH SYNOPSIS", r"\fBuwbphy\fR \fICOMMAND\fR [\fIOPTION\fR...]",
             ".SH DESCRIPTION", "Results go to standard output; progress and warnings go to "
             "standard error. The commands are:"]
    for command in outline.commands:
        lines += [".TP 10", f".B {command.name}", _text(command.summary)]
    lines += [".SH OPTIONS", *_entries(outline.program.arguments), ".SH COMMANDS"]
    for command in outline.commands:
        lines += _section(command, outline)
    for title, group in outline.shared.items():
        lines += [f".SH {title.upper()}", *_entries(group)]
    return "\n".join([*lines, CLOSING])
