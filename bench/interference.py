"""Frames lost on real air: under Wi-Fi, impulses, other senders and the faults of real chips.

    tools/with python3 bench/interference.py [--frames N] [--alone-s S] [--plot FILE]

The allowances and the levels are this project's targets.
"""
import argparse
import itertools
from collections.abc import Iterable
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from gnuradio import uwbphy
from gnuradio.uwbphy import _core, plots
from gnuradio.uwbphy.error_rate import Point, measure
from matplotlib.figure import Figure

from harness import CENTIMETRES_PER_S, add_seed_flag, level_for, print_heading, print_row

RATE_HZ = 998.4e6
Options = dict[str, Any]


@dataclass
class Receiver:
    name: str
    options: Options = field(default_factory=dict)
    more_db: float = 0  # that it is allowed over the first
    rate_hz: float = RATE_HZ


BPRF = Receiver("BPRF")
SCAN = Receiver("`scan`", {"blind": True}, 1)
RECEIVERS = [BPRF, Receiver("HPRF, LDPC", {"phy": "hprf", "phr": "dynamic", "fec": "ldpc",
                                           "rate": 7.8}),
             SCAN, Receiver("491.52 MS/s", {"bandwidth": 400e6}, 3, 491.52e6)]
STEADY = [(width, inr_db) for width in (20, 40, 80, 160, 320) for inr_db in (10, 30, 40)]
STARTS_S = (20e-6, 50e-6, 68e-6, 100e-6)  # in SYNC, the SFD and the STS; one more is in the data
LOW_DB = -3  # 3 dB above the sensitivity
OTHER_AIR: list[tuple[str, float, list[Options]]] = [
    ("Impulses, INR 43", LOW_DB, [{"impulses": 43}]),
    ("A hopper, INR 20", LOW_DB, [{"hopper": 20}]),
    ("A chirp, INR 20", LOW_DB, [{"chirp": 20}]),
    ("DC 30 dB over the noise, wandering at 10 kHz", LOW_DB, [{"dc": 30, "dc-wander": 10e3}]),
    *((f"Another code over the preamble, {level_db} dB stronger", 15,
       [{"other-senders": f"code={code},level={level_db},start=-60e-6:60e-6,duty=0.01"}
        for code in (10, 11, 12)]) for level_db in (0, 10, 20)),
    ("The same code, as strong", 15, [{"other-senders": "start=-60e-6:60e-6,duty=0.01"}]),
    ("A drift of 100 kHz/ms", LOW_DB, [{"drift": 100e6}, {"drift": -100e6}]),
    ("A pull of 10 rad that settles in 10 µs", 15, [{"pull": 10}, {"pull": -10}]),
    ("Phase noise of −72 dBc/Hz to 1 MHz", 15, [{"phase-noise": -72, "phase-noise-width": 1e6}]),
    ("Fields from −12 to +6 dB", 15,
     [{"field-levels": f"sts={sts_db},phr={data_db},data={data_db}"}
      for sts_db in (-12, -3, 6) for data_db in (-12, 6)]),
    ("`--environment office`", 5, [{"environment": "office"}]),
    ("`--environment factory`", 5, [{"environment": "factory"}])]
ALONE: list[Options] = [
    {"wifi": 40, "wifi-width": 20}, {"wifi": 30, "wifi-width": 160},
    {"wifi": 10, "wifi-width": 320}, {"wifi": 30, "wifi-width": 80, "wifi-duty": 0.5},
    {"wifi": 40, "wifi-width": 320, "wifi-duty": 0.5}, {"wifi": 20, "wifi-duty": 0.2},
    {"impulses": 43}, {"hopper": 20}, {"chirp": 20}, {"dc": 30, "dc-wander": 10e3}]


def trials(receiver: Receiver, air: Options, seed: int) -> _core.ErrorRateRun:
    options = {"channel": 5, "sp": 1, "seed": seed, **receiver.options, **air}
    return _core.ErrorRateRun(_core.Settings(options), receiver.rate_hz, 20, 20)


def run(receiver: Receiver, airs: list[Options], ep_n0_db: float, frames: int, seed: int) -> Point:
    """The frames are shared among the airs."""
    point = Point(ep_n0_db)
    for index, air in enumerate(airs):
        point.add(measure(trials(receiver, air, seed + index).run, ep_n0_db,
                          -(-frames // len(airs))))
    return point


def run_steady(receiver: Receiver, width: int, inr_db: int, frames: int, seed: int) -> Point:
    """At the level where the ideal receiver loses 5 %, plus the allowance."""
    air = {"wifi": inr_db, "wifi-width": width}
    ideal = trials(receiver, air, seed).run_ideal
    ideal_db = level_for(lambda level_db: measure(ideal, level_db, 10 * frames, 60).rate, 0.05,
                         -14, 0.5)
    allowance_db = (3 if inr_db == 40 else 2) + receiver.more_db
    return run(receiver, [air], round(ideal_db + allowance_db, 1), frames, seed)


def lost_cell(point: Point) -> str:
    failed = f", {point.sts_failed} STS failed" if point.sts_failed else ""
    return f"{point.rate:.1%} at {point.ep_n0_db:g} dB{failed}".replace("-", "−")


def print_wifi(pool: Executor, frames: int, seed: int) -> list[Point]:
    rows = [(f"{width} MHz, INR {inr_db}, steady",
             [pool.submit(run_steady, each, width, inr_db, frames, seed) for each in RECEIVERS])
            for width, inr_db in STEADY]
    for width in (80, 160):
        air = {"wifi": 30, "wifi-width": width}
        starts = [{**air, "wifi-start": start_s} for start_s in (*STARTS_S, 150e-6)]
        for name, airs, level_db in (("from mid-frame", starts, 5),
                                     ("half of the time", [{**air, "wifi-duty": 0.5}], 3)):
            rows.append((f"{width} MHz, INR 30, {name}",
                         [pool.submit(run, each, airs, level_db + each.more_db, frames, seed)
                          for each in RECEIVERS]))
    print_heading("Wi-Fi", *(each.name for each in RECEIVERS))
    for name, jobs in rows:
        print_row([name, *(lost_cell(job.result()) for job in jobs)])
    return [job.result() for _, jobs in rows for job in jobs]


def print_other_air(pool: Executor, frames: int, seed: int) -> list[Point]:
    rows = [(name, [pool.submit(run, each, airs, level_db + each.more_db, frames, seed)
                    for each in (BPRF, SCAN)]) for name, level_db, airs in OTHER_AIR]
    print_heading("Air", "`rx`", "`scan`", "RMARKER error of `rx`, cm RMS")
    for name, jobs in rows:
        told = jobs[0].result()
        error_s = (told.rmarker_squared_error_s2 / max(told.sent - told.lost, 1)) ** 0.5
        print_row([name, *(lost_cell(job.result()) for job in jobs),
                   f"{error_s * CENTIMETRES_PER_S:.1f}"])
    return [job.result() for _, jobs in rows for job in jobs]


def reports_in(air: Options, duration_s: float, seed: int) -> int:
    channel = _core.SimulatedChannel(_core.Settings({"ep-n0": 0, "seed": seed, **air}), RATE_HZ)
    receiver = uwbphy.StreamReceiver(RATE_HZ, blind=True)
    silence = np.zeros(min(1 << 18, round(duration_s * RATE_HZ)), np.complex64)
    pieces = range(round(duration_s * RATE_HZ / len(silence)))
    return sum(len(receiver.push(channel.push(silence))) for _ in pieces) + len(receiver.finish())


def curve(options: Options, is_ideal: bool, levels: Iterable[float], frames: int,
          seed: int) -> list[Point]:
    runs = (trials(BPRF, {**options, "wifi": inr_db}, seed) for inr_db in levels)
    return [measure(each.run_ideal if is_ideal else each.run, -3, frames, 50) for each in runs]


def draw(pool: Executor, path: str, frames: int, seed: int) -> None:
    levels = [-5, 0, 1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 28, 30, 32, 34, 36, 38, 40, 42, 45]
    curves: list[tuple[str, str, str, Options, bool]] = [
        ("without whitening", plots.MARK, "o-", {"keep-interference": True}, False),
        ("this receiver", plots.INK, "o-", {}, False),
        ("ideal receiver", "grey", "s--", {}, True)]
    jobs = [pool.submit(curve, options, is_ideal, levels, frames, seed)
            for *_, options, is_ideal in curves]
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    for (label, colour, style, *_), job in zip(curves, jobs):
        axes.plot(levels, [100 * point.rate for point in job.result()], style, color=colour,
                  markersize=4, label=label)
    axes.set(xlabel="INR of the Wi-Fi (dB)", ylabel="frames lost (%)")
    axes.set_title("BPRF at an Ep/N0 of −3 dB, under 160 MHz of steady Wi-Fi", loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(loc="center")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=200)
    parser.add_argument("--alone-s", type=float, default=10,
                        help="how much interference without frames to scan")
    parser.add_argument("--only", choices=["wifi", "other", "alone", "plot"], nargs="+")
    parser.add_argument("--plot", metavar="FILE")
    add_seed_flag(parser)
    arguments = parser.parse_args()
    frames, seed = arguments.frames, arguments.seed
    parts = arguments.only or ["wifi", "other", "alone", "plot"]
    print(f"Seed {seed}")
    with ProcessPoolExecutor() as pool:
        points = print_wifi(pool, frames, seed) if "wifi" in parts else []
        points += print_other_air(pool, frames, seed) if "other" in parts else []
        print(f"\nOf {sum(point.sent for point in points)} frames, "
              f"{sum(point.sts_failed for point in points)} had an STS that failed; "
              f"{sum(point.wrong for point in points)} reports were of frames that were not sent.")
        if "alone" in parts:
            counts = pool.map(reports_in, ALONE, itertools.repeat(arguments.alone_s / len(ALONE)),
                              itertools.count(seed))
            print(f"A scan of {arguments.alone_s:g} s of interference alone gave {sum(counts)} "
                  "reports.")
        if arguments.plot and "plot" in parts:
            draw(pool, arguments.plot, frames, seed)


if __name__ == "__main__":
    main()
