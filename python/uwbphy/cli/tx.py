"""`uwbphy tx`: payloads to samples, chips or a radio."""
import argparse
import re

from .. import _core
from .._core import FileKind
from ..functions import describes_channel
from . import console, radio
from .arguments import Commands, add_options, given_options, hex_octets, sample_rate, whole_number
from .frames import CapturedFrames, Frames, JoinedFrames, Options, TypedFrames, psdus_of
from .help_text import Example
from .on_air import OnAir
from .outputs import Outputs, add_overwrite_flag

PIECE_SAMPLES = 1 << 14
FINEST_CONVERTER_BITS = 24
EXAMPLES = (
    Example("Write one frame to a SigMF recording",
            "--hex 418801cade01000200 -o frame.sigmf-meta --sample-rate 998.4e6"),
    Example("Write ten random frames with noise, as raw samples",
            "--random 20 --count 10 --ep-n0 5 -o noisy.cf32 --sample-rate 1e9"),
    Example("Send a DW3000's kind of frame through the simulated radio",
            "--hex cafe --profile dw3000 --radio soapy:driver=uwbsim"))
COMMON_FLAGS = ("--hex --random --count --output --sample-rate --radio --gain --profile --phy "
                "--channel --code --rate --ep-n0")


def own_options(text: str) -> Options:
    """Pairs such as `rate=7.8`, with spaces or commas between them."""
    pairs = [item.partition("=") for item in re.split(r"[\s,]+(?=[\w-]+=)", text.strip()) if item]
    if not all(name and name.isascii() and value for name, _, value in pairs):
        raise argparse.ArgumentTypeError("it takes pairs such as 'rate=31.2 fec=ldpc'")
    return {name.lstrip("-"): value for name, _, value in pairs}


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
    payloads.add_argument("--pcap", metavar="FILE",
                          help="Send the 802.15.4 frames of a capture file. To keep their timing "
                          "too, use `uwbphy replay`")
    parser.add_argument("--count", type=whole_number(1), default=1, metavar="N",
                        help="Send the payloads N times (default 1). Random payloads differ each "
                        "time")
    parser.add_argument("--each", type=own_options, action="append", metavar="OPTIONS",
                        help="Options for a single frame, such as 'rate=31.2 fec=ldpc'. If you "
                        "repeat this flag, the frames use the sets in turn")
    parser.add_argument("-o", "--output", metavar="FILE",
                        help="The output: a .sigmf-meta file, a raw file such as .cf32 or .ci16, "
                        "or - for standard output")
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
    radio.add_sending_flags(parser)
    add_options(parser, "phy", "sts", "transmit", "channel")
    parser.introduce(EXAMPLES, COMMON_FLAGS)
    parser.set_defaults(run=run)


def sends_a_burst(settings: _core.Settings) -> bool:
    return settings.text("burst") == "true" and settings.text("phy") == "dsuwb"


class Recorder:
    """Sends frames through the channel, if the settings describe one, into a recording."""

    def __init__(self, settings: _core.Settings, rate_hz: float, path: str, sample_format: str,
                 overwrite: bool) -> None:
        self.transmitter = _core.FrameTransmitter(settings, rate_hz)
        self._rate_hz = rate_hz
        self._lead_samples = round(settings.number("frame-gap") * rate_hz)
        self._stretch = 1 / (1 + settings.number("ppm") * 1e-6)
        self._writer = _core.RecordingWriter(path, sample_format, rate_hz,
                                             self.transmitter.carrier_hz(), "Sent by uwbphy tx",
                                             overwrite)
        if self._writer.is_real():
            raise _core.InputError("frames are complex samples; use a format such as cf32 or ci16")
        self._channel = None
        bits = min(self._writer.integer_bits(), FINEST_CONVERTER_BITS)
        if describes_channel(settings):
            if bits and not settings.has("bits"):
                settings = settings.replaced("bits", bits)
            self._channel = _core.SimulatedChannel(settings, rate_hz)
        elif bits and settings.number("amplitude") < 2 ** (2 - bits):
            raise _core.InputError(f"this --amplitude would vanish in {bits}-bit samples; raise it")

    def send(self, payload: bytes | list[bytes], own: Options,
             progress: console.Progress) -> tuple[bytes, float]:
        """Returns the PSDU, and the RMARKER's time in the recording."""
        frame = self.transmitter.send(payload, self._lead_samples, own)
        self._lead_samples = 0
        self._writer.annotate(round(frame.first_sample * self._stretch),
                              int(frame.samples * self._stretch), "UWB frame", frame.psdu.hex())
        total = self.transmitter.pending_samples()
        if self._channel:
            self._channel.begin_frame()
        while self.transmitter.pending_samples():
            samples = self.transmitter.read(PIECE_SAMPLES)
            self._writer.write(self._channel.push(samples) if self._channel else samples)
            progress.advance(len(samples) / total)
        rmarker_samples = (frame.rmarker_sample + frame.rmarker_fraction) * self._stretch
        return frame.psdu, rmarker_samples / self._rate_hz

    def finish(self) -> None:
        if self._channel:
            self._writer.write(self._channel.finish())
        self._writer.finish()
        if clipped := self._writer.clipped_samples():
            console.warn([f"{console.counted(clipped, 'sample')} clipped; lower --amplitude"])


def _check_outputs(arguments: argparse.Namespace, usual_rate_hz: float) -> None:
    radio.refuse_flags_without_radio(arguments)
    has_file = arguments.output is not None or arguments.chips is not None
    if arguments.radio is not None and has_file:
        raise _core.InputError("--radio cannot go with -o or --chips; give one or the other")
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


def _frames(arguments: argparse.Namespace, settings: _core.Settings) -> Frames:
    each = arguments.each or [{}]
    if arguments.pcap is not None:
        return CapturedFrames(arguments.pcap, settings, arguments.count, each, None)
    if len(arguments.hex or []) > 2 and all(len(payload) == 1 for payload in arguments.hex):
        console.warn(["each word after --hex is a frame of one octet; put quotes around the "
                      "octets of one frame"])
    return TypedFrames(arguments.hex, arguments.random, arguments.count, each,
                       int(settings.number("seed")))


def _write(frames: Frames, count: int, transmitter: _core.FrameTransmitter,
           recorder: Recorder | None, chips: _core.OutputFile | None, as_json: bool) -> None:
    with console.Progress("Sending", count) as progress:
        for frame in frames:
            if recorder:
                sent, rmarker_s = recorder.send(frame.burst or frame.payload, frame.own, progress)
                for psdu in psdus_of(frame, sent) if as_json else []:
                    progress.print(f'{{"psdu": "{psdu.hex()}", "rmarker_s": {rmarker_s:.13f}}}')
            else:
                transmitter.send(frame.burst or frame.payload, 0, frame.own)
                progress.advance(1)
            if chips:
                chips.write((recorder.transmitter if recorder else transmitter).chips())
    if recorder:
        recorder.finish()
    if chips:
        chips.publish()


def run(arguments: argparse.Namespace) -> int:
    settings = _core.Settings(given_options(arguments))
    transmitter = _core.FrameTransmitter(
        settings, arguments.sample_rate or _core.usual_sample_rate_hz(settings))
    frames = _frames(arguments, settings)
    if sends_a_burst(settings):
        if len(arguments.each or []) > 1:
            raise _core.InputError("a burst has one mode; give --each once, or leave out --burst")
        frames = JoinedFrames(frames)
    count = frames.check(transmitter)
    _check_outputs(arguments, _core.usual_sample_rate_hz(settings))
    if arguments.radio is not None:
        air = OnAir(arguments, settings, arguments.sample_rate)
        air.send_frames(frames, count, arguments.json)
        return air.status()

    outputs = Outputs(arguments, [arguments.pcap])
    outputs.add(arguments.output, FileKind.samples)
    outputs.add(arguments.chips, FileKind.chips)
    chips = None if arguments.chips is None else outputs.open(arguments.chips)
    recorder = None if arguments.output is None else Recorder(
        settings, arguments.sample_rate, arguments.output, arguments.format, arguments.overwrite)
    console.warn(transmitter.warnings())
    _write(frames, count, transmitter, recorder, chips, arguments.json)
    places = [path for path in (arguments.output, arguments.chips) if path not in (None, "-")]
    if places:
        console.note(f"Wrote {console.counted(count, 'frame')} to {' and '.join(places)}.")
    return 0
