"""`uwbphy range --calibrate` and `--check`: the antenna delays and the chain's response, from
ranges at a known distance."""
import argparse
import json
import os
import statistics
from collections.abc import Container
from typing import Any

from .. import _core
from . import console
from .arguments import real_number

DELAYS = ("tx-delay", "rx-delay")
CHAIN = ("chain-response", "chain-rate")


def median_m(ranges: list[_core.Range]) -> float:
    """No secret key is needed, but a range whose STS or MIC has failed does not count."""
    measured = [found for found in ranges if not found.to_dict()["failure"]]
    good = [found.to_dict() for found in measured if not found.failed_security_check()]
    if not good:
        raise OSError(f"no range can be used, since {measured[0].to_dict()['untrusted_because']}"
                      if measured else "no exchange gave a distance")
    if len({found["responder"] for found in good}) > 1:
        raise _core.InputError("--calibrate and --check work with one responder, but these ranges "
                               "come from several")
    return float(statistics.median(found["distance_m"] for found in good))


class DistanceAndProfile(argparse.Action):
    """For `--calibrate METRES PROFILE`."""

    def __call__(self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, values: Any,
                 option_string: str | None = None) -> None:
        try:
            setattr(namespace, self.dest, (real_number(0, 1e4)(values[0]), values[1]))
        except argparse.ArgumentTypeError as error:
            raise _core.InputError(f"--calibrate takes a distance first: {error}") from None


class Calibration:
    """Both devices are taken to be alike, with equal delays in both directions."""

    def __init__(self, known_m: float, path: str, settings: _core.Settings) -> None:
        """Raises InputError if the file is there and is no profile, or cannot hold an option."""
        self._known_m, self._path, self._settings = known_m, path, settings
        for name, value in self._shared_options().items():
            if value != value.encode(errors="replace").decode():
                raise _core.InputError(f"a profile is UTF-8, and the value of --{name} is not; "
                                       "rename that file")
        is_there = os.path.isfile(path) and os.path.getsize(path) > 0
        self._stored = _core.load_profile(os.path.abspath(path)).options if is_there else None
        self.learner = _core.ChainLearner()

    def receiver_settings(self) -> _core.Settings:
        """Delays hold only for the pulse by which they were timed, so a stored one is used."""
        settings = self._settings.replaced("cir", "true")
        if not settings.has("chain-response"):
            for name, value in (self._stored or {}).items():
                settings = settings.replaced(name, value) if name in CHAIN else settings
        return settings

    def save(self, ranges: list[_core.Range], setup_name: str, output: _core.OutputFile) -> None:
        """`setup_name` is the radio, carrier and sample rate; empty for ranges from a file. A
        recording of frames without an exchange gives only the chain's response."""
        for found in ranges:
            if not found.failed_security_check():
                self.learner.add_range(found)
        learnt = self.learner.learnt()
        if learnt and learnt.has_echoes and not ranges:
            raise OSError("the recording has echoes and no exchange, so there is nothing to store; "
                          "record the frames over a cable")
        self.save_flight(median_m(ranges) / _core.light_m_per_s if ranges or not learnt else None,
                         setup_name, output)

    def save_flight(self, flight_s: float | None, setup_name: str,
                    output: _core.OutputFile) -> None:
        """`flight_s` is the time of flight that was measured, if any was."""
        learnt = self.learner.learnt()
        chain = learnt if learnt and not learnt.has_echoes else None
        changes: dict[str, str | float] = {}
        stored = []
        if flight_s is not None:
            excess_s = (flight_s - self._known_m / _core.light_m_per_s +
                        (chain.later_s if chain else 0))
            changes |= {name: round(self._settings.number(name) + excess_s / 2, 13)
                        for name in DELAYS}
            _core.Settings(dict(changes))  # refuses delays that no radio has
            stored.append("a transmit and a receive delay of "
                          f"{float(changes['tx-delay']) * 1e9:.3f} ns each")
            changes["calibrated-for"] = setup_name
        elif chain and self._stored and (moved_s := round(chain.later_s / 2, 13)):
            changes |= {name: round(float(self._stored[name]) + moved_s, 13)
                        for name in DELAYS if name in self._stored}
        if chain:
            changes |= {"chain-rate": chain.tap_rate_hz,
                        "chain-response": ",".join(f"{tap:.5f}" for tap in chain.taps)}
            stored.append("the chain's response")
        if self._stored is None:
            document = {"format": 1, "about": f"Calibrated at {self._known_m:g} m",
                        **self._shared_options(),
                        **{name: value for name, value in changes.items() if value != ""}}
            output.write(f"{json.dumps(document, indent=2)}\n".encode())
        else:
            output.write(_core.edited_profile(
                self._path, self._additions(self._stored, changes) |
                {name: str(value) for name, value in changes.items()}))
        output.publish()
        console.note(f"Wrote {self._path}, with {', and '.join(stored)}." +
                     ("" if self._stored is None else " All else in it is kept."))
        if learnt and not chain:
            console.warn(["the link has echoes, so the chain's response was not measured; to have "
                          "it, calibrate over a cable"])

    def _shared_options(self) -> dict[str, str]:
        """Those of this run that both devices need, without any key."""
        kept = {option.name for option in _core.option_table() if option.type != "secret" and
                option.group != "channel" and
                option.name not in ("address", "calibrated-for", *DELAYS)}
        return {name: value for name, value in self._settings.given().items() if name in kept}

    def _additions(self, stored: dict[str, str], measured: Container[str]) -> dict[str, str]:
        """Those that the profile lacks. Any that would change or displace one of its own earns a
        warning instead."""
        own = _core.Settings(dict(stored))
        added, left = {}, []
        for name, value in self._shared_options().items():
            if name in measured:
                continue
            if not own.given().items() <= own.replaced(name, value).given().items():
                left.append(f"--{name} {value}")
            elif name not in stored:
                added[name] = value
        if left:
            console.warn([f"this run had {' '.join(left)}, but {self._path} keeps its own "
                          "settings"])
        return added
