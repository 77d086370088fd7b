"""Times `uwbphy rx` beside GNU Radio's corr_est_cc, on one core and in one run.

    tools/with python3 bench/speed.py

rx is timed as a whole process, start-up included, on 16-bit files in the page cache.
"""
import os
import tempfile
import time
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


def write_air(path: Path, rate_hz: float, frames: int, air_s: float, *flags: str) -> None:
    """Evenly spaced frames at Ep/N0 -4 dB; without any, they are sent far below the noise."""
    count = max(frames, 1)
    gap_s = (air_s - count * FRAME_S) / (count + 1)
    run_uwbphy("tx", "--random", 18, "--count", count, "--frame-gap", gap_s, "-o", path,
               "--sample-rate", rate_hz, "--ep-n0", -4 if frames else -60, "--ppm", 17, *flags)


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    cases: list[tuple[str, float, int, float, list[str]]] = [
        ("Noise", RATE_HZ, 0, 1.0, []),
        ("Noise with DC and a tone", RATE_HZ, 0, 1.0, ["--dc=20", "--tone=20"]),
        ("100 frames a second", RATE_HZ, 100, 1.0, []),
        ("1000 frames a second", RATE_HZ, 500, 0.5, []),
        ("Back-to-back frames", RATE_HZ, 2000, 0.25, []),
        ("Noise at 500 MS/s", 500e6, 0, 1.0, [])]
    print(run_uwbphy("--version").output.strip())
    baseline_hz = max(baseline_rate_hz() for _ in range(REPEATS))
    print_heading("Work", "Frames decoded", "MS/s", "× `corr_est_cc`", "Peak memory, MB")
    print_row(["`corr_est_cc`", "", f"{baseline_hz / 1e6:.0f}", 1, ""])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "air.ci16")
        for name, rate_hz, frames, air_s, flags in cases:
            write_air(path, rate_hz, frames, air_s, *flags)
            runs = [run_uwbphy("rx", path, "--sample-rate", rate_hz, "--json", "--good-only")
                    for _ in range(REPEATS)]
            speed_hz = path.stat().st_size / 4 / min(run.elapsed_s for run in runs)
            print_row([name, f"{len(runs[0].output.splitlines())} of {frames}",
                       f"{speed_hz / 1e6:.0f}", f"{speed_hz / baseline_hz:.1f}",
                       f"{max(run.peak_mb for run in runs):.0f}"])
            path.unlink()


if __name__ == "__main__":
    main()
