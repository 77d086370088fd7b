"""Timed frames from a radio to itself, over a cable."""
from __future__ import annotations

import argparse
from dataclasses import dataclass

from .. import _core
from ..frame import Frame
from . import radio

FRAMES = 10
SPACING_S = 1e-3
LEAD_S = 1.0  # in which the receiving side is opened


@dataclass
class Echoes:
    """What came back of the frames that were sent."""
    gain_db: float
    reports: list[_core.Report]
    delays_s: list[float]
    late_bursts: int
    is_clipped: bool

    def frames(self) -> list[Frame]:
        return [Frame(report) for report in self.reports]


def with_gain(arguments: argparse.Namespace, gain_db: float | None) -> argparse.Namespace:
    """The time source has been tried before, and would only slow each opening."""
    return argparse.Namespace(**{**vars(arguments), "gain": gain_db, "time_source": None})


def loop_back(arguments: argparse.Namespace, settings: _core.Settings, gain_db: float,
              recording: str | None = None) -> Echoes:
    """Raises InputError if the radio has no such receive gain."""
    from .. import _radio
    sender = _radio.Sender(
        radio.request(with_gain(arguments, arguments.tx_gain), arguments.sample_rate), settings)
    transmitter = _core.FrameTransmitter(settings.replaced("frame-gap", 1e-6),
                                         sender.setup().sample_rate_hz)
    transmitter.send(bytes(4), 0, {})
    spacing_s = max(SPACING_S, 2 * transmitter.pending_samples() / sender.setup().sample_rate_hz)
    while transmitter.pending_samples():
        transmitter.read(1 << 17)
    start = sender.now() + LEAD_S
    source = _radio.Source(radio.request(with_gain(arguments, gain_db), arguments.sample_rate),
                           settings, start, (FRAMES + 1) * spacing_s, True)
    rmarkers = {}
    for number in range(FRAMES):
        psdu = transmitter.send(number.to_bytes(4, "little"), 0, {}).psdu
        rmarkers[psdu] = start + (number + 1) * spacing_s
        sender.begin(transmitter.time_rmarker(rmarkers[psdu]))
        samples = transmitter.read(transmitter.pending_samples())
        while len(samples):
            samples = samples[sender.write(samples, True):]
    while not sender.drain():
        pass
    late_bursts = sender.counts().late
    del sender  # a simulated one holds time back

    decoder = _core.RecordingDecoder(source, settings)
    if recording:
        decoder.record(recording, True, arguments.overwrite)
    echoes = Echoes(source.setup().gain_db, [], [], late_bursts, False)
    while not decoder.done():
        for report in decoder.step():
            frame = Frame(report)
            if frame.fcs_ok is not False and frame.psdu in rmarkers:
                echoes.reports.append(report)
                echoes.delays_s.append(
                    _core.RadioTime((frame.rmarker_whole_s, frame.rmarker_fraction_s))
                    - rmarkers[frame.psdu])
    echoes.is_clipped = any("clipped" in warning for warning in decoder.warnings())
    return echoes
