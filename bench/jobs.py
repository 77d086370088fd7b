"""Times `uwbphy rx --jobs N` beside one job, as whole processes and in one run.

    tools/with python3 bench/jobs.py [SECONDS OF AIR]

The recording has 16-bit samples at 998.4 MS/s, so it takes 4 GB a second, and must fit in the page
cache.
"""
import os
import sys
import tempfile
from pathlib import Path

from harness import print_heading, print_row, run_uwbphy

RATE_HZ = 998.4e6
FRAME_S = 121e-6


def speed_up(path: Path, jobs: int = 2, repeats: int = 3) -> float:
    """How many times as fast as one job so many are on a raw recording, each at its best."""
    runs = [run_uwbphy("rx", path, "--sample-rate", RATE_HZ, "--json", "--jobs", count)
            for count in (1, jobs) * repeats]
    if len({run.output for run in runs}) != 1:
        raise RuntimeError("the reports differ")
    return min(run.elapsed_s for run in runs[::2]) / min(run.elapsed_s for run in runs[1::2])


def main() -> None:
    frames = round(1000 * float(sys.argv[1] if sys.argv[1:] else 1))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "air.ci16")
        run_uwbphy("tx", "--random", 18, "--count", frames, "--frame-gap", 1e-3 - FRAME_S, "-o",
                   path, "--sample-rate", RATE_HZ, "--ppm", 17, "--ep-n0", -4)
        print_heading("Jobs", "× one job")
        for jobs in sorted({2, len(os.sched_getaffinity(0))} - {1}):
            print_row([jobs, f"{speed_up(path, jobs):.2f}"])


if __name__ == "__main__":
    main()
