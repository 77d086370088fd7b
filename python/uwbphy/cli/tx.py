"""`uwbphy tx`: payloads to samples, chips or a radio."""
import argparse
import functools
import math
from typing import Any

from .. import _core
from .._core import FileKind
from ..level_plan import LevelPlan
from ..waveform_files import waveform_kind
from . import console, radio
from .arguments import (ARRAY_OPTIONS, Commands, add_options, distances, given_options, hex_octets,
                        own_options, real_number, sample_rate, series, whole_number)
from .frames import (CapturedFrames, Frames, JoinedFrames, Pn23Frames, RoundFrames, SteppedFrames,
                     TypedFrames, psdus_of)
from .help_text import Example
from .on_air import OnAir
from .outputs import Outputs, add_overwrite_flag
from .recorder import Recorder

ROUND_OPTIONS = ("method", "address", "responders")
EXAMPLES = (
    Example("Write one frame to a SigMF recording",
            "--hex 418801cade01000200 -o frame.sigmf-meta --sample-rate 998.4e6"),
    Example("Write ten random frames with noise, as raw samples",
            "--random 20 --count 10 --ep-n0 5 -o noisy.cf32 --sample-rate 1e9"),
    Example("Write a FiRa round, without the pauses between its frames",
            "--rounds fira --around-frames -o r.sigmf-meta --sample-rate 1G"),
    Example("Send a DW3000's kind of frame through the simulated radio",
            "--hex cafe --profile dw3000 --radio soapy:driver=uwbsim"))
COMMON_FLAGS = ("--hex --random --rounds --count --output --sample-rate --radio --profile "
                "--phy --channel --code --rate --ep-n0")


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "tx", help="Modulate frames, and write them to a file or send them through a radio",
        description="Modulates payloads into frames, and writes the samples to a file or sends "
        "them through a radio. In a file, each frame has --frame-gap of silence before and after "
        "it, and options such as --ep-n0 pass the signal through a channel model. Regulations "
        "limit radiated UWB to -41.3 dBm/MHz.")
    payloads = parser.add_mutually_exclusive_group()
    payloads.add_argument("--hex", type=hex_octets, action="extend", nargs="+",
                          help="The payload in hex, without the FCS. Give several to send several "
                          "frames")
    payloads.add_argument("--random", type=whole_number(0), metavar="OCTETS",
                          help="Send a random payload of this size, not counting the FCS. --seed "
                          "makes it repeatable")
    payloads.add_argument("--pn23", type=whole_number(0), metavar="OCTETS",
                          help="Send DS-UWB's PN23 test payload. For dsuwb and mbok, a MAC header "
                          "of zeros goes before it")
    payloads.add_argument("--pcap", metavar="FILE",
                          help="Send the 802.15.4 frames of a capture file. To keep their timing "
                          "too, use `uwbphy replay`")
    payloads.add_argument("--rounds", choices=["fira", "ccc"],
                          help="Send --count whole ranging rounds: the frames of all devices of a "
                          "session, each in its slot")
    parser.add_argument("--count", type=whole_number(1), default=1, metavar="N",
                        help="Send the payloads N times (default 1). Random payloads differ each "
                        "time")
    parser.add_argument("--each", type=own_options, action="append", metavar="OPTIONS",
                        help="Options for a single frame, such as 'rate=31.2 fec=ldpc'. If you "
                        "repeat this flag, the frames use the sets in turn")
    parser.add_argument("-o", "--output", metavar="FILE",
                        help="The output: a .sigmf-meta file, a raw file such as .cf32 or .ci16, "
                        "a waveform (.wv, .iq.tar, .mat or .npy), or - for standard output")
    parser.add_argument("--sample-rate", type=sample_rate, metavar="RATE",
                        help="The sample rate, such as 998.4e6 or 500M. --output needs it; for a "
                        "radio, a suitable rate is chosen by default")
    parser.add_argument("--format", default="",
                        help="The type of the samples: cf32, ci16, ci8 or another SigMF type. By "
                        "default it comes from the file's extension, or else is cf32")
    parser.add_argument("--chips", metavar="FILE", help="Write the frames' chips, before pulse "
                        "shaping, as signed bytes")
    parser.add_argument("--json", action="store_true",
                        help="Print the psdu and rmarker_s of each transmitted frame as JSON")
    add_overwrite_flag(parser)
    steps = parser.add_argument_group("for a signal generator")
    steps.add_argument("--frame-period", type=real_number(1e-9, 1e4), metavar="SECONDS",
                       help="The time from each RMARKER to the next. A file is padded to a whole "
                       "number of periods, so that it can be repeated")
    steps.add_argument("--levels", type=functools.partial(series, may_fall=True),
                       metavar="FROM:TO[:STEP]",
                       help="Send the frames once at each of these levels in dB, such as 0:-20:1, "
                       "and write a plan for `uwbphy sensitivity`")
    steps.add_argument("--numbered", action="store_true",
                       help="Append a frame counter of four octets to each payload")
    steps.add_argument("--plan", metavar="FILE",
                       help="The file for that plan. By default, it has the output's name with "
                       ".plan.json appended")
    rounds = parser.add_argument_group("with --rounds")
    rounds.add_argument("--distance", type=distances, metavar="METRES",
                        help="The distance that the times and the reports state: one for all "
                        "responders, or one for each, separated by commas (default 1)")
    rounds.add_argument("--first-block", type=whole_number(0, 2 ** 31), metavar="N",
                        help="The number of the first block (default 0)")
    rounds.add_argument("--around-frames", action="store_true",
                        help="Leave the pauses out of a SigMF recording, which keeps the times")
    radio.add_sending_flags(parser)
    add_options(parser, "phy", "sts", "transmit", "channel", "receive", "rounds", "ranging",
                without=[option.name for option in _core.option_table()
                         if option.group in ("ranging", "receive")
                         and option.name not in (*ROUND_OPTIONS, *ARRAY_OPTIONS[:-1])],
                own_help={"antennas": "Write what an array receives, with a channel for each "
                          "antenna. Give their places in metres as X,Y;X,Y, or as a CSV file"})
    parser.introduce(EXAMPLES, COMMON_FLAGS)
    parser.set_defaults(run=run)


def sends_a_burst(settings: _core.Settings) -> bool:
    return settings.text("burst") == "true" and settings.text("phy") == "dsuwb"


def _check_outputs(arguments: argparse.Namespace, usual_rate_hz: float) -> None:
    radio.refuse_flags_without_radio(arguments)
    has_file = arguments.output is not None or arguments.chips is not None
    if arguments.radio is not None and has_file:
        raise _core.InputError("--radio cannot go with -o or --chips; give one or the other")
    if arguments.levels and arguments.output is None:
        raise _core.InputError("--levels is for a file; give -o FILE")
    if arguments.radio is not None:
        return
    if not has_file:
        raise _core.InputError(
            "there is nowhere to write; give -o FILE, --chips FILE or --radio ADDRESS")
    if arguments.output is not None and arguments.sample_rate is None:
        raise _core.InputError(
            f"there is no sample rate; give --sample-rate, such as {usual_rate_hz / 1e6:g}e6")
    if arguments.json and arguments.output is None:
        raise _core.InputError("--json gives times in a recording; give -o FILE as well")


def _rounds(arguments: argparse.Namespace) -> tuple[_core.Settings, Frames]:
    if arguments.each or arguments.frame_period or arguments.levels or arguments.numbered:
        raise _core.InputError("--rounds sets each frame's options, time and payload itself; leave "
                               "out --each, --frame-period, --levels and --numbered")
    is_ccc = arguments.rounds == "ccc"
    settings = _core.Settings(given_options(arguments))
    if is_ccc and not settings.has("sfd"):
        settings = settings.replaced("sfd", _core.load_profile("ccc").options["sfd"])
    builder = _core.RoundBuilder(is_ccc, settings, arguments.distance or [1])
    return builder.link(), RoundFrames(builder, arguments.first_block or 0, arguments.count)


def _frames(arguments: argparse.Namespace) -> tuple[_core.Settings, Frames]:
    if arguments.distance or arguments.first_block is not None or arguments.around_frames:
        raise _core.InputError("--distance, --first-block and --around-frames need --rounds")
    settings = _core.Settings(given_options(arguments))
    each = arguments.each or [{}]
    count = arguments.count * len(arguments.levels or [0])
    if arguments.pcap is not None:
        return settings, CapturedFrames(arguments.pcap, settings, count, each, None)
    if arguments.pn23 is not None:
        header_octets = 10 * (settings.text("phy") in ("dsuwb", "mbok"))
        return settings, Pn23Frames(header_octets, arguments.pn23, count, each)
    if len(arguments.hex or []) > 2 and all(len(payload) == 1 for payload in arguments.hex):
        console.warn(["each word after --hex is a frame of one octet; put quotes around the "
                      "octets of one frame"])
    return settings, TypedFrames(arguments.hex, arguments.random, count, each,
                                 int(settings.number("seed")))


def _arranged(arguments: argparse.Namespace, settings: _core.Settings, frames: Frames) -> Frames:
    if sends_a_burst(settings):
        if len(arguments.each or []) > 1 or arguments.levels or arguments.numbered:
            raise _core.InputError("a burst has one mode and level; give --each once, and leave "
                                   "out --levels and --numbered, or else --burst")
        return JoinedFrames(frames)
    if any(abs(level_db) > 200 for level_db in arguments.levels or []):
        raise _core.InputError("--levels must lie within ±200 dB")
    if arguments.frame_period or arguments.levels or arguments.numbered:
        return SteppedFrames(frames, arguments.frame_period, arguments.levels or [0],
                             arguments.numbered)
    return frames


def _plan_path(arguments: argparse.Namespace) -> str | None:
    if arguments.plan and not arguments.levels:
        raise _core.InputError("--plan has no effect without --levels")
    if arguments.plan or not arguments.levels or _core.names_standard_output(arguments.output):
        return str(arguments.plan) if arguments.plan else None
    return f"{arguments.output}.plan.json"


def _finish_waveform(arguments: argparse.Namespace, settings: _core.Settings, recorder: Recorder,
                     sent: list[dict[str, Any]], plan_file: _core.OutputFile | None) -> None:
    """Says how the generator's level relates to the frames', and writes the plan."""
    sync_over_rms_db = 10 * math.log10(recorder.sync_power() / recorder.mean_power())
    console.note(f"The SYNC field{' of a frame at 0 dB' * bool(arguments.levels)} is "
                 f"{sync_over_rms_db:.2f} dB above the RMS of the file, which is what a "
                 "generator's level sets.")
    if plan_file:
        kept = {option.name for option in _core.option_table()
                if option.group in ("phy", "sts") and option.type != "secret"
                and not option.name.startswith("fira") and option.name != "sts-keys"}
        options = settings.given() | (arguments.each or [{}])[0]
        plan = LevelPlan({name: value for name, value in options.items() if name in kept},
                         sync_over_rms_db, sent)
        plan_file.write(plan.to_json().encode())
        plan_file.publish()
        if flaw := plan.flaw():
            console.warn([flaw])


def _write(frames: Frames, count: int, transmitter: _core.FrameTransmitter,
           recorder: Recorder | None, chips: _core.OutputFile | None,
           arguments: argparse.Namespace) -> list[dict[str, Any]]:
    """With --levels, it returns the frames for the plan."""
    planned = []
    with console.Progress("Sending", count) as progress:
        for frame in frames:
            if recorder:
                sent, rmarker_s = recorder.send(frame, progress)
                for psdu in psdus_of(frame, sent) if arguments.json else []:
                    progress.print(f'{{"psdu": "{psdu.hex()}", "rmarker_s": {rmarker_s:.13f}}}')
                if arguments.levels:
                    planned.append({"psdu": sent.hex(), "rmarker_s": rmarker_s,
                                    "level_db": frame.level_db})
            else:
                transmitter.send(frame.burst or frame.payload, 0, frame.own)
                progress.advance(1)
            if chips:
                chips.write((recorder.transmitter if recorder else transmitter).chips())
    if recorder:
        recorder.pad_to(count * (arguments.frame_period or 0))
        recorder.finish()
    if chips:
        chips.publish()
    return planned


def run(arguments: argparse.Namespace) -> int:
    settings, frames = _rounds(arguments) if arguments.rounds else _frames(arguments)
    transmitter = _core.FrameTransmitter(
        settings, arguments.sample_rate or _core.usual_sample_rate_hz(settings))
    frames = _arranged(arguments, settings, frames)
    count = frames.check(transmitter)
    _check_outputs(arguments, _core.usual_sample_rate_hz(settings))
    if arguments.radio is not None:
        air = OnAir(arguments, settings, arguments.sample_rate)
        if arguments.rounds or arguments.frame_period:
            air.require_times()
        air.send_frames(frames, count, arguments.json)
        return air.status()

    outputs = Outputs(arguments, [arguments.pcap])
    is_waveform, plan_path = bool(waveform_kind(arguments.output)), _plan_path(arguments)
    outputs.add(arguments.output, FileKind.waveform if is_waveform else FileKind.samples)
    outputs.add(plan_path, FileKind.level_plan)
    outputs.add(arguments.chips, FileKind.chips)
    chips = None if arguments.chips is None else outputs.open(arguments.chips)
    recorder = None if arguments.output is None else Recorder(
        settings, arguments.sample_rate, arguments.output, arguments.format, arguments.overwrite,
        arguments.around_frames)
    console.warn(transmitter.warnings())
    plan_file = outputs.open(plan_path) if plan_path else None
    planned = _write(frames, count, transmitter, recorder, chips, arguments)
    if recorder and (is_waveform or arguments.levels):
        _finish_waveform(arguments, settings, recorder, planned, plan_file)
    places = [path for path in (arguments.output, arguments.chips) if path not in (None, "-")]
    if places:
        console.note(f"Wrote {console.counted(count, 'frame')} to {' and '.join(places)}"
                     f"{f', and their plan to {plan_path}' if plan_path else ''}.")
    return 0
