"""What `rx` and `scan` share: samples on their way to frames, and frames to their outputs."""
from __future__ import annotations

import argparse
import json
import select
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .. import _core
from .._core import DataOrigin, FileKind
from ..cluster import Cluster
from ..decoding import Work
from ..frame import Frame
from . import console, radio, sharing, signals
from .arguments import (RECORDING_HELP, Parser, add_storage_flags, given_options, given_storage,
                        sample_rate, whole_number)
from .frame_plot import FramePlot
from .outputs import Outputs, add_overwrite_flag, close_capture
from .reports import Disturbance, angle_cells, angle_heading, summary, table_heading, table_row
from .response_outputs import ResponseOutputs, add_response_flags

if TYPE_CHECKING:
    from .. import _radio

OVERFLOW_WARNING_PERIOD_S = 2
OFF_CENTRE_HZ = 0.3e6
CHANNEL_HEADING = "Channel       MHz"


def add_stream_flags(parser: Parser, one_input_help: str = "") -> None:
    """Where the samples come from, and where the frames go. With `one_input_help`, the command
    takes one input, and decodes it in one thread."""
    if one_input_help:
        parser.add_argument("recordings", nargs="?", type=lambda path: [path], default=[],
                            metavar="input", help=one_input_help)
        parser.set_defaults(jobs=1, scheduler=None, slice_samples=None)
    else:
        parser.add_argument("recordings", nargs="*", metavar="recording",
                            help=f"{RECORDING_HELP}. The frames of several recordings are merged "
                            "in time order")
    parser.add_argument("--sample-rate", type=sample_rate, metavar="RATE",
                        help="The sample rate, such as 998.4e6 or 500M. Raw samples need it; for a "
                        "radio, a suitable rate is chosen by default")
    add_storage_flags(parser)
    parser.add_argument("--start-sample", type=whole_number(0), default=0, metavar="N",
                        help="Report only frames whose RMARKER lies at or after this sample. Times "
                        "still count from the start of the recording")
    parser.add_argument("--end-sample", type=whole_number(0), metavar="N",
                        help="Report only frames whose RMARKER lies before this sample")
    parser.add_argument("--json", action="store_true", help="Print each frame as a JSON object")
    parser.add_argument("--pcap", metavar="FILE",
                        help="Write the frames as pcapng for Wireshark. Give - for standard output")
    parser.add_argument("--good-only", action="store_true", help="Omit frames with a bad FCS")
    parser.add_argument("--count", type=whole_number(1), metavar="N", help="Stop after N frames")
    parser.add_argument("--record", metavar="FILE",
                        help="Save the samples as SigMF, with an annotation for each frame")
    parser.add_argument("--around-frames", action="store_true",
                        help="With --record, save only the samples around each frame. Their "
                        "original times are kept")
    add_response_flags(parser)
    add_overwrite_flag(parser)
    if not one_input_help:
        sharing.add_flags(parser).add_argument(
            "--slice-samples", type=whole_number(1), metavar="N",
            help="The number of samples that a thread or worker decodes at a time. The default "
            "depends on the PHY")
    radio.add_listening_flags(parser)


def _check_source(arguments: argparse.Namespace) -> None:
    radio.refuse_flags_without_radio(arguments)
    if bool(arguments.recordings) == (arguments.radio is not None):
        raise _core.InputError("exactly one source of samples is needed; give a recording or "
                               "--radio")
    if arguments.radio is not None and (arguments.format or arguments.select
                                        or arguments.start_sample
                                        or arguments.end_sample is not None):
        raise _core.InputError("--format, --select, --start-sample and --end-sample are for "
                               "recordings; leave them out")
    if arguments.radio is not None and arguments.scheduler is not None:
        raise _core.InputError("a cluster cannot listen to a radio; give --jobs instead")
    if arguments.around_frames and arguments.record is None:
        raise _core.InputError("--around-frames applies only when recording; give --record FILE as "
                               "well")


def _open_radio(arguments: argparse.Namespace, settings: _core.Settings) -> _radio.Source:
    request = radio.request(arguments, arguments.sample_rate)
    from .. import _radio
    return _radio.Source(request, radio.tuning(settings), arguments.at,
                         arguments.snapshot or arguments.duration, arguments.snapshot is not None,
                         1 if arguments.repeat is None else arguments.repeat)


def _channel_cells(frame: Frame) -> str:
    number = frame.get("channel", frame.get("nb_channel", frame.get("piconet")))
    return f"{'-' if number is None else number:>7}  {frame.carrier_hz / 1e6:8.2f}"


def _stdout_has_no_reader() -> bool:
    watch = select.poll()
    watch.register(1, 0)
    return bool(watch.poll(0))


class Reception:
    """Recordings or a radio on their way to the terminal and the output files."""

    CURE_FOR_LOSSES = "give more --jobs, or use --snapshot to capture first and decode later"

    def __init__(self, arguments: argparse.Namespace, cluster: Cluster | None = None,
                 other_files: Iterable[tuple[str | None, FileKind]] = (),
                 blind_settings: _core.Settings | None = None) -> None:
        """A command with `blind_settings` draws a --plot of its own."""
        _check_source(arguments)
        settings = blind_settings or self._settings_from(arguments)
        self._arguments = arguments
        self._reports_response = settings.text("cir") == "true"
        self._draws_frame = arguments.plot and not blind_settings
        keeps_responses = arguments.cir_file or arguments.cir_plot
        if self._draws_frame or keeps_responses:
            settings = settings.replaced("cir", True)
        self._settings = settings
        self._outputs = Outputs(arguments, arguments.recordings)
        if arguments.radio is not None:  # a refusal must come before the radio is opened
            self._add_outputs(DataOrigin.air, other_files)
        self._radio = None if arguments.radio is None else _open_radio(arguments, settings)
        self._decoder = self._open(settings, cluster)
        self._info = self._decoder.info()
        self._merged = self._decoder if isinstance(self._decoder, _core.MergedDecoder) else None
        self._infos = self._merged.infos() if self._merged else [self._info]
        is_piped = any(info.samples is None for info in self._infos)
        if arguments.radio is None:
            self._outputs.add_inputs(path for info in self._infos for path in info.paths)
            self._add_outputs(DataOrigin.stream if is_piped else DataOrigin.repeatable, other_files)
        self._plot = None
        if not isinstance(self._decoder, _core.MergedDecoder):
            if arguments.record is not None:
                self._decoder.record(arguments.record, arguments.around_frames, arguments.overwrite)
            if self._draws_frame:
                self._plot = FramePlot(arguments.plot, self._outputs.open(arguments.plot),
                                       self._decoder, peaks=settings.text("phy") == "ook")
        elif arguments.record is not None or self._draws_frame:
            raise _core.InputError("--record and --plot take one recording; give them one")
        self._capture = None if arguments.pcap is None else self._outputs.open_capture(
            arguments.pcap, self._info.start_unix_ns or 0)
        self._responses = keeps_responses and ResponseOutputs(
            arguments, self._outputs, is_repeatable=not (self._radio or is_piped))
        self._text = self._outputs.text_stream()
        self._frames = 0
        self._passed_over = False
        self._shows_channels = settings.has("channels")
        self._shows_interference = False
        self._angle_heading = ""
        self._disturbance = Disturbance()
        self._warnings = 0
        self._overflows_shown = 0
        self._overflows_remarked = 0
        self._shed_samples_shown = 0
        self._next_overflow_warning_s = 0.0
        self._shown_recording = ""

    def _settings_from(self, arguments: argparse.Namespace) -> _core.Settings:
        return _core.Settings(given_options(arguments))

    def _add_outputs(self, origin: DataOrigin,
                     other_files: Iterable[tuple[str | None, FileKind]]) -> None:
        self._outputs.add(self._arguments.record, FileKind.samples, DataOrigin.air)
        self._outputs.add(self._arguments.pcap, FileKind.capture, origin)
        self._outputs.add(self._arguments.cir_file, FileKind.responses, origin)
        for path, kind in [(self._arguments.plot, FileKind.picture),
                           (self._arguments.cir_plot, FileKind.picture), *other_files]:
            self._outputs.add(path, kind)

    def _open(self, settings: _core.Settings,
              cluster: Cluster | None) -> _core.RecordingDecoder | _core.MergedDecoder:
        arguments = self._arguments
        needs_order = arguments.record or self._draws_frame or arguments.snapshot
        work = Work(arguments.start_sample, arguments.end_sample,
                    sharing.given_jobs(arguments, bool(self._radio) and not needs_order), cluster,
                    arguments.slice_samples)
        if self._radio:
            if settings.has("centre"):
                settings = settings.replaced("centre", self._radio.setup().frequency_hz)
            return _core.RecordingDecoder(self._radio, settings, work.plan())
        if len(arguments.recordings) > 1:
            return work.open_merged(arguments.recordings, settings, arguments.sample_rate,
                                    given_storage(arguments))
        return work.open(arguments.recordings[0], settings, arguments.sample_rate,
                         given_storage(arguments))

    def run(self) -> int:
        info = self._info
        if self._radio:
            radio.introduce("Listening", self._radio.setup())
        elif self._merged:
            console.note(f"Reading {console.counted(len(self._infos), 'recording')}.")
        else:
            console.note(f"Reading {info.format} (from {info.format_origin}) at "
                         f"{info.sample_rate_hz / 1e6:g} MS/s (from {info.sample_rate_origin}).")
        if self._capture:
            self._capture.begin()
        first_sample = self._decoder.position()
        started_s = time.perf_counter()
        with signals.deferred() as caught:
            try:
                self._decode(caught, self._expected_samples(first_sample))
            except BrokenPipeError:
                raise
            except OSError:
                self._summarise(self._decoder.position() - first_sample, started_s)
                if self._capture:
                    close_capture(self._capture, self._arguments.pcap, is_complete=False)
                raise
            finally:
                self._decoder.stop()
                if self._responses:
                    self._responses.finish()
        self._summarise(self._decoder.position() - first_sample, started_s)
        self._conclude(self._decoder.position() > first_sample, bool(caught))
        if caught:
            console.note("Interrupted; the files hold every frame that was reported.")
        return 128 + caught[0] if caught else 0

    def found_frames(self) -> bool:
        return self._frames > 0

    def _expected_samples(self, first_sample: int) -> int | None:
        ends = [min((end for end in (info.samples, self._arguments.end_sample) if end is not None),
                    default=first_sample) for info in self._infos]
        return sum(end - first_sample for end in ends) or None

    def _decode(self, caught: list[int], samples: int | None) -> None:
        with console.Progress("Listening" if self._radio else "Decoding", samples) as progress:
            while not self._decoder.done() and self._is_wanted():
                if caught and self._has_snapshot_to_save():
                    break
                position = self._decoder.position()
                reports = self._next_reports(bool(caught), progress)
                self._pass_on_warnings()
                for report in reports:
                    self._disturbance.count(report)
                    if self._is_wanted():
                        self._deliver(report, progress)
                    else:
                        self._passed_over = self._frames == self._arguments.count
                if self._plot:
                    self._plot.follow(reports)
                progress.advance(self._decoder.position() - position)
        if self._has_snapshot_to_save():
            console.note("Saving the rest of the snapshot; press Ctrl-C to discard it.")
            caught_before = len(caught)
            while not self._decoder.done() and len(caught) == caught_before:
                self._decoder.step()

    def _next_reports(self, are_last: bool, progress: console.Progress) -> list[_core.Report]:
        return self._decoder.stop() if are_last else self._decoder.step()

    def _has_snapshot_to_save(self) -> bool:
        has_begun = self._decoder.position() > 0 or (
            self._radio and self._radio.setup().is_onboard and not self._arguments.at)
        return bool(self._arguments.snapshot and self._arguments.record and has_begun
                    and self._arguments.repeat in (None, 1) and not self._decoder.done())

    def _is_wanted(self) -> bool:
        if self._capture and self._capture.reader_has_left():
            return False
        if self._info.samples is None and _stdout_has_no_reader():
            raise BrokenPipeError
        return bool(self._frames != self._arguments.count)

    def _decoder_warnings(self) -> list[str]:
        return self._decoder.warnings()

    def _pass_on_warnings(self) -> None:
        warnings = self._decoder_warnings()
        console.warn(warnings[self._warnings:])
        self._warnings = len(warnings)
        if not self._radio or time.monotonic() < self._next_overflow_warning_s:
            return
        losses = []
        if self._radio.overflows() > self._overflows_shown:
            self._overflows_shown = self._radio.overflows()
            losses.append(console.counted(self._overflows_shown, "overflow"))
        if self._radio.shed_samples() > self._shed_samples_shown:
            self._shed_samples_shown = self._radio.shed_samples()
            losses.append(self._shed_text())
        if losses:
            self._next_overflow_warning_s = time.monotonic() + OVERFLOW_WARNING_PERIOD_S
            link = (f"; {radio.link_advice(self._radio.setup())}"
                    if self._overflows_shown and self._radio.setup().link else "")
            console.warn([f"{' and '.join(losses)} so far; if the host cannot keep up, "
                          f"{self.CURE_FOR_LOSSES}{link}"])

    def _shed_text(self) -> str:
        """Shed air is never looked at, so its frames are reckoned from the rest."""
        samples = self._radio.shed_samples() if self._radio else 0
        counts = self._decoder.counts()
        heard = counts.good_frames + counts.bad_frames + counts.cut_frames
        frames = round(heard * samples / max(self._decoder.position(), 1))
        return (f"about {console.counted(frames, 'frame')} shed in "
                f"{samples / self._info.sample_rate_hz * 1e3:.3f} ms of air")

    def _remarks(self) -> str | None:
        """For a packet's comment, since Wireshark's user may see no terminal."""
        if not self._radio:
            return self._merged.current_path() if self._merged else None
        remarks = self._decoder.warnings() if self._frames == 0 else []
        if self._radio.overflows() > self._overflows_remarked:
            self._overflows_remarked = self._radio.overflows()
            remarks.append(f"{console.counted(self._overflows_remarked, 'overflow')} so far")
        return "; ".join(remarks) or None

    def _packet_times(self, report: _core.Report) -> dict[str, Any]:
        """The capture counts from the date of the earliest recording."""
        if not self._merged:
            return {}
        whole_s, fraction_s = self._merged.time_of(report)
        return {"rmarker_whole_s": whole_s, "rmarker_fraction_s": fraction_s}

    def _frame_of(self, report: _core.Report) -> Frame:
        return Frame(report)

    def _deliver(self, report: _core.Report, progress: console.Progress) -> None:
        """A frame is in every file before it is shown."""
        frame = self._frame_of(report)
        if self._arguments.good_only and report.fcs_ok is False:
            return
        try:
            if self._capture:
                self._capture.write({**frame, **self._packet_times(report),
                                     "comment": self._remarks()})
        except OSError:
            if self._is_wanted():
                self._passed_over = True
                raise
            return
        if self._plot:
            self._plot.offer(frame)
        if self._responses:
            self._responses.add(frame)
        self._frames += 1
        self._show(frame, progress)

    def _show(self, frame: Frame, progress: console.Progress) -> None:
        report = frame.core_report()
        if self._arguments.json:
            if not self._reports_response:
                report.drop_response()
            line = report.to_json()
            if self._merged:
                line = f'{line[:-1]}, "recording": {json.dumps(self._merged.current_path())}}}'
            progress.print(line)
            return
        if self._merged and self._merged.current_path() != self._shown_recording:
            self._shown_recording = self._merged.current_path()
            progress.print(f"{console.printable(self._shown_recording)}:", self._text)
        self._tabulate(frame, progress)

    def _tabulate(self, frame: Frame, progress: console.Progress) -> None:
        """Channels get a column if several were asked for, or once a frame lies off the centre."""
        centre_hz = self._info.frequency_hz or frame.carrier_hz
        widens = not self._shows_channels and abs(frame.carrier_hz - centre_hz) > OFF_CENTRE_HZ
        self._shows_channels |= widens
        self._print_row(frame, CHANNEL_HEADING * self._shows_channels,
                        _channel_cells(frame) * self._shows_channels, progress, widens)

    def _print_row(self, frame: Frame, first_headings: str, first_cells: str,
                   progress: console.Progress, has_new_column: bool = False) -> None:
        """Interference gets a column once a frame has met some, and angles once one has any."""
        widens = not self._shows_interference and frame.interference_db is not None
        self._shows_interference |= widens
        if not self._angle_heading and (heading := angle_heading(frame)):
            self._angle_heading, widens = heading, True
        if self._frames == 1 or widens or has_new_column:
            progress.print(first_headings + table_heading(
                self._shows_interference, self._angle_heading, "level_dbm" in frame), self._text)
        progress.print(first_cells + table_row(frame, self._shows_interference,
                                               angle_cells(frame, self._angle_heading)), self._text)

    def _summarise(self, samples: int, started_s: float) -> None:
        self._pass_on_warnings()
        rate_hz = self._info.sample_rate_hz
        elapsed_s = time.perf_counter() - started_s
        air_s = self._merged.air_s() if self._merged else samples / rate_hz
        print(f"{summary(self._decoder.counts())} in {air_s * 1e3:.3f} ms of air (decoded at "
              f"{samples / elapsed_s / 1e6:.4g} MS/s, {air_s / elapsed_s:.2f} times real time).",
              file=self._text)
        if self._radio:
            shed = f"; {self._shed_text()}" if self._radio.shed_samples() else ""
            print(f"{console.counted(self._radio.overflows(), 'overflow')}; "
                  f"{self._radio.lost_samples() / rate_hz * 1e3:.3f} ms of air lost{shed}.",
                  file=self._text)
        if interference := self._decoder.describe_interference() or self._disturbance.sentence():
            print(interference, file=self._text)
        self._text.flush()
        if self._passed_over:
            console.note(f"Stopped after {console.counted(self._frames, 'frame')}; the summary "
                         "also counts those that were decoded ahead.")

    def _conclude(self, had_samples: bool, was_interrupted: bool) -> None:
        if (had_samples or not was_interrupted) and (advice := self._decoder.advice()):
            source = "The radio gave" if self._radio else "The recording holds"
            if self._arguments.start_sample or self._arguments.end_sample is not None:
                source = "The range holds"
            print(advice if had_samples else f"{source} no samples.", file=self._text, flush=True)
        if self._capture and self._capture.reader_has_left():
            console.note("The program that was reading the capture has closed it.")
        elif (self._capture and self._arguments.pcap != "-" and close_capture(
                self._capture, self._arguments.pcap, had_samples and not was_interrupted)):
            undated = "; the recording has no date, so its times start at 1970-01-01"
            console.note(f"Wrote {self._arguments.pcap}"
                         f"{undated if self._info.start_unix_ns is None else ''}.")
        if isinstance(self._decoder, _core.RecordingDecoder) and self._decoder.left_old_recording():
            console.warn([f"there was no sample to save, so {self._arguments.record} was left "
                          "unchanged"])
        elif self._arguments.record:
            console.note(f"Wrote {self._arguments.record}.")
        if self._plot:
            self._plot.finish()
