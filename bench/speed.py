"""Times `uwbphy rx` beside GNU Radio's corr_est_cc, on one core and in one run.

    tools/with python3 bench/speed.py [START OF A ROW'S NAME...]

rx is timed as a whole process, start-up included, on 16-bit files in the page cache.
"""
import os
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from gnuradio import blocks, digital, gr, uwbphy

from harness import print_heading, print_row, run_uwbphy

RATE_HZ = 998.4e6
REPEATS = 3
FRAME_S = 121e-6


def baseline_rate_hz() -> float:
    """corr_est_cc with the preamble symbol at two samples a chip, fed from memory."""
    symbol = np.zeros(1016, np.complex64)
    symbol[::2] = uwbphy.chips(b"")[:508]
    noise = uwbphy.apply_channel(np.zeros(1 << 20), ep_n0=0)
    samples = 100_000_000
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(noise, True), blocks.head(gr.sizeof_gr_complex, samples),
                  digital.corr_est_cc(symbol, 2, 0, 0.9999, digital.THRESHOLD_ABSOLUTE),
                  blocks.null_sink(gr.sizeof_gr_complex))
    started_s = time.perf_counter()
    graph.run()
    return samples / (time.perf_counter() - started_s)


@dataclass
class Case:
    """Evenly spaced frames; without any, one is sent far below the noise."""
    name: str
    frames: int
    gap_s: float
    rate_hz: float = RATE_HZ
    ep_n0_db: float = -4
    octets: int = 18
    phy: tuple[str, ...] = ()
    channel: tuple[str, ...] = ()


CASES = [Case("Noise", 0, 0.25), Case("Noise with DC and a tone", 0, 0.25,
                                      channel=("--dc=20", "--tone=20")),
         Case("100 frames a second", 50, 10e-3 - FRAME_S),
         Case("1000 frames a second", 500, 1e-3 - FRAME_S), Case("Back-to-back frames", 2000, 4e-6),
         Case("Noise at 500 MS/s", 0, 0.5, 500e6),
         Case("OOK 55 kb/s, back to back", 100, 20e-6, ep_n0_db=3, phy=("--phy=ook", "--psr=32")),
         Case("OOK 437 kb/s, back to back", 400, 20e-6, ep_n0_db=12,
              phy=("--profile=802.15.8-ook-fast",)),
         Case("DS-UWB 110 Mb/s, back to back", 1000, 1e-6, 2626e6, -3, 1030, ("--phy=dsuwb",)),
         Case("DS-UWB, noise", 0, 0.1, 2626e6, phy=("--phy=dsuwb",))]


def write_air(path: Path, case: Case) -> None:
    run_uwbphy("tx", "--random", case.octets, "--count", max(case.frames, 1), "--frame-gap",
               case.gap_s, "-o", path, "--sample-rate", case.rate_hz, "--ppm", 17, "--ep-n0",
               case.ep_n0_db if case.frames else -60, *case.phy, *case.channel)


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(run_uwbphy("--version").output.strip())
    baseline_hz = max(baseline_rate_hz() for _ in range(REPEATS))
    print_heading("Work", "Frames decoded", "MS/s", "× `corr_est_cc`", "Peak memory, MB")
    print_row(["`corr_est_cc`", "", f"{baseline_hz / 1e6:.0f}", 1, ""])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "air.ci16")
        for case in (case for case in CASES if case.name.startswith(tuple(sys.argv[1:]) or "")):
            write_air(path, case)
            runs = [run_uwbphy("rx", path, "--sample-rate", case.rate_hz, "--json", "--good-only",
                               *case.phy) for _ in range(REPEATS)]
            speed_hz = path.stat().st_size / 4 / min(run.elapsed_s for run in runs)
            print_row([case.name, f"{len(runs[0].output.splitlines())} of {case.frames}",
                       f"{speed_hz / 1e6:.0f}", f"{speed_hz / baseline_hz:.1f}",
                       f"{max(run.peak_mb for run in runs):.0f}"])
            path.unlink()


if __name__ == "__main__":
    main()
