"""Measures MMS packets' gain and cost, and the narrowband link's sensitivity.

    tools/with python3 bench/mms.py [--packets N] [--seed N] [--plot FILE]

The packets are RSFs of code 27 with 64 repeats, hinted to ±250 ns and ±0.05 ppm.
"""
import argparse
import json
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from gnuradio import uwbphy
from gnuradio.uwbphy import _core
from matplotlib.figure import Figure

from harness import (CENTIMETRES_PER_S, add_seed_flag, level_for, print_heading, print_row,
                     run_uwbphy)

RATE_HZ = 998.4e6
PACKET: dict[str, object] = {"phy": "mms", "code": 27, "msr": 64}
FRAGMENTS = (1, 2, 4, 8, 16)


def errors_cm(fragments: int, ep_n0_db: float, packets: int, seed: int) -> list[float]:
    options = PACKET | {"rsf": fragments, "start-doubt": 250e-9, "ppm-doubt": 0.05, "seed": seed}

    def half(first: int) -> list[float]:
        run = _core.ErrorRateRun(_core.Settings(options), RATE_HZ, 20, 40)
        return run.run(ep_n0_db, first, packets // 2).rmarker_errors_s

    with ThreadPoolExecutor(2) as pool:
        return [error_s * CENTIMETRES_PER_S for part in pool.map(half, (0, packets // 2))
                for error_s in part]


def gain(packets: int, seed: int, picture: Path | None) -> None:
    def needed_db(fragments: int) -> float:
        def loss_at(ep_n0_db: float) -> float:
            errors = np.abs(errors_cm(fragments, ep_n0_db, packets, seed))
            return float(1 - np.sum(errors < 15) / packets)
        return level_for(loss_at, 0.1, round(-24 - 10 * np.log10(fragments)), 1)

    levels_db = np.array([needed_db(fragments) for fragments in FRAGMENTS])
    gains_db, ideal_db = levels_db[0] - levels_db, 10 * np.log10(FRAGMENTS)
    print_heading("Fragments", "Ep/N0 for 90 % within 15 cm, dB", "Gain, dB", "Ideal, dB")
    for fragments, *decibels in zip(FRAGMENTS, levels_db, gains_db, ideal_db):
        print_row([fragments, *(f"{value:.1f}" for value in decibels)])
    if picture:
        figure = Figure((5.5, 3.4), layout="constrained")
        axes = figure.subplots()
        axes.semilogx(FRAGMENTS, ideal_db, "--", color="grey", label="Ideal")
        axes.semilogx(FRAGMENTS, gains_db, "o-", label="Measured")
        axes.set_xticks(FRAGMENTS, map(str, FRAGMENTS))
        axes.set(xlabel="Fragments", ylabel="Gain over one fragment (dB)")
        axes.minorticks_off()
        axes.grid(alpha=0.3)
        axes.legend()
        figure.savefig(picture, dpi=110)


def cost(path: Path) -> None:
    """One packet of 16 fragments at -32 dB, from a file in the page cache; the best of five."""
    def best_s(work: Callable[[], object]) -> float:
        times_s = []
        for _ in range(5):
            started_s = time.perf_counter()
            work()
            times_s.append(time.perf_counter() - started_s)
        return min(times_s)

    flags = [f"--{name}={value}" for name, value in PACKET.items()] + ["--rsf=16", "--json",
                                                                       "--sample-rate=998.4M"]
    sent = json.loads(run_uwbphy("tx", *flags, "--ep-n0=-32", "--ppm=12", "-o", path).output)
    start_s, ppm = sent["rmarker_s"] + 200e-9, 12.04
    words = ["rx", path, *flags, f"--start-hint={start_s}", f"--ppm-hint={ppm}"]
    run = run_uwbphy(*words)
    assert abs(json.loads(run.output)["rmarker_s"] - sent["rmarker_s"]) < 1e-9
    reading_s = best_s(lambda: np.fromfile(path, np.complex64))
    calling_s = best_s(lambda: uwbphy.receive_file(path, RATE_HZ, phy="mms", code=27, rsf=16,
                                                   start_hint=start_s, ppm_hint=ppm))
    print_heading("Work", "ms", "× `numpy.fromfile`", "Peak memory, MB")
    for name, work_s, peak_mb in [
            (f"`numpy.fromfile`, {path.stat().st_size / 1e6:.0f} MB", reading_s, ""),
            ("`receive_file`", calling_s, ""),
            ("`uwbphy rx`, start-up included", best_s(lambda: run_uwbphy(*words)),
             f"{run.peak_mb:.0f}")]:
        print_row([name, f"{work_s * 1e3:.0f}", f"{work_s / reading_s:.1f}", peak_mb])


def narrowband(frames: int, seed: int) -> None:
    run = _core.ErrorRateRun(_core.Settings({"phy": "oqpsk", "seed": seed}), 4e6, 20, 40)
    ours_db = level_for(lambda level: run.run(level, 0, frames).lost / frames, 0.01, -3, 0.5)
    ideal_db = level_for(lambda level: run.run_ideal(level, 0, frames).lost / frames, 0.01, -3, 0.5)
    print(f"\nO-QPSK loses 1 % at {ours_db:.2f} dB, and the ideal receiver at {ideal_db:.2f} dB.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packets", type=int, default=1000)
    add_seed_flag(parser)
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    with tempfile.TemporaryDirectory() as folder:
        cost(Path(folder, "packet.cf32"))
    narrowband(10 * arguments.packets, arguments.seed)
    errors = np.array(errors_cm(16, -32, arguments.packets, arguments.seed))
    print(f"\n16 fragments at -32 dB: {np.sum(np.abs(errors) < 15)} of {arguments.packets} within "
          f"15 cm; {np.sqrt(np.mean(errors ** 2)):.1f} cm RMS over the {len(errors)} delivered.")
    gain(arguments.packets // 4, arguments.seed, arguments.plot)


if __name__ == "__main__":
    main()
