"""`uwbphy cca`: when a channel is busy, and which piconets are on it."""
import argparse
import collections
import json
import statistics
from collections.abc import Iterator
from typing import Any

from .. import _core
from ..text import number_text
from . import console
from .arguments import (RAW_RATE_HELP, RECORDING_HELP, Commands, add_options, add_storage_flags,
                        given_options, given_storage, sample_rate)
from .help_text import Example

OPTIONS = {"profile", "carrier", "piconet", "band", "codewords", "max-ppm", "swap-iq",
           "cca-threshold"}
Event = dict[str, Any]
EXAMPLES = (
    Example("List the busy periods and the piconets in a recording", "piconet.sigmf-meta"),
    Example("Report busy above a fixed level, and print JSON",
            "piconet.sigmf-meta --cca-threshold -30 --json"))
COMMON_FLAGS = ("--sample-rate --format --phy --piconet --band --carrier --cca-threshold "
                "--max-ppm --json")


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "cca", help="Find when a DS-UWB or M-BOK channel is busy, and which piconets use it",
        description="Runs clear channel assessment (CCA) on a DS-UWB or M-BOK recording, by "
        "preamble detection and by energy detection. It also identifies the active piconets from "
        "their carrier frequencies. For this command, --carrier is the centre frequency of the "
        "recording.")
    parser.add_argument("recording", help=RECORDING_HELP)
    parser.add_argument("--sample-rate", type=sample_rate, metavar="RATE", help=RAW_RATE_HELP)
    add_storage_flags(parser)
    parser.add_argument("--json", action="store_true", help="Print each event as a JSON object")
    parser.add_argument("--phy", dest="option phy", metavar="PHY", help="The PHY: dsuwb (the "
                        "default) or mbok")
    add_options(parser, "phy", "receive",
                without={option.name for option in _core.option_table()} - OPTIONS)
    parser.introduce(EXAMPLES, COMMON_FLAGS)
    parser.set_defaults(run=run)


def _events(source: _core.Recording, settings: _core.Settings) -> Iterator[Event]:
    info = source.info()
    monitors = [_core.AirMonitor(names, settings, info.sample_rate_hz) for names in (False, True)]
    with console.Progress("Assessing", info.samples) as progress:
        while not source.ended():
            position = source.position()
            piece = source.read()
            yield from (event for monitor in monitors for event in monitor.push(piece, info.format))
            progress.advance(source.position() - position)
    yield from (event for monitor in monitors for event in monitor.finish())


def run(arguments: argparse.Namespace) -> int:
    settings = _core.Settings(given_options(arguments))
    source = _core.Recording(arguments.recording, arguments.sample_rate, given_storage(arguments))
    settings = _core.with_recorded_carrier(settings, source.info())
    clocks_ppm = collections.defaultdict(list)
    busy_s, busy_since_s = 0.0, None
    for event in _events(source, settings):
        if "piconet" in event:
            clocks_ppm[event["piconet"], event["carrier_hz"]].append(event["clock_ppm"])
        else:
            busy_s += 0 if busy_since_s is None else event["time_s"] - busy_since_s
            busy_since_s = event["time_s"] if event["busy"] else None
        if arguments.json:
            print(json.dumps(event))
        elif "busy" in event:
            print(f"{event['time_s'] * 1e6:12.1f} µs  "
                  f"{number_text(event['level_dbfs'], '6.1f')} dBFS  "
                  + (f"busy by {event['cause']}" if event["busy"] else "clear"))
    console.warn(source.warnings())
    air_s = source.position() / source.info().sample_rate_hz
    busy_s += 0 if busy_since_s is None else air_s - busy_since_s
    text = console.text_stream(arguments.json)
    print(f"Busy for {busy_s * 1e6:.0f} of {air_s * 1e6:.0f} µs.", file=text)
    for (piconet, carrier_hz), seen in sorted(clocks_ppm.items()):
        print(f"Piconet {piconet} at {carrier_hz / 1e6:g} MHz: clock "
              f"{number_text(statistics.median(seen), '+.0f')} ppm, "
              f"seen {console.counted(len(seen), 'time')}.", file=text)
    if not clocks_ppm:
        print("No piconet's carrier was seen.", file=text)
    return 0
