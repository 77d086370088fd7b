"""The names that the manual shows, as lists of words under subjects. A program that follows the
manual must keep working; docs/install.md states that promise.

    tools/with python3 tests/python/public_surface.py [ANOTHER_OUTPUT]

adds to tests/data/public_surface.yml what the manual has come to show. Take a name out of that file
only by hand, where users gain by it, and with its upgrade step in CHANGELOG.md.
"""
import argparse
import fnmatch
import functools
import inspect
import json
import os
import re
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import yaml
from gnuradio import uwbphy
from gnuradio.uwbphy import cli, conformance, functions

from manual import PAGES
from support import RATE_HZ, ROOT, command, flags, json_lines, simulated

STORED = ROOT / "tests/data/public_surface.yml"
PREFIX = Path(shutil.which("uwbphy")).parents[1]
FRAMES = {"bpm": {}, "bpm with an STS": {"sp": 1}, "802.15.8": {"preamble-id": 2, "pac-channel": 5},
          "hprf": {"phy": "hprf"}, "ook": {"phy": "ook", "psr": 8, "rate": 0.437},
          "mms": {"phy": "mms", "shr": True}, "oqpsk": {"phy": "oqpsk"},
          "dsuwb": {"phy": "dsuwb"}, "mbok": {"phy": "mbok"}}
PAYLOADS = {"dsuwb": "2000cade010201000000cafe", "mbok": "2000cade010201000000cafe"}
ONLY_RETURNED = ("Frame", "ConformanceReport", "Measurement", "Option", "Profile", "Counts",
                 "RangingMessage.Kind")


def command_flags():
    commands, = (action for action in cli.build_parser()._actions
                 if isinstance(action, argparse._SubParsersAction))
    yield "commands", commands.choices
    for name, parser in {"": cli.build_parser(), **commands.choices}.items():
        subject = f"uwbphy {name}".strip()
        yield f"{subject} needs", [" ".join(action.dest for action in parser._actions
                                            if action.required and action.nargs != "*")]
        for place, action in enumerate(parser._get_positional_actions(), 1):
            yield subject, [f"argument {place} takes {action.nargs or 1}"]
        for action in parser._get_optional_actions():
            counted = {None: "=", 0: ""}.get(action.nargs, f"={action.nargs}")
            yield subject, [flag + counted for flag in action.option_strings]
            flag = action.option_strings[-1]
            yield subject, [f"{flag} {choice}" for choice in action.choices or []]
            if action.default not in (None, False, "", argparse.SUPPRESS):
                yield subject, [f"{flag} is {action.default} by default"]


def options():
    for option in uwbphy.option_table():
        facts = [f"type {option.type}", f"default {option.default}".strip(),
                 *(f"default {value} for {phy}" for phy, value in option.phy_defaults),
                 *(f"choice {choice}" for choice in option.choices)]
        facts += [f"unit {option.unit}"] if option.unit else []
        facts += ["per frame"] if option.per_frame else []
        facts += [f"from {option.minimum!r} to {option.maximum!r}"] if option.maximum else []
        yield f"option {option.name}", facts
    for profile in uwbphy.profiles():
        yield f"profile {profile.name}", [" ".join(flags(dict(sorted(profile.options.items()))))]


def _compiled_parameters(function):
    """pybind11 gives a signature only as the first line of the docstring."""
    text = re.match(r"\w+\((.*)\) -> ", function.__doc__)[1]
    while (flat := re.sub(r"\[[^\[\]]*\]", "~", text)) != text:
        text = flat
    for parameter in filter(None, text.split(", ")):
        name, _, rest = parameter.partition(": ")
        yield name, rest.partition(" = ")[2] or None


def _python_parameters(function):
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY:
            yield "*", None
        yield (stars.get(parameter.kind, "") + name,
               None if parameter.default is parameter.empty else repr(parameter.default))


def parameters(function):
    """Each one's name, place and default, and those that a call must give."""
    read = _python_parameters if inspect.isfunction(function) else _compiled_parameters
    listed = [(name, default) for name, default in read(function) if name not in ("self", "cls")]
    is_positional = True
    for place, (name, default) in enumerate(listed, 1):
        if name.startswith("*"):
            is_positional = False
            yield from ["any keywords"] if name.startswith("**") else []
        else:
            yield f"{place}. " * is_positional + name + (f"={default}" if default else "")
    yield " ".join(["needs", *(name for name, default in listed
                               if default is None and not name.startswith("*"))])


def _members(name, kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith(uwbphy.__name__)]
    members = {member for base in own for member in [*vars(base),
                                                     *getattr(base, "__annotations__", [])]}
    public = sorted(member for member in members if not member.startswith("_"))
    yield f"python {name} has", public
    has_constructor = "__init__" in members and name not in ONLY_RETURNED
    for member in ["__init__"] * has_constructor + public:
        if inspect.isroutine(method := getattr(kind, member, None)):
            yield f"python {name}.{member}", parameters(method)


def python_names():
    yield "python names", uwbphy.__all__
    named = {name: getattr(uwbphy, name) for name in uwbphy.__all__}
    named |= {"Measurement": conformance.Measurement, "Option": type(uwbphy.option_table()[0]),
              "Profile": type(uwbphy.profiles()[0]),
              "RangingMessage.Kind": uwbphy.RangingMessage.Kind,
              "Counts": type(uwbphy.StreamReceiver().counts())}
    for name, thing in named.items():
        if inspect.isclass(thing):
            yield from _members(name, thing)
        elif callable(thing):
            yield f"python {name}", parameters(thing)
    for name, inner in [("receive", functions.decode_array),
                        ("receive_file", functions.decode_file)]:  # these get their keywords
        yield f"python {name}", [fact for fact in parameters(inner) if re.match(r"\w+=", fact)]


def grc_blocks():
    for path in (PREFIX / "share/gnuradio/grc/blocks").glob("uwbphy_*.block.yml"):
        block = yaml.load(path.read_text("utf-8"), yaml.CSafeLoader)
        yield f"block {block['id']} fields", [field["id"] for field in block["parameters"]]
        for field in block["parameters"]:
            yield f"field {field['id']} may be", field.get("options", [])
        for side in ("inputs", "outputs"):
            streams = [port for port in block[side] if port["domain"] != "message"]
            yield f"block {block['id']} {side}", [
                *(f"stream {place} of " + ("the type that a field chooses" if "$" in port["dtype"]
                                           else port["dtype"])
                  for place, port in enumerate(streams)),
                *(f"message {port['id']}" for port in block[side] if port not in streams)]


def cpp_names():
    """The headers, and the types and free functions at the top level of each."""
    folder = PREFIX / "include/gnuradio/uwbphy"
    for path in folder.rglob("*.h"):
        code = re.sub(r"//.*", "", path.read_text("utf-8"))
        yield f"header {path.relative_to(folder)}", [
            *re.findall(r"^(?:class|struct|enum class|enum|using) (\w+)(?=\s*[:{=]| final)", code,
                        re.MULTILINE),
            *re.findall(r"^(?:[\w\[][^(=\n;]*[ &*])?(\w+)\(", code, re.MULTILINE)]
    targets, = PREFIX.glob("lib*/**/gnuradio-uwbphyTargets.cmake")
    yield "cmake targets", re.findall(r"add_library\((\S+)", targets.read_text())


def keys(value, path=""):
    """Each key, those within it, and the kind of its value where that is not null."""
    if isinstance(value, list):
        for item in value[:100]:
            yield from keys(item, path + "[]")
    elif isinstance(value, dict):
        for name, item in value.items():
            yield (key := f"{path}.{name}".lstrip("."))
            yield from keys(item, key)
    elif value is not None:
        kind = "bool" if isinstance(value, bool) else "text" if isinstance(value, str) else "number"
        yield f"{path} is {kind}"


def report_keys():
    """It runs the commands, in the current folder."""
    def printed(*words):
        return [key for line in json_lines(command(*words, "--json").stdout) for key in keys(line)]

    for name, settings in FRAMES.items():
        phy = settings.get("phy", "bpm")
        rate_hz = {"oqpsk": 8e6, "dsuwb": 2.8e9, "mbok": 2.8e9}.get(phy, RATE_HZ)
        yield "tx --json", printed("tx", "--hex", PAYLOADS.get(phy, "418801cade01000200"), "-o",
                                   f"{name}.sigmf-meta", "--sample-rate", rate_hz, *flags(settings))
        yield f"rx --json for {name}", printed("rx", f"{name}.sigmf-meta", "--cir",
                                               *flags(settings))
    yield "rx --json from a radio", printed("rx", "--radio", simulated(beacon=1e-3), "--count", 1,
                                            "--pcap", "heard.pcapng")
    yield "replay --json", printed("replay", "heard.pcapng", "--radio", simulated())
    yield "scan --json", printed("scan", "bpm.sigmf-meta", "--senders", "senders.json")
    yield "scan --senders", keys(json.loads(Path("senders.json").read_text())[0])
    yield "cca --json", printed("cca", "dsuwb.sigmf-meta")
    yield "range --json", printed("range", "--count", 1, "--sp", 1)
    checked = json.loads(command("check", "bpm.sigmf-meta", "--json").stdout)
    yield "check --json", keys(checked)
    yield "check's rules", [row["rule"] for row in checked["measurements"]]


PARTS = (command_flags, options, python_names, grc_blocks, cpp_names, report_keys)


def collected(part):
    subjects = defaultdict(set)
    for subject, facts in part():
        subjects[subject].update(facts)
    return {subject: facts for subject, facts in subjects.items() if facts}


@functools.cache
def _manuals_words():
    """Those in code, with each option also as Python and the reports spell it. The examples count
    as part of the manual."""
    pages = "".join((ROOT / page).read_text("utf-8") for page in PAGES)
    code = " ".join([*re.findall(r"(?s:```.*?```)|`[^`]+`|^    .*", pages, re.MULTILINE),
                     *(path.read_text("utf-8") for path in (ROOT / "examples").rglob("*.py"))])
    return {*re.findall(r"[\w/*]+\.h\b", code), *re.findall(r"\w+", code),
            *re.findall(r"\w+", code.replace("-", "_"))}


def is_shown(part, subject, fact):
    """Every flag and option is in the manual page, and stored flowgraphs hold every GRC field."""
    words = _manuals_words()
    if subject.startswith("header "):
        return any(fnmatch.fnmatch(subject.split()[1], word) for word in words if ".h" in word)
    if part is report_keys:
        return re.findall(r"\w+", fact.split()[0])[-1] in words
    if part is not python_names:
        return True
    _, owner, *has = subject.split()
    if owner == "names":
        return fact in words
    # The manual describes the objects that functions return without always naming their classes.
    path = [name for name in owner.split(".") if name not in ("__init__", *ONLY_RETURNED)]
    is_keyword_only = re.match(r"\w+=", fact)
    return words >= {*path, *([re.match(r"\w+", fact)[0]] if has or is_keyword_only else [])}


def _is_kept(fact, facts):
    """A range may grow."""
    def bounds(text):
        found = re.fullmatch(r"from (\S+) to (\S+)", text)
        return found and (float(found[1]), float(found[2]))

    if old := bounds(fact):
        return any(new and new[0] <= old[0] and old[1] <= new[1] for new in map(bounds, facts))
    return fact in facts


def lost(stored, present):
    return [f"{subject}: {fact}" for subject, facts in stored.items() for fact in facts
            if not _is_kept(fact, present.get(subject, ()))]


def read_stored():
    return yaml.load(STORED.read_text("utf-8"), yaml.CSafeLoader)


def update(path):
    parts, gone = read_stored() if STORED.exists() else {}, []
    for part in PARTS:
        stored, present = parts.get(part.__name__, {}), collected(part)
        gone += lost(stored, present)
        held = {subject: {fact for fact in facts if is_shown(part, subject, fact)}
                for subject, facts in present.items()}
        parts[part.__name__] = {
            subject: sorted(facts) for subject in {*stored, *held}
            if (facts := {*stored.get(subject, ()), *held.get(subject, ())})}
    path.write_text("# What the manual shows. tests/python/public_surface.py adds to it.\n"
                    + yaml.dump(parts, default_flow_style=None, width=100), encoding="utf-8")
    return "\n".join(["These are gone or changed; bring them back:", *gone]) if gone else 0


if __name__ == "__main__":
    output = STORED if len(sys.argv) < 2 else Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["TMPDIR"] = folder  # the simulated air is there
        sys.exit(update(output))
