"""Sends two frames on different 802.15.8 preambles at once, at equal power, to a receiver for each.

    tools/with python3 bench/networks.py [--trials N] [--seed N]

Every pair is tried once. Those that lost a frame get --trials more, and the worst of them ten times
as many afresh. Each trial has its own clocks and its own offset between the frames.
"""
import argparse
import itertools
import warnings

import numpy as np
from gnuradio import uwbphy

from harness import add_seed_flag, print_heading, print_row

Pair = tuple[int, int]
CLOCKS_PPM = (-19, -7, 4, 16)


class Networks:
    def __init__(self, count: int, ep_n0_db: float, latest_s: float, seed: int,
                 options: dict[str, object]) -> None:
        self._random = np.random.default_rng(seed)
        self._latest = round(latest_s * 998.4e6)
        self._payloads = {number: self._random.bytes(18) for number in range(1, count + 1)}
        self._frames = {
            (number, ppm): uwbphy.apply_channel(
                uwbphy.transmit(payload, 998.4e6, preamble_id=number, **options), ppm=ppm,
                seed=seed + number)
            for number, payload in self._payloads.items() for ppm in CLOCKS_PPM}
        self._size = max(map(len, self._frames.values())) + self._latest
        self._noise = uwbphy.apply_channel(np.zeros(4 * self._size), 998.4e6, ep_n0=ep_n0_db,
                                           seed=seed, **options)
        self._receivers = {number: uwbphy.StreamReceiver(998.4e6, start_sample=0, real=False,
                                                         preamble_id=number, **options)
                           for number in self._payloads}
        self.strangers = 0

    def lost(self, pair: Pair, trials: int) -> int:
        lost = 0
        for _ in range(trials):
            air = self._noise[self._random.integers(3 * self._size):][:self._size].copy()
            for number, ppm in zip(pair, self._random.permutation(CLOCKS_PPM)):
                frame = self._frames[number, ppm]
                air[self._random.integers(self._latest):][:len(frame)] += frame
            for number in pair:
                receiver = self._receivers[number]
                heard = [frame.psdu[:-2] for frame in receiver.push(air) + receiver.finish()
                         if frame.fcs_ok]
                lost += self._payloads[number] not in heard
                self.strangers += sum(payload != self._payloads[number] for payload in heard)
        return lost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--preambles", type=int, default=48, help="the most to pair")
    add_seed_flag(parser)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    print(f"Seed {arguments.seed}")
    print_heading("Preambles", "Ep/N0, dB", "Lost over all pairs", "Worst pair", "It loses",
                  "Others' frames delivered")
    cases: list[tuple[str, int, float, float, dict[str, object]]] = [
        ("48 of BPM, 16 MHz, 850 kb/s", 48, 5, 30e-6, {"prf": 16, "rate": 0.85, "sfd": 0}),
        ("The same", 48, -7, 30e-6, {"prf": 16, "rate": 0.85, "sfd": 0}),
        ("33 of OOK, 437 kb/s, 8 symbols", 33, 15, 100e-6, {"phy": "ook", "rate": 0.437, "psr": 8})]
    for name, count, ep_n0_db, latest_s, options in cases:
        count = min(count, arguments.preambles)
        networks = Networks(count, ep_n0_db, latest_s, arguments.seed, options)
        pairs = list(itertools.combinations(range(1, count + 1), 2))
        first = {pair: networks.lost(pair, 1) for pair in pairs}
        worst = max([pair for pair in pairs if first[pair]] or pairs[:1],
                    key=lambda pair: networks.lost(pair, arguments.trials))
        print_row([name, ep_n0_db, f"{sum(first.values())} of {2 * len(pairs)}",
                   f"{worst[0]} and {worst[1]}" if any(first.values()) else "none",
                   f"{networks.lost(worst, 10 * arguments.trials)} of {20 * arguments.trials}",
                   networks.strangers])


if __name__ == "__main__":
    main()
