"""`uwbphy per`: packet error rates beside the ideal receiver's."""
import argparse
import math
import textwrap
from collections.abc import Sequence

from .. import _core
from .._core import FileKind
from ..cluster import connected
from ..decoding import job_count
from ..error_rate import Point, SharedTrials, waterfall_db
from ..text import number_text
from . import console, sharing
from .arguments import (Commands, add_options, as_flags, given_options, image_format, image_path,
                        sample_rate, transmit_options_but, whole_number)
from .help_text import Example
from .outputs import Outputs, add_overwrite_flag

MOST_POINTS = 500
CSV_HEADING = ("ep_n0_db,frames,lost,per,per_low,per_high,wrong,sts_failed,"
               "ideal_frames,ideal_lost,ideal_per,ideal_per_low,ideal_per_high")
TABLE_HEADING = "Ep/N0 (dB)  frames   lost       PER      95 % interval  ideal PER  STS failed"
EXAMPLES = (
    Example("Measure the default mode at three values of Ep/N0", "--ep-n0=-1:1 --frames 50"),
    Example("Measure 850 kb/s in multipath, on two threads",
            "--rate 0.85 --multipath cm1 --ep-n0=-8,-6 --frames 20 --jobs 2"))
COMMON_FLAGS = ("--ep-n0 --frames --max-lost --octets --profile --phy --rate --multipath "
                "--environment --csv --plot --jobs")


def levels_db(text: str) -> list[float]:
    """`-7,-6.5`, or `FROM:TO` in steps of 1 dB, or `FROM:TO:STEP`."""
    try:
        if ":" not in text and text.count(",") < MOST_POINTS:
            return sorted({float(level) for level in text.split(",")})
        start, stop, *steps = (float(part) for part in text.split(":"))
        step, = steps or [1]
        count = math.floor((stop - start) / step + 1e-9) + 1
        if step > 0 and 0 < count <= MOST_POINTS:
            return [round(start + index * step, 6) for index in range(count)]
    except (ValueError, ArithmeticError):
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is neither a list such as -7,-6 nor a rising "
                                     f"range such as -8:-4:0.5 of up to {MOST_POINTS} points")


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "per", help="Measure the packet error rate (PER) against Ep/N0",
        description="Simulates the packet error rate (PER) at each Ep/N0, which is the energy of "
        "one pulse over the noise density, and compares it with that of an ideal receiver. A frame "
        "counts as lost unless it is delivered with a good FCS. Each frame has a random payload, "
        "arrival time and clock offset, and its own realisation of any multipath and "
        "interference.")
    parser.add_argument("--ep-n0", type=levels_db, metavar="FROM:TO[:STEP]",
                        help="The values of Ep/N0 in dB, as a range or as a list with commas. By "
                        "default, a 4 dB range that starts where the ideal receiver loses half of "
                        "the frames")
    parser.add_argument("--octets", type=whole_number(0), default=20, metavar="N",
                        help="The size of the PSDU, including its FCS (default 20). The "
                        "sensitivity of dsuwb and mbok is specified for a body of 1024 octets, for "
                        "which you give 1034")
    parser.add_argument("--frames", type=whole_number(1), default=1000, metavar="N",
                        help="The number of frames to send at each Ep/N0 (default 1000)")
    parser.add_argument("--max-lost", type=whole_number(1), default=100, metavar="N",
                        help="Move on to the next Ep/N0 once N frames have been lost (default 100)")
    parser.add_argument("--ppm-spread", type=float, metavar="PPM",
                        help="Each frame's clock offset is drawn at random within this distance of "
                        "--ppm (default 40, or 0 if you give --ppm)")
    parser.add_argument("--sample-rate", type=sample_rate, metavar="RATE",
                        help="The sample rate of the simulation. The default is two samples per "
                        "chip, or 998.4e6 for ook")
    parser.add_argument("--csv", default="uwbphy-per.csv", metavar="FILE",
                        help="The file for the table of results (default uwbphy-per.csv)")
    parser.add_argument("--plot", type=image_path, default="uwbphy-per.png", metavar="FILE",
                        help="The file for the plot (default uwbphy-per.png)")
    add_overwrite_flag(parser)
    sharing.add_flags(parser)
    add_options(parser, "phy", "sts", "transmit", "receive", "channel",
                without=["ep-n0", "cir", "swap-iq", "rx-delay", "start-hint", "ppm-hint",
                         "cca-threshold", *transmit_options_but("field-levels")])
    parser.introduce(EXAMPLES, COMMON_FLAGS)
    parser.set_defaults(run=run)


def _table_row(point: Point, ideal: Point) -> str:
    low, high = point.interval()
    return (f"{number_text(point.ep_n0_db, '10g')}  {point.sent:6}  {point.lost:5}  "
            f"{point.rate:8.2%}  {low:7.2%} - {high:7.2%}  {ideal.rate:9.2%}  "
            f"{point.sts_failed:10}")


def _csv_text(measured: Sequence[Point], ideal: Sequence[Point]) -> str:
    def cells(point: Point) -> str:
        low, high = point.interval()
        return f"{point.sent},{point.lost},{point.rate:.6g},{low:.6g},{high:.6g}"
    rows = [f"{point.ep_n0_db:g},{cells(point)},{point.wrong},{point.sts_failed},{cells(best)}"
            for point, best in zip(measured, ideal)]
    return "\n".join([CSV_HEADING, *rows, ""])


def _ppm_spread(arguments: argparse.Namespace, settings: _core.Settings) -> float:
    if arguments.ppm_spread is None:
        return 0 if settings.has("ppm") else 40
    if not 0 <= arguments.ppm_spread <= 1000:
        raise _core.InputError(f"--ppm-spread cannot be {arguments.ppm_spread}; it takes 0 to 1000")
    return float(arguments.ppm_spread)


def run(arguments: argparse.Namespace) -> int:
    given = given_options(arguments)
    settings = _core.Settings(given)
    arguments.sample_rate = arguments.sample_rate or _core.usual_sample_rate_hz(settings)
    spread_ppm = _ppm_spread(arguments, settings)
    for level in arguments.ep_n0 or []:
        settings.replaced("ep-n0", level)  # checks its range
    trials = _core.ErrorRateRun(settings, arguments.sample_rate, arguments.octets, spread_ppm)
    outputs = Outputs(arguments)
    outputs.add(arguments.csv, FileKind.error_rates)
    outputs.add(arguments.plot, FileKind.picture)
    csv_file, picture = outputs.open(arguments.csv), outputs.open(arguments.plot)
    console.warn(trials.warnings())

    first_db = 0 if arguments.ep_n0 else waterfall_db(trials.run_ideal)
    levels = arguments.ep_n0 or [first_db + step / 2 for step in range(9)]
    table = outputs.text_stream()
    is_slow = settings.text("fec") not in ("", "k7") or settings.text("detector") == "energy"
    ideal_factor = 1 if is_slow else 10
    measured, ideal = [], []
    with (connected(arguments.scheduler, console.warn) as cluster,
          console.Progress("Measuring", len(levels) * arguments.frames) as progress):
        shared = SharedTrials(settings, arguments.sample_rate, arguments.octets, spread_ppm,
                              job_count(arguments.jobs), cluster)
        progress.print(TABLE_HEADING, table)
        for level in levels:
            measured.append(shared.measure(False, level, arguments.frames, arguments.max_lost,
                                           progress.advance))
            ideal.append(shared.measure(True, level, ideal_factor * arguments.frames,
                                        ideal_factor * arguments.max_lost))
            progress.print(_table_row(measured[-1], ideal[-1]), table)

    from .. import plots  # Matplotlib is slow to import
    shown = given or {"phy": settings.text("phy"), "rate": settings.text("rate")}
    has_data = settings.text("sp") != "3" and settings.text("phy") != "mms"
    frame = f"{arguments.octets} octets" if has_data else "No data"
    flags = textwrap.fill(console.printable(as_flags(shown)), 80, max_lines=3)
    title = (f"{frame}, {arguments.sample_rate / 1e6:g} MS/s, clock {settings.text('ppm')} ± "
             f"{spread_ppm:g} ppm\n{flags}")
    kind = "energy detector" if settings.text("detector") == "energy" else "receiver"
    figure = plots.error_rate_figure(measured, ideal, title.strip(), kind)
    picture.write(plots.render(figure, image_format(arguments.plot)))
    csv_file.write(_csv_text(measured, ideal).encode())
    picture.publish()
    csv_file.publish()
    console.note(f"Wrote {arguments.csv} and {arguments.plot}.")
    return 0
