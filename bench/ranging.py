"""Measures two-way ranges between simulated radios.

    tools/with python3 bench/ranging.py [--seed N]
"""
import argparse

import numpy as np
from gnuradio import uwbphy

from harness import add_seed_flag, print_heading, print_row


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
                   f"{np.sqrt(np.mean(np.square(errors))):.2f}", f"{np.abs(errors).max():.2f}",
                   f"{np.mean(stated):.2f}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--longest-reply-ms", type=float, default=100, help="long ones take long")
    add_seed_flag(parser)
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    exchanges(arguments.seed, arguments.longest_reply_ms)


if __name__ == "__main__":
    main()
