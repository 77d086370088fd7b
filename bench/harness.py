"""What the benchmarks share."""
import os
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO


@dataclass
class Run:
    output: str
    elapsed_s: float
    peak_mb: float


def run_uwbphy(*words: object, stdin: IO[bytes] | None = None) -> Run:
    """Runs the installed command to its end, and measures the whole process."""
    started_s = time.perf_counter()
    with subprocess.Popen(["uwbphy", *map(str, words)], stdin=stdin, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, text=True) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError(f"uwbphy {words} failed")
    return Run(output, time.perf_counter() - started_s, usage.ru_maxrss * 1024 / 1e6)


def print_row(cells: Sequence[object]) -> None:
    """One row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*titles: str) -> None:
    print()
    print_row(titles)
    print("|" + "---|" * len(titles))
