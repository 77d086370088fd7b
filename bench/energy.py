"""Measures the energy detector beside one that is told the timing, and the coherent receiver.

    tools/with python3 bench/energy.py [--frames N] [--seed N] [--plot FILE]
"""
import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from gnuradio.uwbphy import _core, plots
from gnuradio.uwbphy.error_rate import Point, Trial, measure, waterfall_db
from matplotlib.figure import Figure

from harness import add_seed_flag, level_for, print_heading, print_row

LOSS = 0.01
# The name, the options, and the share of --frames.
MODES: list[tuple[str, dict[str, object], float]] = [
    ("OOK 55 kb/s", {"phy": "ook", "psr": 32}, 0.2),
    ("OOK 437 kb/s", {"phy": "ook", "psr": 8, "rate": 0.437}, 0.5),
    ("BPM 850 kb/s", {"sfd": 0, "rate": 0.85}, 1), ("BPM 6.81 Mb/s", {"sfd": 0}, 1)]
CURVES = [("coherent", plots.INK, "o-"), ("energy", "#e08a00", "o-"),
          ("energy, told the timing", plots.MARK, "s--")]


def curve(trial: Trial, first_db: float, frames: int) -> tuple[float, list[Point]]:
    points = {}

    def loss_at(ep_n0_db: float) -> float:
        points[ep_n0_db] = measure(trial, ep_n0_db, frames, most_lost=15)
        return points[ep_n0_db].rate

    return level_for(loss_at, LOSS, first_db, 0.5), [points[level] for level in sorted(points)]


def curves(options: dict[str, object], frames: int) -> list[tuple[float, list[Point]]]:
    coherent, energy = (_core.ErrorRateRun(_core.Settings(options | {"detector": detector}),
                                           998.4e6, 20, 40) for detector in ("coherent", "energy"))
    first_db = waterfall_db(energy.run_ideal)
    return [curve(coherent.run, waterfall_db(coherent.run_ideal), frames),
            curve(energy.run, first_db, frames), curve(energy.run_ideal, first_db, 2 * frames)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=1000)
    add_seed_flag(parser)
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    print_heading("Ep/N0 for 1 % lost, dB", *(name.capitalize() for name, *_ in CURVES), "Gap")
    figure = Figure((10, 6.5), layout="constrained")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(lambda mode: curves(mode[1] | {"seed": arguments.seed},
                                               round(mode[2] * arguments.frames)), MODES)
        for (name, *_), result, axes in zip(MODES, results, figure.subplots(2, 2).flat):
            print_row([name, *(f"{level_db:.1f}" for level_db, _ in result),
                       f"{result[1][0] - result[2][0]:.1f}"])
            for (_, points), style in zip(result, CURVES):
                plots.draw_curve(axes, points, *style)
            axes.set(yscale="log", title=name, xlabel="Ep/N0 (dB)", ylabel="packet error rate")
            axes.grid(alpha=0.3)
    figure.legend(*axes.get_legend_handles_labels(), loc="upper center", ncols=3,
                  bbox_to_anchor=(0.5, 0), frameon=False)
    if arguments.plot:
        figure.savefig(arguments.plot, dpi=90, bbox_inches="tight")


if __name__ == "__main__":
    main()
