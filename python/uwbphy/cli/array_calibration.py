"""`uwbphy rx --calibrate`: the phase, delay and gain of each antenna's channel."""
import argparse
import json
import os
from typing import Any

from .. import _core
from .._core import FileKind
from ..frame import Frame
from . import console
from .arguments import given_options, real_number
from .reception import Reception

CALIBRATION_FRAMES = 20


class DirectionAndProfile(argparse.Action):
    """For `--calibrate AZIMUTH[,ELEVATION] PROFILE`."""

    def __call__(self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, values: Any,
                 option_string: str | None = None) -> None:
        azimuth, _, elevation = values[0].partition(",")
        try:
            setattr(namespace, self.dest, (real_number(-180, 180)(azimuth),
                                           real_number(-90, 90)(elevation or "0"), values[1]))
        except argparse.ArgumentTypeError as error:
            raise _core.InputError(f"--calibrate takes an angle first: {error}") from None


class Calibrating(Reception):
    """It learns from the first frames, and then goes on with what it has learnt, since an X410's
    phases hold only until it is tuned again. Frames have no angle before that."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        if arguments.jobs != 1 or arguments.scheduler or len(arguments.recordings) > 1:
            raise _core.InputError("--calibrate takes one recording or a radio, and one job")
        arguments.jobs = 1  # even for a live radio
        *direction_deg, self._path = arguments.calibrate
        self._learner = _core.ArrayLearner(_core.Settings(given_options(arguments)), *direction_deg)
        self._has_profile = os.path.isfile(self._path) and os.path.getsize(self._path) > 0
        super().__init__(arguments, other_files=[(self._path, FileKind.updated_profile)])
        self._reports_response = _core.Settings(given_options(arguments)).text("cir") == "true"
        self._profile = self._outputs.open(self._path)
        self._calibrated_from: int | None = None  # that sample

    def _settings_from(self, arguments: argparse.Namespace) -> _core.Settings:
        return self._learner.receiver_options()

    def _decoder_warnings(self) -> list[str]:
        return [warning for warning in super()._decoder_warnings() if "calibrat" not in warning]

    def _frame_of(self, report: _core.Report) -> Frame:
        if self._calibrated_from is None:
            self._learner.add(report)
            if self._learner.frames() == CALIBRATION_FRAMES:
                self._calibrate()
        frame = Frame(report)
        shr_samples = (frame.rmarker_s - frame.start_s) * self._info.sample_rate_hz
        if (self._calibrated_from is None
                or frame.rmarker_sample - shr_samples < self._calibrated_from):
            report.drop_angle()
        return Frame(report)

    def _calibrate(self) -> None:
        try:
            learnt = self._learner.learnt()
        except _core.InputError as error:  # whose status would promise that no file has changed
            raise OSError(f"{error}; {self._path} was not written") from None
        if self._has_profile:
            self._profile.write(_core.edited_profile(self._path, learnt))
        else:
            document = {"format": 1, "about": "The calibration of an antenna array", **learnt}
            self._profile.write(f"{json.dumps(document, indent=2)}\n".encode())
        self._profile.publish()
        console.warn(filter(None, [self._learner.warning()]))
        console.note(f"Wrote {self._path}, with the antennas' phases, delays and gains from "
                     f"{console.counted(self._learner.frames(), 'frame')}. The frames that were "
                     "read before this have no angle.")
        for name, value in learnt.items():
            self._settings = self._settings.replaced(name, value)
        assert isinstance(self._decoder, _core.RecordingDecoder)
        self._calibrated_from = self._decoder.set_options(self._settings)

    def _conclude(self, had_samples: bool, was_interrupted: bool) -> None:
        super()._conclude(had_samples, was_interrupted)
        if self._calibrated_from is None:
            self._calibrate()
