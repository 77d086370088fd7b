"""What the benchmarks share."""
import argparse
import math
import os
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import IO

CENTIMETRES_PER_S = 2.99792458e10


@dataclass
class Run:
    output: str
    elapsed_s: float
    peak_mb: float


def run_uwbphy(*words: object, stdin: IO[bytes] | None = None) -> Run:
    """Runs the installed command to its end, and measures the whole process."""
    # GNU time starts it afresh; a child of this process would inherit this one's peak memory.
    started_s = time.perf_counter()
    result = subprocess.run(["time", "--format=%M", "uwbphy", *map(str, words)], stdin=stdin,
                            capture_output=True, text=True, check=True)
    peak_kib = int(result.stderr.split()[-1])
    return Run(result.stdout, time.perf_counter() - started_s, peak_kib * 1024 / 1e6)


def add_seed_flag(parser: argparse.ArgumentParser) -> None:
    """By default every run has a seed of its own."""
    parser.add_argument("--seed", type=int, default=int.from_bytes(os.urandom(3), "little"))


def print_row(cells: Sequence[object]) -> None:
    """One row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*titles: str) -> None:
    print()
    print_row(titles)
    print("|" + "---|" * len(titles))


def level_for(loss_at: Callable[[float], float], loss: float, low_db: float,
              step_db: float) -> float:
    """Steps up from a level that loses more, and interpolates the loss's logarithm."""
    while (higher := loss_at(low_db)) <= loss:
        low_db -= 2 * step_db
    while (lower := loss_at(low_db + step_db)) > loss:
        low_db, higher = low_db + step_db, lower
    return low_db + step_db * math.log(higher / loss) / math.log(higher / max(lower, loss / 20))
