"""Counts the frames that are lost in each multipath model, from a weak signal to a very strong one.

    tools/with python3 bench/multipath.py --channels 2000

Each frame has 20 octets at 6.81 Mb/s, a channel of its own and a start of its own. All levels use
the same channels, so a count that rises with the level shows a fault of the receiver.
"""
import argparse

import numpy as np
from gnuradio import uwbphy

from harness import add_seed_flag, print_heading, print_row

LEVELS_DB = (5, 20, 40)
STRIDE_SAMPLES = 56_000  # of the search


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--channels", type=int, default=200)
    parser.add_argument("--only", default="", help="the models whose names hold this text")
    add_seed_flag(parser)
    arguments = parser.parse_args()
    random = np.random.default_rng(arguments.seed)
    models, = (option.choices for option in uwbphy.option_table() if option.name == "multipath")
    print(f"Seed {arguments.seed}")
    print_heading("Model", *(f"Lost at {level} dB" for level in LEVELS_DB))
    for model in (name for name in models if name != "none" and arguments.only in name):
        lost = dict.fromkeys(LEVELS_DB, 0)
        for _ in range(arguments.channels):
            sent = np.pad(uwbphy.transmit(random.bytes(18)),
                          (int(random.integers(STRIDE_SAMPLES)) + 2000, 0))
            faded = uwbphy.apply_channel(sent, multipath=model, ppm=random.uniform(-20, 20),
                                         seed=int(random.integers(2 ** 32)))
            for level in LEVELS_DB:
                frames = uwbphy.receive(uwbphy.apply_channel(faded, ep_n0=level,
                                                             seed=int(random.integers(2 ** 32))))
                lost[level] += not any(frame.fcs_ok for frame in frames)
        print_row([model, *lost.values()])


if __name__ == "__main__":
    main()
