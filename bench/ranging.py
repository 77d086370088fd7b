"""Measures times of arrival and two-way ranges.

    tools/with python3 bench/ranging.py [--frames N] [--seed N] [--flat FOLDER]
"""
import argparse
import csv
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from gnuradio import uwbphy
from gnuradio.uwbphy import _core
from numpy.typing import NDArray

from harness import CENTIMETRES_PER_S, add_seed_flag, print_heading, print_row

RATE_HZ = 998.4e6
Values = NDArray[np.float64]


def errors_cm(ep_n0_db: float, frames: int, seed: int, rate_hz: float = RATE_HZ,
              **options: object) -> Values:
    """Of the frames that were delivered."""
    run = _core.ErrorRateRun(_core.Settings({**options, "seed": seed}), rate_hz, 20, 40)
    return np.array(run.run(ep_n0_db, 0, frames).rmarker_errors_s) * CENTIMETRES_PER_S


def rms(values: Values) -> float:
    return float(np.sqrt(np.mean(values ** 2)))


def behind_an_echo(frames: int, seed: int) -> Values:
    """The direct path is 10 dB below an echo that comes 4 to 40 ns later, in any phase."""
    random = np.random.default_rng(seed)
    tap_rate_hz = 20e9
    errors = []
    for frame in range(frames):
        taps = np.zeros(round(random.uniform(4e-9, 40e-9) * tap_rate_hz) + 1, complex)
        taps[0], taps[-1] = 10 ** -0.5, np.exp(2j * np.pi * random.random())
        errors += list(errors_cm(5, 1, seed + frame, impulse_response=taps,
                                 response_rate=tap_rate_hz))
    return np.array(errors)


def times_of_arrival(frames: int, seed: int) -> None:
    print_heading("Case", "Ep/N0, dB", "Frames", "Mean, cm", "RMS, cm", "90 % within, cm")

    def row(name: str, ep_n0_db: float, errors: Values) -> None:
        print_row([name, ep_n0_db, len(errors), f"{errors.mean():+.2f}", f"{rms(errors):.2f}",
                   f"{np.percentile(np.abs(errors), 90):.2f}"])

    row("White noise", 0, errors_cm(0, frames, seed))
    row("The same with an STS", 0, errors_cm(0, frames, seed, sp=1))
    row("10 dB below an echo 4 to 40 ns later", 5, behind_an_echo(frames, seed))
    for pulse in ("rrc", "butterworth"):
        for ep_n0_db in (0, 10, 20, 30):
            row(f"500 MS/s, 400 MHz filter, `{pulse}`", ep_n0_db,
                errors_cm(ep_n0_db, frames // 2, seed, 500e6, pulse=pulse, bandwidth=400e6))


def channel_models(frames: int, seed: int) -> None:
    print_heading("Model", "Ep/N0, dB", "Delivered", "Median, cm", "90 % within, cm",
                  "Within 15 cm", "Over 15 cm early")
    cases = [(model, ep_n0_db) for model in range(1, 10) for ep_n0_db in (0, 20)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = pool.map(lambda case: errors_cm(case[1], frames, seed, multipath=f"4a-cm{case[0]}"),
                        cases)
        for (model, ep_n0_db), errors in zip(cases, runs):
            print_row([f"CM{model}", ep_n0_db, f"{len(errors) / frames:.1%}",
                       f"{np.median(errors):+.1f}", f"{np.percentile(np.abs(errors), 90):.0f}",
                       f"{np.mean(np.abs(errors) < 15):.0%}", f"{np.mean(errors < -15):.1%}"])


def exchanges(seed: int, longest_reply_ms: float) -> None:
    """At 5 dB, with clocks at +20 and -20 ppm, each way round."""
    print_heading("Method", "Reply, ms", "Final reply, ms", "Ranges", "RMS, cm", "Worst, cm",
                  "Stated deviation, cm")
    for method, reply_ms, final_ms in [("ds", 0.3, 0.3), ("ds", 0.3, 100), ("ds", 100, 0.3),
                                       ("ds", 100, 100), ("ss", 0.3, None), ("ss", 10, None)]:
        if max(reply_ms, final_ms or 0) > longest_reply_ms:
            continue
        errors, stated = [], []
        cases = [(distance_m, sign) for distance_m in (1, 10, 100) for sign in (1, -1)]
        for number, (distance_m, sign) in enumerate(cases):
            for found in uwbphy.simulate_ranging(
                    distance_m, 5, initiator_ppm=20 * sign, ppm=-20 * sign, ep_n0=5, method=method,
                    seed=seed + number, reply=reply_ms / 1e3,
                    final_reply=final_ms and final_ms / 1e3):
                if not found["failure"]:
                    errors.append(100 * (found["distance_m"] - distance_m))
                    stated.append(100 * found["deviation_m"])
        print_row([method, reply_ms, final_ms or "", f"{len(errors)} of {5 * len(cases)}",
                   f"{rms(np.array(errors)):.2f}", f"{np.abs(errors).max():.2f}",
                   f"{np.mean(stated):.2f}"])


def measured_responses(folder: Path) -> None:
    """A frame goes through each response at 10 dB. Before tap 650 they hold only noise."""
    first_tap = 650
    responses = np.fromfile(folder / "cirs.ci16", "<i2").astype(np.float32).view(np.complex64)
    with (folder / "cirs.csv").open() as file:
        rows = list(csv.DictReader(file))
    sent = uwbphy.transmit(bytes(range(18)))
    sent_s = uwbphy.receive(sent)[0].rmarker_s
    results: dict[str, list[tuple[float, bool]]] = {}
    for seed, (response, row) in enumerate(zip(responses.reshape(-1, 1016), rows)):
        frame, = uwbphy.receive(uwbphy.apply_channel(sent, impulse_response=response[first_tap:],
                                                     ep_n0=10, seed=seed))
        chips_s = sent_s + (float(row["first_path_index"]) - first_tap) / RATE_HZ
        results.setdefault(row["label"], []).append(((frame.rmarker_s - chips_s) * 1e9,
                                                     frame.likely_blocked))
    print_heading("Link", "Responses", "Ours after the chip's, ns: 10 %", "Median", "90 %",
                  "Within 1 ns of that median", "`likely_blocked`")
    for label, pairs in results.items():
        later_ns, blocked = np.array(pairs).T
        print_row([label, len(pairs), *(f"{np.percentile(later_ns, share):+.2f}"
                                        for share in (10, 50, 90)),
                   f"{np.mean(np.abs(later_ns - np.median(later_ns)) < 1):.0%}",
                   f"{blocked.mean():.0%}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=1000)
    parser.add_argument("--longest-reply-ms", type=float, default=100, help="long ones take long")
    add_seed_flag(parser)
    parser.add_argument("--flat", type=Path, help="the folder with cirs.ci16 and cirs.csv")
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    times_of_arrival(arguments.frames, arguments.seed)
    channel_models(arguments.frames // 2, arguments.seed)
    if arguments.flat:
        measured_responses(arguments.flat)
    exchanges(arguments.seed, arguments.longest_reply_ms)


if __name__ == "__main__":
    main()
