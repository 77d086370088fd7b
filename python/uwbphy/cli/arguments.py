"""The command's flags, from the option table, and the values that they share."""
import argparse
import os
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NoReturn

from .. import _core
from ..storage import Storage

GROUP_TITLES = {"phy": "PHY options", "sts": "STS options", "transmit": "transmitter options",
                "receive": "receiver options", "channel": "channel options",
                "ranging": "ranging options"}
OTHER_SPELLINGS = {"centre": ["--center"]}
TUNING_OPTIONS = ("centre", "offset", "channels")
IMAGE_FORMATS = ("png", "svg", "pdf")
RECORDING_KINDS = ("SigMF, raw samples such as .cf32 or .ci16, .npy, .mat, .wav, .csv, .iq.tar, "
                   ".wv or a File Meta Sink's")


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line. It takes no abbreviations: a new flag would break them."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(allow_abbrev=False, **keywords)

    def error(self, message: str) -> NoReturn:
        message = re.sub(r"(?i)([0-9a-f]{2}[ :]?){4,}", "<hex>", message)  # it may be a key
        raise _core.InputError(f"{message}; see `{self.prog} --help`")


if TYPE_CHECKING:
    Commands = argparse._SubParsersAction[Parser]
else:
    Commands = Any


def default_text(option: _core.Option) -> str:
    if option.type == "secret" and option.default:
        return "the standard's example"
    return ", ".join([*([option.default] if option.default else []),
                      *(f"{value} for {phy}" for phy, value in option.phy_defaults)])


def add_options(parser: Parser, *groups: str, without: Iterable[str] = ()) -> None:
    """A command that simulates the channel has its signal at the centre, and does not tune."""
    without = {*without, *(TUNING_OPTIONS if "channel" in groups else ())}
    for group in groups:
        section = parser.add_argument_group(GROUP_TITLES[group])
        for option in _core.option_table():
            if option.group != group or option.name in without:
                continue
            flag, dest = f"--{option.name}", f"option {option.name}"
            if option.type == "flag":
                section.add_argument(flag, dest=dest, help=option.help,
                                     action=argparse.BooleanOptionalAction)
                continue
            details = [] if option.type == "text" else [option.allowed_values()]
            details += [f"default {default_text(option)}"] if option.default else []
            metavar = {"integer": "N", "number": "X", "secret": "HEX"}.get(option.type, "VALUE")
            section.add_argument(flag, *OTHER_SPELLINGS.get(option.name, []), dest=dest,
                                 metavar=metavar, help=option.help + (
                                     f" ({'; '.join(details)})" if details else ""))


def add_storage_flags(parser: Parser) -> None:
    parser.add_argument("--format", default="",
                        help="of raw samples: cf32, ci16, ci8, cu8 or another SigMF type; by "
                        "default the metadata's or the extension's, and cf32 for standard input")
    parser.add_argument("--select", metavar="WHICH",
                        help="where a file holds several: a channel from 0, a column or a "
                        "variable, two of them as I,Q, or a recording in an archive")


def given_storage(arguments: argparse.Namespace) -> Storage:
    return Storage(arguments.format, arguments.select)


def given_options(arguments: argparse.Namespace) -> dict[str, object]:
    given = {key.removeprefix("option "): value for key, value in vars(arguments).items()
             if key.startswith("option ") and value is not None}
    for name, value in given.items():
        if isinstance(value, str) and not value.strip():
            raise _core.InputError(f"--{name} is empty; give it a value or leave it out")
    return given


def as_flags(options: dict[str, Any]) -> str:
    """Options as one would type them, for show: keys are hidden."""
    secrets = {option.name for option in _core.option_table() if option.type == "secret"}

    def spell(name: str, value: object) -> str:
        if name in secrets:
            return f"--{name} ..."
        if isinstance(value, bool):
            return f"--{name}" if value else f"--no-{name}"
        return f"--{name} {value}"
    return " ".join(spell(name, value) for name, value in options.items())


def sample_rate(text: str) -> float:
    try:
        return _core.parse_sample_rate(text)
    except _core.InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def whole_number(lowest: int, highest: int = 2 ** 62) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            value = int(text) if text.isdecimal() else float(text)
            if value == int(value) and lowest <= value <= highest:
                return int(value)
            if value > highest == 2 ** 62:
                raise argparse.ArgumentTypeError(f"{value:.4g} is past the limit of 2⁶²")
        except (ValueError, OverflowError):
            pass
        limit = "up" if highest == 2 ** 62 else f"to {highest}"
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {lowest} {limit}")
    return parse


def real_number(lowest: float, highest: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if lowest <= float(text) <= highest:
                return float(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from {lowest:g} to {highest:g}")
    return parse


def hex_octets(text: str) -> bytes:
    """Hex as people paste it: with spaces, colons, dashes, commas or 0x."""
    try:
        pieces = re.split(r"[\s:,-]+", re.sub(r"(?i)\b0x", "", text))
        return b"".join(bytes.fromhex(piece) for piece in pieces)
    except ValueError:
        shown = text if len(text) <= 40 else text[:40] + "..."
        raise argparse.ArgumentTypeError(
            f"{shown!r} is not hex; give two digits for each octet") from None


def image_format(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()


def image_path(text: str) -> str:
    if image_format(text) not in IMAGE_FORMATS:
        raise argparse.ArgumentTypeError(f"{text!r} must end in .png, .svg or .pdf")
    return text
