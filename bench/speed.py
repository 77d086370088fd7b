"""Times each kernel, decoder and whole receiver beside its peer and its limit, in one run.

    tools/test && tools/with python3 bench/speed.py --write docs/speed.md

All but the jobs run on one core. Commands are timed as whole processes, start-up included, on
files of up to 8 GB that must fit in the page cache. A machine's speed drifts, so a receiver and
its peer take turns, and the turn with the median ratio is given.
"""
import argparse
import contextlib
import io
import json
import math
import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from gnuradio import blocks, digital, gr, uwbphy
from gnuradio.uwbphy import _core
from numpy.typing import NDArray

from harness import Run, print_heading, print_row, run_uwbphy

RATE_HZ = 998.4e6
TURNS = 5
FRAME_S = 121e-6
PROGRAMS = Path(shutil.which("uwbphy") or "").resolve().parents[2] / "bench"
MARKS = ("<!-- bench/speed.py writes from here -->\n", "<!-- to here -->\n")


def baseline_rate_hz(samples: int) -> float:
    """corr_est_cc with the preamble symbol at two samples a chip, fed from memory."""
    symbol = np.zeros(1016, np.complex64)
    symbol[::2] = uwbphy.chips(b"")[:508]
    noise = uwbphy.apply_channel(np.zeros(1 << 20), ep_n0=0)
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
    target: str = ""
    rate_hz: float = RATE_HZ
    ep_n0_db: float = -4
    octets: int = 18
    phy: tuple[str, ...] = ()
    channel: tuple[str, ...] = ()
    format: str = "ci16"
    is_real_air: bool = False
    command: tuple[str, ...] = ("rx",)
    jobs: int = 1
    in_block: bool = False
    offset_hz: float = 0


REAL = Case("Real air", 1000, 1e-3, "15", ep_n0_db=10, is_real_air=True,
            command=("rx", "--sp=auto"))
SCAN = replace(REAL, name="Real air, `scan`", frames=500, target="8", command=("scan",))
IDLE = Case("Idle air", 0, 0.5)
CASES = [REAL, replace(REAL, name="Real air, `--jobs 2`", frames=2000, target="26", jobs=2),
         replace(REAL, name="Real air at 491.52 MS/s, through the block with two jobs", target="10",
                 rate_hz=491.52e6, jobs=2, in_block=True),
         replace(REAL, name="Real air, with Wi-Fi half of the time", frames=500, target="6",
                 channel=("--wifi=20", "--wifi-duty=0.5")),
         SCAN,
         Case("Clean air", 1000, 1e-3 - FRAME_S, "23"), IDLE,
         Case("Clean air, on a channel off the centre", 250, 1e-3 - FRAME_S, "10", 1996.8e6,
              offset_hz=499.2e6),
         Case("Idle air, on a channel off the centre", 0, 0.25, "", 1996.8e6, offset_hz=499.2e6),
         Case("Back-to-back BPRF frames", 4000, 4e-6, "5"),
         Case("`receiver` block at 500 MS/s", 1000, 1e-3 - FRAME_S, "10", 500e6, in_block=True),
         Case("Clean air, in 8 bits", 500, 1e-3 - FRAME_S, format="ci8"),
         Case("HPRF with LDPC, 1000 a second", 300, 0.9e-3, "15", ep_n0_db=-8,
              phy=("--phy=hprf", "--phr=dynamic", "--fec=ldpc")),
         Case("MMS, 8 fragments a packet", 20, 2e-3, "8", ep_n0_db=-5,
              phy=("--phy=mms", "--rsf=8")),
         Case("OOK 55 kb/s, back to back", 100, 20e-6, "5", ep_n0_db=3,
              phy=("--phy=ook", "--psr=32")),
         Case("OOK 437 kb/s, back to back", 400, 20e-6, "5", ep_n0_db=12,
              phy=("--profile=802.15.8-ook-fast",)),
         Case("O-QPSK at 4 MS/s, back to back", 3000, 640e-6, "", 4e6, 3, phy=("--phy=oqpsk",)),
         Case("DS-UWB 110 Mb/s, back to back", 500, 1e-6, "1", 2626e6, -3, 1030, ("--phy=dsuwb",)),
         Case("M-BOK 114 Mb/s, back to back", 500, 1e-6, "", 2730e6, 0, 1030,
              ("--profile=mbok-low-114",))]


@contextlib.contextmanager
def on_one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    yield
    os.sched_setaffinity(0, cores)


def best_rates(program: str, counter: str, *words: str) -> dict[str, float]:
    """Millions a second, by name, from one of the C++ benchmarks."""
    output = subprocess.check_output([PROGRAMS / program, "--benchmark_format=json", *words])
    return {row["run_name"].split("/min_time")[0]: row[counter] / 1e6
            for row in json.loads(output)["benchmarks"] if row.get("aggregate_name") == "max"}


def time_kernels() -> None:
    rates = best_rates("bench-kernels", "samples")
    print_heading("Kernel", "MS/s", "× scalar twin", "× VOLK", "Share of copying")
    for name in (name.removesuffix("/ours") for name in rates if name.endswith("/ours")):
        ours, volk = rates[f"{name}/ours"], rates.get(f"{name}/volk")
        print_row([name, f"{ours:.0f}", f"{ours / rates[name + '/scalar']:.1f}",
                   f"{ours / volk:.1f}" if volk else "", f"{ours / rates['copy/limit']:.2f}"])


def time_decoders() -> None:
    rates = best_rates("bench-decoders", "bits", "--benchmark_filter=decoder")
    gr_fec = "gr-fec K = 7", "gr_fec_cc_decoder"
    print_heading("Decoder", "Information, Mb/s", "Peer", "× peer")
    for title, name, (peer_title, peer) in (
            ("K = 7, Eb/N0 4.5 dB", "our_k7_decoder", gr_fec),
            ("LDPC 1944, 2.5 dB", "our_ldpc_decoder", gr_fec), ("K = 3", "our_k3_decoder", gr_fec),
            ("K = 4", "our_k4_decoder", gr_fec), ("K = 6", "our_k6_decoder", gr_fec),
            ("RS(63,55), clean", "our_rs_decoder/0", ("libfec", "libfec_rs_decoder/0")),
            ("RS(63,55), three errors", "our_rs_decoder/3", ("libfec", "libfec_rs_decoder/3"))):
        print_row([title, f"{rates[name]:.0f}", peer_title, f"{rates[name] / rates[peer]:.1f}"])


def write_real_air(path: Path, case: Case) -> None:
    """Each frame has an STS and its own CM3 channel, and begins anywhere in the first half of its
    `gap_s`. The radio adds noise, DC and a spur."""
    generator = np.random.default_rng()
    faults = dict(flag.removeprefix("--").split("=") for flag in case.channel)
    radio = _core.SimulatedChannel(_core.Settings(
        {"ep-n0": case.ep_n0_db, "dc": -10, "tone": -13, "bits": 16, **faults}), case.rate_hz)
    with path.open("wb") as file:
        for seed in generator.integers(1 << 30, size=case.frames).tolist():
            frame = uwbphy.apply_channel(
                uwbphy.transmit(generator.bytes(case.octets), case.rate_hz, sp=1), case.rate_hz,
                multipath="cm3", ppm=17, seed=seed)
            slot = np.zeros(round(case.gap_s * case.rate_hz), np.complex64)
            slot[seed % (len(slot) // 2):][:len(frame)] = frame
            file.write(as_16_bits(radio.push(slot)))
        file.write(as_16_bits(radio.finish()))


def as_16_bits(samples: NDArray[np.complex64]) -> bytes:
    return (samples.view(np.float32) * 32767).astype("<i2").tobytes()


def shift_in_place(path: Path, cycles_per_sample: float) -> None:
    """The shift must make whole cycles in 2²⁰ samples."""
    turns = np.exp(2j * np.pi * cycles_per_sample * np.arange(1 << 20)).astype(np.complex64)
    values = np.memmap(path, "<i2")
    for first in range(0, len(values), 2 * len(turns)):
        piece = values[first:first + 2 * len(turns)]
        samples = piece.astype(np.float32).view(np.complex64)
        piece[:] = np.rint((samples * turns[:len(samples)]).view(np.float32))


def write_air(path: Path, case: Case) -> None:
    if case.is_real_air:
        write_real_air(path, case)
    else:
        run_uwbphy("tx", "--random", case.octets, "--count", max(case.frames, 1), "--frame-gap",
                   case.gap_s, "-o", path, "--sample-rate", case.rate_hz, "--ppm", 17, "--ep-n0",
                   case.ep_n0_db if case.frames else -60, *case.phy, *case.channel)
    if case.offset_hz:
        shift_in_place(path, case.offset_hz / case.rate_hz)
    os.sync()  # or the disk would compete


def receive(path: Path, case: Case, *words: str) -> Run:
    return run_uwbphy(*case.command, path, "--sample-rate", case.rate_hz, "--json", "--good-only",
                      "--jobs", case.jobs, *case.phy, *words,
                      *[f"--offset={case.offset_hz}"] * bool(case.offset_hz))


def through_block(path: Path, case: Case) -> tuple[int, float]:
    """The good frames, and the seconds that the flowgraph ran."""
    graph = gr.top_block()
    receiver = uwbphy.receiver(case.rate_hz, case.format, jobs=case.jobs,
                               sp="auto" if case.is_real_air else 0)
    graph.connect(blocks.file_source(4, str(path)), receiver)
    started_s = time.perf_counter()
    graph.run()
    return receiver.counts().good_frames, time.perf_counter() - started_s


@dataclass
class Turn:
    frames: int
    elapsed_s: float
    peak_mb: float | None
    baseline_hz: float


def take_turn(path: Path, case: Case, baseline_samples: int) -> Turn:
    with on_one_core():
        baseline_hz = baseline_rate_hz(baseline_samples)
    with on_one_core() if case.jobs == 1 else contextlib.nullcontext():
        if case.in_block:
            return Turn(*through_block(path, case), None, baseline_hz)
        run = receive(path, case)
    return Turn(len(run.output.splitlines()), run.elapsed_s, run.peak_mb, baseline_hz)


def ratio_row(title: str, ratios: list[float], target: str) -> list[str]:
    return [title, f"{statistics.median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}",
            target]


def jobs_rows(path: Path) -> list[list[str]]:
    gains, net_gains = [], []
    for _ in range(TURNS):
        with on_one_core():
            start_s = receive(path, REAL, "--end-sample=1").elapsed_s
            alone = receive(path, REAL)
        shared = receive(path, REAL, "--jobs=2")
        if shared.output != alone.output:
            raise RuntimeError("two jobs gave other reports than one")
        gains.append(alone.elapsed_s / shared.elapsed_s)
        net_gains.append((alone.elapsed_s - start_s) / (shared.elapsed_s - start_s))
    return [ratio_row("`--jobs 2` on two cores, over one job", gains, ""),
            ratio_row("The same without the command's start", net_gains, "1.8")]


def length_rows(path: Path, case: Case) -> list[list[str]]:
    tenth = path.with_stem("tenth")
    with path.open("rb") as whole:
        tenth.write_bytes(whole.read(path.stat().st_size // 40 * 4))
    os.sync()
    with on_one_core():
        pairs = [(receive(path, case), receive(tenth, case)) for _ in range(TURNS)]
    return [ratio_row(f"Time of `{case.command[0]}` for a recording 10 times as long",
                      [long.elapsed_s / short.elapsed_s for long, short in pairs], "11 or less"),
            ratio_row("Memory for it",
                      [long.peak_mb / short.peak_mb for long, short in pairs], "1")]


def reading_row(path: Path, case: Case) -> list[str]:
    with on_one_core():
        shares = [float(subprocess.check_output([PROGRAMS / "bench-reading", path]).split()[0])
                  / receive(path, case).elapsed_s for _ in range(TURNS)]
    return ratio_row(f"Speed on {case.name.lower()}, over just reading and adding it", shares, "")


def time_receivers(cases: list[Case], share: float, folder: Path) -> None:
    print_heading("Receiver", "Frames", "MS/s", "× `corr_est_cc`", "Range", "Target", "× the air",
                  "MB")
    ratios = []
    for whole in cases:
        case = (replace(whole, frames=math.ceil(whole.frames * share)) if whole.frames
                else replace(whole, gap_s=whole.gap_s * share))
        path = folder / f"air.{case.format}"
        write_air(path, case)
        receive(path, case)  # the first reading of a new file is slow
        samples = path.stat().st_size / (2 if case.format == "ci8" else 4)
        turns = sorted((take_turn(path, case, round(3e7 * share))
                        for _ in range(TURNS)), key=lambda turn: -turn.elapsed_s * turn.baseline_hz)
        gains = [samples / turn.elapsed_s / turn.baseline_hz for turn in turns]
        median = turns[TURNS // 2]
        speed_hz = samples / median.elapsed_s
        print_row([case.name, f"{median.frames} of {case.frames}", f"{speed_hz / 1e6:.0f}",
                   f"{gains[TURNS // 2]:.1f}", f"{gains[0]:.1f} to {gains[-1]:.1f}", case.target,
                   f"{speed_hz / case.rate_hz:.2f}",
                   f"{median.peak_mb:.0f}" if median.peak_mb else ""])
        ratios += jobs_rows(path) if case.jobs > 1 and not case.in_block else []
        ratios += length_rows(path, case) if whole in (REAL, SCAN) else []
        ratios += [reading_row(path, case)] if whole in (REAL, IDLE) else []
        path.unlink()
    print_heading("Ratio", "Median", "Range", "Target")
    for row in ratios:
        print_row(row)


def measure(only: tuple[str, ...], share: float) -> None:
    print(run_uwbphy("--version").output.strip())
    with on_one_core():
        for name, part in (("Kernel", time_kernels), ("Decoder", time_decoders)):
            if name.startswith(only):
                part()
    if cases := [case for case in CASES if case.name.startswith(only)]:
        with tempfile.TemporaryDirectory() as folder:
            time_receivers(cases, share, Path(folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", default=[""],
                        help="Kernel, Decoder, or the start of a receiver's row; all by default")
    parser.add_argument("--write", type=Path, metavar="PAGE", help="put the tables into this page")
    parser.add_argument("--share", type=float, default=1, help="of each recording's usual length")
    arguments = parser.parse_args()
    if not arguments.write:
        return measure(tuple(arguments.only), arguments.share)
    with contextlib.redirect_stdout(io.StringIO()) as tables:
        measure(tuple(arguments.only), arguments.share)
    print(tables.getvalue())
    arguments.write.write_text(re.sub(
        f"(?s){MARKS[0]}.*{MARKS[1]}", lambda _: f"{MARKS[0]}{tables.getvalue()}\n{MARKS[1]}",
        arguments.write.read_text()))


if __name__ == "__main__":
    main()
