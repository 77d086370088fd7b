"""The error of the time of arrival, and how true its stated deviation is.

    tools/with python3 bench/first_path.py [--frames N] [--flat FOLDER] [--only PART …]
"""
import argparse
import csv
import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import uwbphy
from gnuradio.uwbphy import _core
from numpy.typing import NDArray

from harness import CENTIMETRES_PER_S, add_seed_flag, print_heading, print_row

RATE_HZ = 998.4e6
Options = dict[str, Any]
Values = NDArray[np.float64]
MODELS = [f"cm{number}" for number in range(1, 5)] + [f"4a-cm{number}" for number in range(1, 10)]
LEVELS_DB = (0, 10, 20)
X410 = {"rate_hz": 491.52e6, "bandwidth": 400e6}
RIPPLE = {"ripple": 1, "ripple-delay": 1e-9}
SECRET = {"sp": 1, "sts-key": "00112233445566778899aabbccddeeff"}
BURST = {"wifi": 20, "wifi-stop": 40e-6}
WRONG_TIMES: list[tuple[str, Options]] = [
    ("160 MHz of Wi-Fi at INR 20 that ends within SYNC", BURST),
    ("The same at 491.52 MS/s behind 400 MHz", {**BURST, **X410}),
    *((f"A sender on code {code}, 6 dB weaker",
       {"code": 10, "other-senders": f"code={code},level=-6,start=-60e-6:60e-6,duty=0.01"})
      for code in (9, 11, 12)),
    ("Impulses at INR 53", {"impulses": 53}), ("A chirp at INR 20", {"chirp": 20}),
    ("Clipping by 30 dB, HPRF behind 400 MHz", {"phy": "hprf", "clip": 30, "bandwidth": 400e6})]


@dataclass
class Timing:
    """Of the frames that were delivered, in centimetres of flight from the first ray."""
    errors: Values
    deviations: Values

    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.errors ** 2)))

    def within(self) -> float:
        return float(np.percentile(np.abs(self.errors), 90))

    def covered(self) -> float:
        return float(np.mean(np.abs(self.errors) <= 3 * self.deviations))

    def overstatement(self) -> float:
        return float(np.median(self.deviations)) / self.rms()


class Bench:
    def __init__(self, frames: int, seed: int) -> None:
        self.frames, self.seed = frames, seed

    def time(self, ep_n0_db: float, options: Options, frames: int | None = None) -> Timing:
        settings = {"seed": self.seed, "channel": 5, **options}
        rate_hz = settings.pop("rate_hz", RATE_HZ)
        counts = _core.ErrorRateRun(_core.Settings(settings), rate_hz, 20, 40).run(
            ep_n0_db, 0, frames or self.frames)
        return Timing(np.array(counts.rmarker_errors_s) * CENTIMETRES_PER_S,
                      np.array(counts.rmarker_deviations_s) * CENTIMETRES_PER_S)

    def time_all(self, cases: Iterable[tuple[float, Options]]) -> list[Timing]:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return list(pool.map(lambda case: self.time(*case), cases))

    def calibration(self, chain: Options) -> Options:
        """As `range --calibrate` learns it over a cable, for a receiver that expects rrc."""
        air = dict(chain)
        rate_hz = air.pop("rate_hz", RATE_HZ)
        sent = uwbphy.transmit(bytes(18), rate_hz, pulse=air.pop("pulse", "rrc"))
        learner = _core.ChainLearner()
        for number in range(20):
            samples = uwbphy.apply_channel(sent, rate_hz, ep_n0=20, ppm=number - 9.7,
                                           seed=self.seed + number, **air)
            for frame in uwbphy.receive(samples, rate_hz, cir=True):
                learner.add_frame(frame._report)
        learnt = learner.learnt()
        assert learnt is not None and not learnt.has_echoes
        return {"chain-response": learnt.taps, "chain-rate": learnt.tap_rate_hz}

    def behind_an_echo(self) -> Timing:
        random = np.random.default_rng(self.seed)
        tap_rate_hz = 20e9
        runs = []
        for frame in range(self.frames):
            taps = np.zeros(round(random.uniform(4e-9, 40e-9) * tap_rate_hz) + 1, complex)
            taps[0], taps[-1] = 10 ** -0.5, np.exp(2j * np.pi * random.random())
            runs.append(self.time(5, {"impulse-response": taps, "response-rate": tap_rate_hz,
                                      "seed": self.seed + frame}, 1))
        return Timing(np.concatenate([run.errors for run in runs]),
                      np.concatenate([run.deviations for run in runs]))

    def paths(self) -> None:
        cases: list[tuple[str, float, Options]] = [
            ("White noise", 0, {}), ("White noise", 10, {}), ("White noise", 20, {}),
            ("The same with an STS", 0, {"sp": 1}),
            *(("491.52 MS/s behind 400 MHz", level_db, X410) for level_db in (0, 20)),
            ("Under 160 MHz of Wi-Fi at INR 30", 5, {"wifi": 30})]
        rows = [(name, level_db, timing) for (name, level_db, _), timing
                in zip(cases, self.time_all(case[1:] for case in cases))]
        rows.append(("10 dB below an echo 4 to 40 ns later", 5, self.behind_an_echo()))
        print_heading("One direct path", "Ep/N0, dB", "RMS error, cm", "Median deviation, cm",
                      "Within three deviations")
        for name, level_db, timing in rows:
            print_row([name, level_db, f"{timing.rms():.2f}",
                       f"{np.median(timing.deviations):.2f}", f"{timing.covered():.1%}"])

    def models(self) -> None:
        print_heading("Model", "90 % within, cm", "Within three deviations, %",
                      "Median deviation over RMS error")
        for model in MODELS:
            runs = self.time_all((level_db, {"multipath": model}) for level_db in LEVELS_DB)
            print_row([f"`{model}`", "; ".join(f"{run.within():.1f}" for run in runs),
                       "; ".join(f"{100 * run.covered():.1f}" for run in runs),
                       "; ".join(f"{run.overstatement():.1f}" for run in runs)])

    def chains(self) -> None:
        butterworth = {"pulse": "butterworth"}
        # The option `pulse` would tell the receiver too, but a calibration takes its place.
        rows: list[tuple[str, Options]] = [
            ("491.52 MS/s behind 400 MHz", X410),
            ("The same, calibrated", X410 | self.calibration(X410)),
            ("The `butterworth` pulse, calibrated", butterworth | self.calibration(butterworth)),
            ("With an STS", {"sp": 1}), ("With an STS and a secret key", SECRET),
            ("Under 160 MHz of Wi-Fi at INR 30", {"wifi": 30})]
        print_heading("At 10 dB", "90 % within, cm", "Within three deviations, %")
        for name, runs in [
                ("The `butterworth` pulse, where `rrc` is expected",
                 [self.with_other_pulse(model) for model in MODELS[:3]]),
                *((name, self.time_all((10, {**options, "multipath": model})
                                       for model in MODELS[:3])) for name, options in rows)]:
            print_row([name, "; ".join(f"{run.within():.1f}" for run in runs),
                       "; ".join(f"{100 * run.covered():.1f}" for run in runs)])

    def with_other_pulse(self, model: str) -> Timing:
        sent = uwbphy.transmit(bytes(18), pulse="butterworth")
        true_s = uwbphy.receive(sent, pulse="butterworth")[0].rmarker_s
        frames = [(frame, ppm) for number, ppm in enumerate(np.linspace(-40, 40, self.frames))
                  for frame in uwbphy.receive(uwbphy.apply_channel(
                      sent, ep_n0=10, ppm=ppm, multipath=model, seed=self.seed + number))]
        return Timing(*np.array([(frame.rmarker_s - true_s / (1 + ppm * 1e-6),
                                  frame.rmarker_deviation_s)
                                 for frame, ppm in frames]).T * CENTIMETRES_PER_S)

    def early(self) -> None:
        cases = [*WRONG_TIMES, ("Ripple of ±1 dB and ±1 ns, calibrated",
                                RIPPLE | self.calibration(RIPPLE))]
        print_heading("One path at 15 dB, and", "Frames timed", "Over 30 cm early", "RMS error, cm")
        for (name, _), run in zip(cases, self.time_all((15, options) for _, options in cases)):
            print_row([name, len(run.errors), np.sum(run.errors < -30), f"{run.rms():.1f}"])


def frames_in_flat(folder: Path) -> dict[str, list[tuple[uwbphy.Frame, float]]]:
    """By the links' labels: each frame at 10 dB, and how much later than the chip it is timed."""
    first_tap = 650  # before it they hold only noise
    responses = np.fromfile(folder / "cirs.ci16", "<i2").astype(np.float32).view(np.complex64)
    with (folder / "cirs.csv").open() as file:
        rows = list(csv.DictReader(file))
    sent = uwbphy.transmit(bytes(range(18)))
    sent_s = uwbphy.receive(sent)[0].rmarker_s
    results: dict[str, list[tuple[uwbphy.Frame, float]]] = {}
    for seed, (response, row) in enumerate(zip(responses.reshape(-1, 1016), rows)):
        frame, = uwbphy.receive(uwbphy.apply_channel(sent, impulse_response=response[first_tap:],
                                                     ep_n0=10, seed=seed))
        chips_s = sent_s + (float(row["first_path_index"]) - first_tap) / RATE_HZ
        results.setdefault(row["label"], []).append((frame, frame.rmarker_s - chips_s))
    return results


def print_flat(folder: Path) -> None:
    print_heading("Link", "Responses", "Ours after the chip's, ns: 10th percentile", "Median",
                  "90th percentile", "Over 10 ns and three deviations earlier", "`likely_blocked`")
    for label, pairs in frames_in_flat(folder).items():
        later_ns = np.array([later_s for _, later_s in pairs]) * 1e9
        deviations_ns = np.array([frame.rmarker_deviation_s for frame, _ in pairs]) * 1e9
        print_row([label, len(pairs),
                   *(f"{np.percentile(later_ns, share):+.2f}" for share in (10, 50, 90)),
                   np.sum(-later_ns > np.maximum(10, 3 * deviations_ns)),
                   f"{np.mean([frame.likely_blocked for frame, _ in pairs]):.0%}"])


def main() -> None:
    parts = ["paths", "models", "chains", "early"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=1000)
    parser.add_argument("--only", choices=parts, nargs="*", default=parts)
    parser.add_argument("--flat", type=Path, help="the folder with cirs.ci16 and cirs.csv")
    add_seed_flag(parser)
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    for part in arguments.only:
        getattr(Bench(arguments.frames, arguments.seed), part)()
    if arguments.flat:
        print_flat(arguments.flat)


if __name__ == "__main__":
    main()
