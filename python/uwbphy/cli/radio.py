"""The flags that name and set a radio. `_radio` is imported only once one is wanted."""
from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from .. import _core
from . import console
from .arguments import Parser, real_number

if TYPE_CHECKING:
    from .. import _radio

RADIO_FLAGS = ("gain", "antenna", "clock_source", "at", "duration", "snapshot", "lead_time",
               "untimed", "role", "nb_radio")
DEFAULT_LEAD_S = 0.05


def clock_time(text: str) -> _core.RadioTime:
    try:
        return _core.RadioTime(text)
    except _core.InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_flags(parser: Parser, at_help: str = "") -> argparse._ArgumentGroup:
    section = parser.add_argument_group("radio options")
    section.add_argument("--radio", metavar="ADDRESS",
                         help="uhd:ARGS or soapy:ARGS, such as uhd:type=x4xx,addr=192.168.10.2; "
                         "soapy:driver=uwbsim is the simulated radio")
    section.add_argument("--gain", type=real_number(-200, 200), metavar="DB",
                         help="by default as the driver leaves it")
    section.add_argument("--antenna", metavar="NAME", help="the radio's port")
    section.add_argument("--clock-source", metavar="NAME", help="such as internal or external")
    if at_help:
        section.add_argument("--at", type=clock_time, metavar="SECONDS", help=at_help)
    return section


def add_listening_flags(parser: Parser) -> None:
    length = add_flags(parser, "start at this time on the radio's clock"
                       ).add_mutually_exclusive_group()
    length.add_argument("--duration", type=real_number(1e-9, 1e8), metavar="SECONDS",
                        help="how much air to listen to; by default until Ctrl-C")
    length.add_argument("--snapshot", type=real_number(1e-9, 1e8), metavar="SECONDS",
                        help="take so much air into memory first, and decode it afterwards")


def add_sending_flags(parser: Parser) -> None:
    section = add_flags(parser, "the first frame's RMARKER, or a recording's first sample, on "
                        "the radio's clock")
    section.add_argument("--lead-time", type=real_number(0, 3600), metavar="SECONDS",
                         help="without --at, how far ahead of the radio's clock to start "
                         f"(default {DEFAULT_LEAD_S})")
    section.add_argument("--untimed", action="store_true", default=None,
                         help="send each burst as soon as it is ready, so that none is late")


def refuse_flags_without_radio(arguments: argparse.Namespace) -> None:
    for name in RADIO_FLAGS:
        if arguments.radio is None and getattr(arguments, name, None) is not None:
            raise _core.InputError(f"--{name.replace('_', '-')} is for a radio; give --radio too")


def request(arguments: argparse.Namespace, rate_hz: float | None,
            liked_rate_hz: float | None = None) -> _radio.Request:
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
    from .. import _radio
    return _radio.Request(arguments.radio, rate_hz, arguments.gain, arguments.antenna,
                          arguments.clock_source, liked_rate_hz)


def tuning(settings: _core.Settings) -> _core.Settings:
    """The options to open a listening radio with: it goes to --centre, or else to the channel."""
    if settings.has("centre"):
        try:
            return settings.replaced("carrier", settings.text("centre"))
        except _core.InputError:
            raise _core.InputError("a radio cannot be tuned to that --centre; give a frequency "
                                   "near the channel, such as 6.7e9") from None
    if settings.has("offset") or settings.text("channels").lower() not in ("", "all"):
        raise _core.InputError("with --offset or a list of --channels, nothing says where to tune "
                               "the radio; give --centre")
    return settings


def introduce(verb: str, setup: _radio.Setup) -> None:
    console.note(f"{verb} with {setup.name} at {setup.frequency_hz / 1e6:.9g} MHz, "
                 f"{setup.sample_rate_hz / 1e6:.9g} MS/s and {setup.gain_db:g} dB of gain.")
