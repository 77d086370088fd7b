"""`uwbphy replay`: a recording or a capture file back onto the air."""
import argparse
import math

from .. import _core
from . import console, radio
from .arguments import (RECORDING_KINDS, Commands, add_options, add_storage_flags, given_options,
                        given_storage, real_number, sample_rate, whole_number)
from .frames import CapturedFrames
from .on_air import OnAir


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "replay", help="send a recording or a capture file through a radio",
        description="Sends a recording's samples again, resampled if need be, or builds fresh "
        "frames from a pcap or pcapng file. Both keep their spacing. UWB may be radiated at "
        "-41.3 dBm/MHz at the most.")
    parser.add_argument("file", help=f"{RECORDING_KINDS}; or a capture of 802.15.4 frames")
    parser.add_argument("--sample-rate", type=sample_rate, metavar="RATE",
                        help="the recording's; needed for raw samples")
    add_storage_flags(parser)
    parser.add_argument("--radio-rate", type=sample_rate, metavar="RATE",
                        help="the radio's sample rate; by default the recording's if it has that")
    parser.add_argument("--count", type=whole_number(1), default=1, metavar="N",
                        help="how many times to send the file")
    parser.add_argument("--longest-gap", type=real_number(0, 1e9), default=math.inf,
                        metavar="SECONDS", help="shorten longer pauses to this")
    parser.add_argument("--json", action="store_true",
                        help="for a capture file, print each frame's psdu and rmarker_s as sent")
    radio.add_sending_flags(parser)
    add_options(parser, "phy", "sts", "transmit")
    parser.set_defaults(run=run)


def _replay_capture(arguments: argparse.Namespace, settings: _core.Settings) -> int:
    frames = CapturedFrames(arguments.file, settings, arguments.count, [{}], arguments.longest_gap)
    count = frames.check(_core.FrameTransmitter(settings, _core.usual_sample_rate_hz(settings)))
    air = OnAir(arguments, settings, arguments.radio_rate or arguments.sample_rate)
    if count > arguments.count:
        air.require_times()
    air.send_frames(frames, count, arguments.json)
    return air.status()


def _replay_recording(arguments: argparse.Namespace, settings: _core.Settings) -> int:
    if arguments.json:
        raise _core.InputError("--json lists frames, and a recording is sent without being "
                               "decoded; leave it out")
    player = _core.RecordingPlayer(arguments.file, arguments.sample_rate, given_storage(arguments))
    info = player.info()
    air = OnAir(arguments, _core.with_recorded_carrier(settings, info), arguments.radio_rate,
                info.sample_rate_hz)
    if player.has_gaps():
        air.require_times()
    console.note(f"Reading {info.format} (from {info.format_origin}) at "
                 f"{info.sample_rate_hz / 1e6:g} MS/s (from {info.sample_rate_origin}), with "
                 f"{20 * math.log10(player.gain()):+.1f} dB to bring its peak near full scale.")
    console.warn(player.warnings())
    air.send_recording(player, arguments.count, arguments.longest_gap)
    return air.status()


def run(arguments: argparse.Namespace) -> int:
    if arguments.radio is None:
        raise _core.InputError("there is no radio to send with; name one with --radio")
    replay = _replay_capture if _core.PcapReader.recognises(arguments.file) else _replay_recording
    return replay(arguments, _core.Settings(given_options(arguments)))
