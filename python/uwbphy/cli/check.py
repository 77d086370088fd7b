"""`uwbphy check`: the conformance report of the transmitter in a recording."""
import argparse
import contextlib
import os
import shutil
import tempfile
import textwrap
from collections.abc import Iterator, Sequence

from .. import _core, conformance, conformance_text as words
from .._core import FileKind
from . import console
from .arguments import (RECORDING_KINDS, Commands, add_options, add_storage_flags, given_options,
                        given_storage, real_number, sample_rate, whole_number)
from .outputs import Outputs, add_overwrite_flag

EXIT_VIOLATION = 1
UNUSED_OPTIONS = ("detector", "rx-delay", "cca-threshold", "cir", "power-step", "blind",
                  "channels")


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "check", help="measure a transmitter against its PHY's rules",
        description="Measures the transmitter in a recording: pulse, spectrum, clocks, fields, "
        "header and power. The exit status is 1 if it breaks a rule. What the recording cannot "
        "show is marked as unmeasured, and is never a pass. Without an option for the frames, it "
        "finds their settings as scan does.")
    parser.add_argument("recording", help=f"{RECORDING_KINDS}, or - for standard input")
    parser.add_argument("--sample-rate", type=sample_rate, metavar="RATE", help="of raw samples")
    add_storage_flags(parser)
    parser.add_argument("--json", action="store_true", help="print the report as one JSON object")
    parser.add_argument("--html", metavar="FILE", help="also write it as a page with plots")
    add_overwrite_flag(parser)
    parser.add_argument("--full-scale-dbm", type=real_number(-200, 200), metavar="DBM",
                        help="the calibration: the radiated power (EIRP) that a mean square of 1 "
                        "stands for")
    parser.add_argument("--radio-bandwidth", type=real_number(1e6, 1e12), metavar="HZ",
                        help="the flat width of the recording radio's filter, if it is known")
    parser.add_argument("--time-mask", action="store_true",
                        help="hold the pulse to the time mask also where that is optional")
    parser.add_argument("--frames", type=whole_number(1), default=conformance.MOST_FRAMES,
                        metavar="N", help="measure the first so many (default %(default)s)")
    add_options(parser, "phy", "sts", "receive", without=UNUSED_OPTIONS)
    parser.set_defaults(run=run)


@contextlib.contextmanager
def _rereadable(path: str) -> Iterator[str]:
    """The path of the samples. A pipe's are saved first."""
    if not conformance.is_pipe(path):
        yield path
        return
    with tempfile.TemporaryFile() as copy, tempfile.TemporaryDirectory() as folder:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as pipe:
            shutil.copyfileobj(pipe, copy)
        copy.flush()
        # The copy has no name, so that a kill frees its space. The link tells its format.
        link = os.path.join(folder, "samples" + (os.path.splitext(path)[1] or ".cf32"))
        os.symlink(f"/proc/{os.getpid()}/fd/{copy.fileno()}", link)
        yield link


def _columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)) for row in rows]


def _with_details(rows: Sequence[Sequence[str]], details: Sequence[str]) -> Iterator[str]:
    """A detail goes beside its row if there is room, and else under it."""
    width = shutil.get_terminal_size((160, 0)).columns
    for line, detail in zip(_columns(rows), ["", *details]):
        if len(line) + len(detail) + 2 <= width:
            yield f"{line}  {detail}".rstrip()
        else:
            yield line.rstrip()
            yield from textwrap.wrap(detail, max(width, 40), initial_indent=" " * 14,
                                     subsequent_indent=" " * 14)


def table(report: conformance.ConformanceReport) -> Iterator[str]:
    yield from (f"{name + ':':<13}{text}" for name, text in words.facts(report))
    yield ""
    yield from _with_details(
        [words.MEASUREMENT_HEADS, *map(words.measurement_cells, report.measurements)],
        [row.detail for row in report.measurements])
    if report.fields:
        yield ""
        yield from _with_details([words.FIELD_HEADS, *map(words.field_cells, report.fields)],
                                 [field["detail"] for field in report.fields])
    yield ""
    yield words.summary(report)


def run_with(arguments: argparse.Namespace, path: str, settings: _core.Settings,
             outputs: Outputs) -> int:
    """Measures the frames with these settings, and writes the report as the arguments ask."""
    setup = _core.BenchSetup(arguments.full_scale_dbm, arguments.radio_bandwidth,
                             arguments.time_mask)
    job = _core.TransmitterCheck.of_file(path, arguments.sample_rate, given_storage(arguments),
                                         settings, setup, arguments.frames)
    outputs.add_inputs(job.info().paths)
    page = None if arguments.html is None else outputs.open(arguments.html)
    with console.Progress("Measuring", job.info().samples) as progress:
        report = conformance.finish(job, arguments.recording, progress.advance)
    console.warn(report.warnings)
    if page is not None:
        page.write(report.to_html().encode())
        page.publish()
        console.note(f"Wrote {arguments.html}.")
    for line in [report.to_json()] if arguments.json else table(report):
        print(console.printable(line), file=None if arguments.json else outputs.text_stream())
    return EXIT_VIOLATION if report.violations else 0


def run(arguments: argparse.Namespace) -> int:
    outputs = Outputs(arguments, [arguments.recording])
    outputs.add(arguments.html, FileKind.page)
    with _rereadable(arguments.recording) as path:
        settings, remarks = conformance.with_found_settings(
            given_options(arguments), path, arguments.sample_rate, given_storage(arguments))
        console.warn(remarks)
        return run_with(arguments, path, settings, outputs)
