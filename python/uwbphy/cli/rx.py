"""`uwbphy rx`: samples to frames."""
from __future__ import annotations

import argparse
import contextlib
import signal
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .. import _core
from ..frame import Frame
from . import console
from .arguments import (Commands, add_options, given_options, image_format, image_path,
                        refuse_shared_files, sample_rate, whole_number)

if TYPE_CHECKING:
    from ..plots import Trace

TABLE_HEADING = "     RMARKER (µs)   Mb/s  Ep/N0 (dB)  CFO (kHz)  FCS   STS   octets  PSDU"


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "rx", help="decode the frames in a recording",
        description="Decodes the frames in a recording. Where a frame's header and an option "
        "differ, the header wins.")
    parser.add_argument("recording", help="a SigMF recording, a raw file such as .cf32 or .ci16, "
                        "or - for standard input")
    parser.add_argument("--sample-rate", type=sample_rate, metavar="RATE",
                        help="such as 998.4e6 or 500M; needed for raw samples")
    parser.add_argument("--format", default="",
                        help="cf32, ci16, ci8, cu8 or another SigMF type; by default the "
                        "metadata's or the extension's, and cf32 for standard input")
    parser.add_argument("--start-sample", type=whole_number(0), default=0, metavar="N",
                        help="start here; times still count from the first sample")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each frame")
    parser.add_argument("--pcap", metavar="FILE",
                        help="write the frames as pcapng for Wireshark; - is standard output")
    parser.add_argument("--good-only", action="store_true", help="leave out frames with a bad FCS")
    parser.add_argument("--plot", type=image_path, nargs="?", const="uwbphy-rx.png", metavar="FILE",
                        help="draw the first good frame and its channel (default uwbphy-rx.png)")
    add_options(parser, "phy", "sts", "receive")
    parser.set_defaults(run=run)


def table_row(frame: Frame) -> str:
    verdicts = {True: "good", False: "BAD", None: "none"}
    return (f"{frame.rmarker_s * 1e6:17.6f}  {frame.rate or '-':>5}  {frame.ep_n0_db:10.1f}  "
            f"{frame.cfo_hz / 1e3:+9.1f}  {verdicts[frame.fcs_ok]:4}  {verdicts[frame.sts_ok]:4}  "
            f"{len(frame.psdu):6}  {frame.psdu.hex()}").rstrip()


def summary(counts: _core.Counts) -> str:
    parts = [console.counted(counts.preambles, "preamble"), console.counted(counts.sfds, "SFD"),
             console.counted(counts.headers, "header"),
             console.counted(counts.good_frames, "good frame")]
    parts += [f"{counts.bad_frames} with a bad FCS"] if counts.bad_frames else []
    parts += [f"{counts.cut_frames} cut short"] if counts.cut_frames else []
    if checked := counts.valid_sts + counts.invalid_sts:
        parts.append(f"{counts.valid_sts} of {checked} with a valid STS")
    return ", ".join(parts)


class FramePlot:
    """Draws the first good frame, or else the first frame of any kind."""

    def __init__(self, path: str, decoder: _core.RecordingDecoder) -> None:
        self._path = path
        self._file = _core.OutputFile(path)
        self._decoder = decoder
        self._chosen: tuple[Frame, Trace] | None = None
        decoder.keep_levels(True)

    def offer(self, frame: Frame) -> None:
        is_good = frame.fcs_ok is not False
        if self._chosen and not (is_good and self._chosen[0].fcs_ok is False):
            return
        margin_s = 0.06 * (frame.end_s - frame.start_s)
        self._chosen = frame, self._decoder.levels(frame.start_s - margin_s, frame.end_s + margin_s)
        if is_good:
            self._decoder.keep_levels(False)

    def finish(self) -> None:
        if not self._chosen:
            console.warn([f"there is no frame to draw, so {self._path} was not written"])
            return
        from .. import plots  # Matplotlib is slow to import
        self._file.write(plots.render(plots.frame_figure(*self._chosen), image_format(self._path)))
        self._file.publish()
        console.note(f"Drew {self._path}.")


@contextlib.contextmanager
def _deferred_signals() -> Iterator[list[int]]:
    """Collects SIGINT and SIGTERM, so that the run can end between two frames."""
    caught: list[int] = []
    earlier = {number: signal.signal(number, lambda number, _: caught.append(number))
               for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield caught
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


class Reception:
    """One recording on its way to the terminal and the output files."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        settings = _core.Settings(given_options(arguments))
        self._arguments = arguments
        self._reports_response = settings.text("cir") == "true"
        self._decoder = _core.RecordingDecoder(
            arguments.recording, settings.replaced("cir", True) if arguments.plot else settings,
            arguments.sample_rate, arguments.format, arguments.start_sample)
        self._info = self._decoder.info()
        outputs = [arguments.pcap, arguments.plot, "-" if arguments.json else None]
        refuse_shared_files(arguments, outputs, self._info.paths)
        self._plot = arguments.plot and FramePlot(arguments.plot, self._decoder)
        self._capture = None if arguments.pcap is None else _core.PcapWriter(
            arguments.pcap, self._info.start_unix_ns or 0)
        self._text = console.text_stream(arguments.json or arguments.pcap in ("-", "/dev/stdout"))
        self._rows = 0
        self._warnings = 0

    def run(self) -> int:
        info = self._info
        console.note(f"Reading {info.format} (from {info.format_origin}) at "
                     f"{info.sample_rate_hz / 1e6:g} MS/s (from {info.sample_rate_origin}).")
        if self._capture:
            self._capture.publish()
        first_sample = self._decoder.position()
        started_s = time.perf_counter()
        with _deferred_signals() as caught, console.Progress(
                "Decoding", info.samples and info.samples - first_sample) as progress:
            while not self._decoder.done():
                position = self._decoder.position()
                for report in self._decoder.stop() if caught else self._decoder.step():
                    self._deliver(report, progress)
                progress.advance(self._decoder.position() - position)
                self._pass_on_warnings()
        self._conclude(self._decoder.position() - first_sample, time.perf_counter() - started_s)
        return 128 + caught[0] if caught else 0

    def found_frames(self) -> bool:
        return self._rows > 0

    def _pass_on_warnings(self) -> None:
        warnings = self._decoder.warnings()
        console.warn(warnings[self._warnings:])
        self._warnings = len(warnings)

    def _deliver(self, report: _core.Report, progress: console.Progress) -> None:
        frame = Frame(report)
        if self._arguments.good_only and frame.fcs_ok is False:
            return
        if self._capture:
            self._capture.write(dict(frame))
        if self._plot:
            self._plot.offer(frame)
        if self._arguments.json:
            if not self._reports_response:
                report.drop_response()
            progress.print(report.to_json())
            return
        if self._rows == 0:
            progress.print(TABLE_HEADING, self._text)
        progress.print(table_row(frame), self._text)
        self._rows += 1

    def _conclude(self, samples: int, elapsed_s: float) -> None:
        print(f"{summary(self._decoder.counts())} in "
              f"{samples / self._info.sample_rate_hz * 1e3:.3f} ms of air "
              f"(decoded at {samples / elapsed_s / 1e6:.0f} MS/s).", file=self._text)
        if advice := self._decoder.advice():
            print(advice if samples else "The recording holds no samples.", file=self._text)
        self._text.flush()
        if self._capture and self._arguments.pcap != "-":
            undated = "; the recording has no date, so its times start at 1970-01-01"
            console.note(f"Wrote {self._arguments.pcap}"
                         f"{undated if self._info.start_unix_ns is None else ''}.")
        if self._plot:
            self._plot.finish()


def run(arguments: argparse.Namespace) -> int:
    return Reception(arguments).run()
