"""Repeats the M-BOK text's multipath studies: rake gain, and bit errors with and without equaliser.

    tools/with python3 bench/rake.py [--channels N] [--seed N] [--plots FOLDER]
"""
import argparse
import math
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import uwbphy
from matplotlib.figure import Figure
from numpy.typing import NDArray

from harness import add_seed_flag, print_heading, print_row

MODELS = ["cm1", "cm2", "cm3", "cm4"]
FINGERS = [1, 2, 4, 8, 16, 32, 64]
EB_N0S_DB = [6, 8, 10, 12, 14, 16]
# The name, the options, and the chips for each bit.
MODES: list[tuple[str, dict[str, Any], int]] = [
    ("2-BOK", {"bok": 2}, 24), ("16-BOK QPSK", {"bok": 16, "qpsk": True}, 3)]

HEADER = bytes(10)
HIGH_BAND: dict[str, Any] = {"phy": "mbok", "band": "high"}


def through(sent: NDArray[np.complex64], model: str, ep_n0_db: float,
            seed: int) -> NDArray[np.complex64]:
    return uwbphy.apply_channel(np.concatenate([np.zeros(9000), sent]), multipath=model,
                                ep_n0=ep_n0_db, ppm=seed % 101 - 50, seed=seed, **HIGH_BAND)


def gathered_db(model: str, seeds: range) -> list[float]:
    """The mean for each number of fingers, over the channels on which the headers decode."""
    sent = uwbphy.transmit(HEADER, **HIGH_BAND)
    airs = [through(sent, model, 20, seed) for seed in seeds]
    return [float(np.mean([frame.rake_db for air in airs
                           for frame in uwbphy.receive(air, fingers=fingers, **HIGH_BAND)]))
            for fingers in FINGERS]


def bit_error_rates(model: str, seeds: range) -> dict[str, list[float]]:
    """Without a code, in the frames whose headers decode."""
    payload = HEADER + np.random.default_rng(seeds[0]).bytes(1000)
    rates: dict[str, list[float]] = {}
    for mode, options, chips_per_bit in MODES:
        sent = uwbphy.transmit(payload, fec="none", **options, **HIGH_BAND)
        for eb_n0_db in EB_N0S_DB:
            airs = [through(sent, model, eb_n0_db - 10 * math.log10(chips_per_bit), seed)
                    for seed in seeds]
            for name, equaliser in (("with", "mmse"), ("without", "none")):
                errors = [(int.from_bytes(frame.psdu[:len(payload)]) ^ int.from_bytes(payload))
                          .bit_count() for air in airs
                          for frame in uwbphy.receive(air, equaliser=equaliser, **HIGH_BAND)]
                rates.setdefault(f"{mode}, {name} the equaliser", []).append(
                    float(np.mean(errors)) / (8 * (len(payload) - len(HEADER))))
    return rates


def rake_figure(gains_db: list[list[float]]) -> Figure:
    figure = Figure((7, 4.2), layout="constrained")
    axes = figure.subplots()
    for model, row in zip(MODELS, gains_db):
        axes.plot(FINGERS, np.subtract(row, row[0]), "o-", label=model.upper())
    axes.set(xscale="log", xlabel="fingers", ylabel="mean gain over one finger (dB)",
             title="Rake gain, M-BOK in the high band")
    axes.set_xticks(FINGERS, map(str, FINGERS))
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def equaliser_figure(results: list[dict[str, list[float]]]) -> Figure:
    figure = Figure((9, 6.2), layout="constrained")
    figure.suptitle("M-BOK without a code, in the high band")
    levels_db = np.linspace(EB_N0S_DB[0], EB_N0S_DB[-1])
    theory = [math.erfc(10 ** (level_db / 20)) / 2 for level_db in levels_db]
    for model, rates, axes in zip(MODELS, results, figure.subplots(2, 2).flat):
        for (name, row), style in zip(rates.items(), ("C0o-", "C0x:", "C1o-", "C1x:")):
            axes.plot(EB_N0S_DB, [rate or math.nan for rate in row], style, label=name)
        axes.plot(levels_db, theory, "k--", label="2-BOK in theory, no echoes")
        axes.set(yscale="log", ylim=(1e-6, 0.1), title=model.upper(), xlabel="Eb/N0 (dB)",
                 ylabel="bit error rate")
        axes.grid(alpha=0.3)
    figure.legend(*axes.get_legend_handles_labels(), loc="upper center", ncols=3,
                  bbox_to_anchor=(0.5, 0), frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--channels", type=int, default=100)
    add_seed_flag(parser)
    parser.add_argument("--plots", type=Path)
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    seeds = range(arguments.seed, arguments.seed + arguments.channels)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        gains_db = list(pool.map(lambda model: gathered_db(model, seeds), MODELS))
        results = list(pool.map(lambda model: bit_error_rates(model, seeds), MODELS))
    print_heading("Energy gathered, dB", *map(str, FINGERS))
    for model, row in zip(MODELS, gains_db):
        print_row([model.upper(), *(f"{gain_db:.1f}" for gain_db in row)])
    print_heading("Bit errors at Eb/N0", *(f"{level_db} dB" for level_db in EB_N0S_DB))
    for model, rates in zip(MODELS, results):
        for name, row in rates.items():
            print_row([f"{model.upper()}, {name}", *(f"{rate:.1e}" for rate in row)])
    if arguments.plots:
        rake_figure(gains_db).savefig(arguments.plots / "rake-gain.png", dpi=90)
        equaliser_figure(results).savefig(arguments.plots / "equaliser.png", dpi=90,
                                          bbox_inches="tight")


if __name__ == "__main__":
    main()
