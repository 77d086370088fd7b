"""Fits the odds of NLOS in lib/sync/toa/line_of_sight.cc, and counts how often the flag is set.

    tools/with python3 bench/nlos.py [--channels N]

The fit sees only the channel models, and gives both classes the same weight. In the NLOS class,
half of that goes to a direct path that is weak but still there, as behind a person or a wall.
"""
import argparse
from typing import Any

import numpy as np
from gnuradio import uwbphy
from scipy import optimize, special

from harness import add_seed_flag, print_heading, print_row

LOS = ["none", "cm1", "4a-cm1", "4a-cm3", "4a-cm5", "4a-cm7"]
BLOCKED = "a direct path 8 to 20 dB under an echo"
NLOS = ["cm2", "cm3", "cm4", "4a-cm2", "4a-cm4", "4a-cm6", "4a-cm8", "4a-cm9"]


def frames_in(model: str, channels: int, random: np.random.Generator) -> list[uwbphy.Frame]:
    """From 0 to 20 dB, and a third of them behind a filter of 400 MHz."""
    sent = uwbphy.transmit(b"")
    frames = []
    for number in range(channels):
        air: dict[str, Any] = {"multipath": model}
        if model == BLOCKED:
            taps = np.zeros(round(10 ** random.uniform(0.6, 1.6)), complex)
            taps[0], taps[-1] = 10 ** random.uniform(-1, -0.4), 1j
            air = {"impulse_response": taps}
        frames += uwbphy.receive(uwbphy.apply_channel(
            sent, ep_n0=random.uniform(0, 20), seed=int(random.integers(1 << 30)),
            bandwidth=None if number % 3 else 400e6, **air))
    return frames


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--channels", type=int, default=500)
    add_seed_flag(parser)
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    random = np.random.default_rng(arguments.seed)
    print_heading("Model", "Line of sight", "`likely_blocked`")
    rows = []
    for model in [*LOS, *NLOS, BLOCKED]:
        frames = frames_in(model, arguments.channels, random)
        print_row([model, "yes" if model in LOS else "no",
                   f"{np.mean([frame.likely_blocked for frame in frames]):.0%}"])
        weight = -1 / len(LOS) if model in LOS else 0.5 / (len(NLOS) if model in NLOS else 1)
        rows += [(weight, 1, frame.first_path_db, frame.first_path_peak_db,
                  np.log1p(frame.rise_time_s * 1e9), np.log1p(frame.delay_spread_s * 1e9))
                 for frame in frames]
    weights, features = np.array(rows)[:, 0], np.array(rows)[:, 1:]
    fit = optimize.minimize(lambda factors: -np.abs(weights) @ special.log_expit(
        np.sign(weights) * (features @ factors)), np.zeros(5))
    print("\nThe constant, and the factors of both shares, the rise time and the delay spread:",
          *fit.x.round(3))


if __name__ == "__main__":
    main()
