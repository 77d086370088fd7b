"""Writes the files that follow from the option table: the GRC blocks and docs/options.md.

    tools/with python3 tools/generate.py

A test fails while they are out of date.
"""
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from gnuradio import uwbphy
from gnuradio.uwbphy._core import Option
from gnuradio.uwbphy.cli.arguments import GROUP_TITLES, as_flags, default_text

ROOT = Path(__file__).resolve().parent.parent
NOTICE = "Written by tools/generate.py from the option table; change those, not this file."
TABS = {"phy": "PHY", "sts": "STS", "transmit": "General", "receive": "General",
        "channel": "Channel"}
FIRST_TAB = ("phy", "profile", "channel", "code", "psr", "sfd", "rate", "ep-n0", "ppm", "multipath")
LABELS = {"phy": "PHY", "pac-channel": "802.15.8 band", "preamble-id": "802.15.8 preamble",
          "psr": "SYNC symbols", "sfd": "SFD", "prf": "PRF", "phr": "PHR", "fast-phr": "Fast PHR",
          "fcs": "FCS", "sp": "STS configuration", "max-ppm": "Largest clock offset",
          "swap-iq": "Swap I and Q", "cir": "Report the CIR", "ep-n0": "Ep/N0",
          "ppm": "Clock offset", "cfo": "Carrier offset", "dc": "DC", "fec": "FEC",
          "psr-by-rate": "SYNC symbols by rate", "sts-iv": "STS IV"}
SAMPLE_RATE = {"id": "sample_rate", "label": "Sample rate", "dtype": "real", "default": "998.4e6"}
SAMPLES = {"domain": "stream", "dtype": "complex"}

Entry = dict[str, Any]


@dataclass
class Block:
    name: str
    label: str
    about: str
    parameters: list[Entry]
    inputs: list[Entry]
    outputs: list[Entry]
    groups: tuple[str, ...] = ()
    other_options: tuple[str, ...] = ()
    asserts: list[str] = field(default_factory=list)
    callbacks: list[str] = field(default_factory=list)


BLOCKS = [
    Block("transmitter", "UWB Transmitter",
          "Sends each PDU, a payload without its FCS, as one frame followed by a gap of silence. "
          "Options in its metadata, such as rate, fec or sts_iv, hold for that frame alone. "
          "A packet_len tag on its first sample counts the samples of both. Between frames the "
          "block puts out nothing. With Stop after at 0, it ends when the PDUs' source does.",
          [SAMPLE_RATE, {"id": "stop_after", "label": "Stop after (frames)", "dtype": "int",
                         "default": "0", "hide": "part"}],
          [{"domain": "message", "id": "in"}], [SAMPLES], ("phy", "sts", "transmit"),
          asserts=["${ sample_rate >= 1e8 }"]),
    Block("receiver", "UWB Receiver",
          "Finds and decodes frames, and needs no threshold or gain. Each PDU holds the PSDU with "
          "its FCS, good or bad; its metadata have the keys of uwbphy rx --json. A message at "
          "the port sts announces the sts_key and sts_iv of a frame to come.",
          [SAMPLE_RATE, {"id": "format", "label": "Input type", "dtype": "enum", "hide": "part",
                         "options": ["'cf32'", "'ci16'", "'ci8'"],
                         "option_labels": ["Complex float", "Complex int16", "Complex int8"],
                         "option_attributes": {"type": ["complex", "sc16", "sc8"]}}],
          [{"domain": "stream", "dtype": "${ format.type }"},
           {"domain": "message", "id": "sts", "optional": True}],
          [{"domain": "message", "id": "out", "optional": True}], ("phy", "sts", "receive"),
          asserts=["${ sample_rate >= 491.5e6 }"]),
    Block("channel_model", "UWB Channel Model",
          "Multipath, clock offset, noise and a radio's front end. Give it the transmitter's "
          "channel, pulse and amplitude, so that it knows the energy of a pulse. Ep/N0 can change "
          "while the flowgraph runs.",
          [SAMPLE_RATE], [SAMPLES], [SAMPLES], ("channel",),
          ("profile", "channel", "pac-channel", "carrier", "pulse", "pulse-rate", "amplitude"),
          ["${ sample_rate >= 1e8 }"], ["set_ep_n0(${ep_n0})"]),
    Block("pcap_sink", "UWB PCAP Sink",
          "Writes each PDU to a pcapng file or a named pipe, with the 802.15.4 TAP header, for "
          "Wireshark. Start time is that of the first sample, such as time.time_ns().",
          [{"id": "path", "label": "File", "dtype": "file_save", "default": "frames.pcapng"},
           {"id": "start_unix_ns", "label": "Start time (ns since 1970)", "dtype": "raw",
            "default": "0", "hide": "part"}],
          [{"domain": "message", "id": "in"}], []),
]


def keyword(option: Option) -> str:
    return option.name.replace("-", "_")


def label_of(option: Option) -> str:
    name = LABELS.get(option.name, option.name.replace("-", " ").capitalize())
    name = name.replace("Sts", "STS").replace("Fira", "FiRa")
    return f"{name} ({option.unit})" if option.unit else name


def drop_down(option: Option) -> dict[str, str]:
    """The values of a field that is a list, as Python spells them, and their labels."""
    if option.type == "flag":
        return {"False": "No", "True": "Yes"}
    if option.type == "integer" and option.maximum - option.minimum < 50:
        return {str(n): str(n) for n in range(int(option.minimum), int(option.maximum) + 1)}
    return {repr(choice): choice for choice in option.choices}


def parameter_of(option: Option) -> Entry:
    """Every field starts out unset, so that a profile can fill it."""
    entry: Entry = {"id": keyword(option), "label": label_of(option)}
    if option.name not in FIRST_TAB and TABS[option.group] != "General":
        entry["category"] = TABS[option.group]
    unset = "None"
    if values := drop_down(option):
        shown = values.get(option.default.capitalize(), default_text(option))
        entry |= {"dtype": "enum", "default": unset, "options": [unset, *values],
                  "option_labels": [f"Default ({shown})" if shown else "Default", *values.values()]}
        is_unset = f"{keyword(option)} == 'None'"
    else:
        entry |= ({"dtype": "string", "default": ""} if option.type in ("text", "secret")
                  else {"dtype": "raw", "default": unset})
        is_unset = f"{keyword(option)} in (None, '')"
    if option.type == "secret":
        return entry | {"hide": "part"}  # so that no picture of the flowgraph shows it
    return entry | {"hide": f"${{ 'part' if {is_unset} else 'none' }}"}


def values_of(option: Option) -> str:
    return "switch" if option.type == "flag" else option.allowed_values()


def block_text(block: Block) -> str:
    options = [option for option in uwbphy.option_table()
               if option.group in block.groups or option.name in block.other_options]
    parameters = block.parameters + [parameter_of(option) for option in options]
    arguments = ",\n    ".join(f"{entry['id']}=${{{entry['id']}}}" for entry in parameters)
    ranges = [f"${{ {keyword(option)} is None or "
              f"{option.minimum:.10g} <= {keyword(option)} <= {option.maximum:.10g} }}"
              for option in options if parameter_of(option)["dtype"] == "raw"]
    help_lines = [f"{label_of(option)}: {option.help}"
                  + (f" (default {default_text(option)})." if option.default else ".")
                  for option in options]
    unset_note = ["Fields left at Default or None take the profile's value, or else the default."]
    document = {
        "id": f"uwbphy_{block.name}", "label": block.label, "category": "[UWB PHY]",
        "flags": ["python"], "parameters": parameters, "inputs": block.inputs,
        "outputs": block.outputs, "asserts": block.asserts + ranges,
        "templates": {"imports": "from gnuradio import uwbphy",
                      "make": f"uwbphy.{block.name}(\n    {arguments})",
                      "callbacks": block.callbacks},
        "documentation": "\n\n".join([block.about, *(unset_note if options else []),
                                      "\n".join(help_lines)]).strip(),
        "file_format": 1}
    without_aliases = json.loads(json.dumps(document))
    text = yaml.dump(without_aliases, Dumper=BlockDumper, sort_keys=False, width=100,
                     default_flow_style=None)
    return f"# {NOTICE}\n{text}"


class BlockDumper(yaml.SafeDumper):
    """Writes text of several lines as it reads."""

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> yaml.ScalarNode:
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)


def options_page() -> str:
    lines = [f"<!-- {NOTICE} -->", "# Options", "",
             "Each option is a flag of the command (`--fast-phr`), a keyword in Python "
             "(`fast_phr=True`), a field in GRC and a key in a [profile](files.md#profiles). "
             "Numbers may carry an SI prefix and their unit: `400e6`, `400M`, `400MHz`. A switch "
             "that a profile sets is turned off with `--no-`, as in `--no-fast-phr`. "
             "A transmitter can take those marked per frame from a PDU's metadata or `--each`. "
             "[Commands](commands.md) has the flags that belong to one command."]
    for group, title in GROUP_TITLES.items():
        lines += ["", f"## {title[0].upper()}{title[1:]}", "",
                  "| Option | Values | Default | Per frame | Meaning |", "|---|---|---|---|---|"]
        lines += [f"| `--{option.name}` | {values_of(option)} | "
                  f"{'off' if option.type == 'flag' else default_text(option)} | "
                  f"{'yes' if option.per_frame else ''} | {option.help} |"
                  for option in uwbphy.option_table() if option.group == group]
    lines += ["", "## Built-in profiles", "", "| Profile | What | Options |", "|---|---|---|"]
    lines += [f"| `{profile.name}` | {profile.about} | `{as_flags(profile.options)}` |"
              for profile in uwbphy.profiles()]
    return "\n".join(lines) + "\n"


def generated_files() -> dict[Path, str]:
    files = {ROOT / "grc" / f"uwbphy_{block.name}.block.yml": block_text(block) for block in BLOCKS}
    return files | {ROOT / "docs" / "options.md": options_page()}


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_text(text, encoding="utf-8")
