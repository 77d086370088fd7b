"""How well `uwbphy check` measures clocks, on the tests' NumPy transmitter."""
import argparse
import importlib
import sys
import warnings
from pathlib import Path

import numpy as np
from gnuradio import uwbphy

from harness import add_seed_flag, print_heading, print_row

EP_N0_DB = (50, 30, 20, 10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=20, help="single frames for each figure")
    add_seed_flag(parser)
    arguments = parser.parse_args()
    sys.path.append(str(Path(__file__).resolve().parents[1] / "tests/python"))
    other = importlib.import_module("numpy_transmitter")
    random = np.random.default_rng(arguments.seed)
    warnings.simplefilter("ignore")
    print_heading("PHY", "MS/s", *(f"{level} dB" for level in EP_N0_DB))
    for name, phy in other.PHYS.items():
        cells = []
        for ep_n0_db in EP_N0_DB:
            errors_ppm = []
            for ppm in random.uniform(-20, 20, arguments.trials):
                samples = other.send(phy, ppm=ppm, ep_n0_db=ep_n0_db, seed=random.integers(2 ** 31))
                report = uwbphy.check(samples, phy.rate_hz, **phy.options)
                values = [report[rule].value for rule in ("carrier_offset", "chip_clock_offset")]
                errors_ppm.append(np.abs(np.array(values, float) - ppm))
            cells.append("{:.3f}; {:.3f}".format(*np.max(errors_ppm, axis=0)))
        print_row([name, f"{phy.rate_hz / 1e6:g}", *cells])


if __name__ == "__main__":
    main()
