"""The blind scan and overlapping frames: how much they find, and what a scan costs."""
import argparse
import json
import random
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import uwbphy
from harness import add_seed_flag, level_for, print_heading, print_row, run_uwbphy
from numpy.typing import NDArray

RATE_HZ = 998.4e6
Samples = NDArray[np.complex64]


def random_settings(draw: random.Random) -> dict[str, Any]:
    """A combination that 802.15.4a, 4z, 4ab or 802.15.8 lists."""
    kind = draw.choice(["4a", "4z", "hprf", "802.15.8"])
    options: dict[str, Any] = {"phy": "bpm", "fcs": draw.choice(["16", "32"])}
    if kind in ("4z", "hprf"):
        options |= {"sp": draw.randrange(4), "sfd": draw.choice("01234"),
                    "psr": draw.choice([16, 24, 32, 48, 64, 96, 128, 256])}
        if options["sp"]:
            options |= {"sts_segments": draw.randint(1, 4),
                        "sts_length": draw.choice([16, 32, 64, 128, 256])}
    if kind == "4z":
        return options | {"code": draw.randint(9, 24), "prf": 64, "rate": 6.81,
                          "fast_phr": draw.random() < 0.5}
    if kind == "hprf":
        options |= {"phy": "hprf", "code": draw.randint(25, 32), "phr": "standard",
                    "rate": draw.choice([6.81, 27.24, 1.95, 7.8, 31.2, 62.4, 124.8])}
        if options["rate"] not in (6.81, 27.24) and draw.random() < 0.5:
            options |= {"phr": "dynamic", "fec": draw.choice(["k7", "ldpc"])}
        return options | ({"sts_gap": draw.randrange(128)} if options["sp"] == 2 else {})
    if kind == "4a":
        code = draw.randint(1, 24)
        options |= {"code": code, "prf": draw.choice([4, 16]) if code <= 8 else 64,
                    "psr": draw.choice([16, 64, 64, 128, 1024])}
    else:
        options |= {"preamble_id": draw.randint(1, 48), "prf": draw.choice([16, 64]),
                    "psr": draw.choice([64, 128, 256, 512, 1024])}
    rate = draw.choice([0.11, 0.85, 6.81, 1.7 if options["prf"] == 4 else 27.24])
    return options | {"rate": rate, "sp": 0, "phr": draw.choice(["standard", "extended"]),
                      "sfd": draw.choice(["long", "dw64"] if rate == 0.11
                                         else ["0", "dw8", "dw16"])}


def is_named(options: dict[str, Any], payload: bytes, frame: dict[str, Any]) -> bool:
    """Preambles 28 and 45 of 802.15.8 are the HRP codes 6 and 9."""
    twin = {(28, 16): 6, (45, 64): 9}.get((options.get("preamble_id", 0), options.get("prf", 0)))
    wanted = options | ({"preamble_id": None, "code": twin} if twin else {})
    if options["sp"] == 3:
        wanted = {name: value for name, value in wanted.items()
                  if name not in ("fcs", "rate", "prf", "phr", "fec", "fast_phr")}
    elif not (frame["fcs_ok"] and frame["psdu"].startswith(payload.hex())):
        return False
    return all(frame.get(name) == value for name, value in wanted.items())


def through_air(payload: bytes, draw: random.Random, ep_n0_db: float, most_ppm: float = 40,
                **options: Any) -> Samples:
    """Without noise, on a scale on which that has a power of 1."""
    sent = uwbphy.transmit(payload, RATE_HZ, frame_gap=1e-6, **options)
    chips = uwbphy.chips(payload, **options)
    pulses = float(np.count_nonzero(chips))
    if "preamble_id" in options:  # Ep/N0 counts the data's pulses, and all fields have one power
        pulses = len(chips) * options["prf"] / 512
    gain = np.sqrt(10 ** (ep_n0_db / 10) * pulses / np.vdot(sent, sent).real)
    heard = uwbphy.apply_channel(sent, RATE_HZ, ppm=draw.uniform(-most_ppm, most_ppm))
    return np.asarray(heard * gain * np.exp(2j * np.pi * draw.random()), np.complex64)


def with_noise(samples: Samples, draw: random.Random) -> Samples:
    pairs = np.random.default_rng(draw.getrandbits(32)).standard_normal(
        2 * len(samples), np.float32)
    return samples + pairs.view(np.complex64) * np.float32(np.sqrt(0.5))


def as_integers(samples: Samples) -> bytes:
    return bytes(np.round(samples.view(np.float32) * 500).astype("<i2").data)


def after_gap(samples: Samples, gap_samples: int) -> Samples:
    return np.concatenate([np.zeros(gap_samples, np.complex64), samples])


def random_frames(frames: int, draw: random.Random, folder: Path) -> None:
    sent, position = [], 0
    path = folder / "random.ci16"
    with path.open("wb") as file:
        for _ in range(frames):
            options = random_settings(draw)
            payload = draw.randbytes(draw.randint(4, 20 if options["rate"] < 0.2 else 100))
            samples = after_gap(through_air(payload, draw, 8, **options),
                                draw.randint(10_000, 100_000))
            file.write(as_integers(with_noise(samples, draw)))
            sent.append((options, payload, position, position := position + len(samples)))
    run = run_uwbphy("scan", path, "--sample-rate", RATE_HZ, "--json")
    found = [json.loads(line) for line in run.output.splitlines()]
    named = 0
    for options, payload, first, end in sent:
        own = [frame for frame in found if first <= frame["rmarker_sample"] < end]
        if any(is_named(options, payload, frame) for frame in own):
            named += 1
        else:
            print("missed:", first, end, options, own, file=sys.stderr)
    print_heading("Random frames at 8 dB", "Decoded and named", "Reports", "Peak memory, MB")
    print_row([frames, named, len(found), f"{run.peak_mb:.0f}"])


def sensitivity(frames: int, draw: random.Random) -> None:
    def loss_at(ep_n0_db: float, blind: bool, sp: int) -> float:
        receiver = uwbphy.StreamReceiver(RATE_HZ, blind=blind, sp=sp)
        payloads = [draw.randbytes(18) for _ in range(frames)]
        found = []
        for payload in payloads:
            samples = through_air(payload, draw, ep_n0_db, sp=sp)
            found += receiver.push(with_noise(after_gap(samples, draw.randint(20_000, 80_000)),
                                              draw))
        good = {frame.psdu[:-2] for frame in found + receiver.finish() if frame.fcs_ok}
        return len(set(payloads) - good) / frames

    print_heading("Ep/N0 for 1 % lost, dB", "rx", "scan", "Difference")
    for sp in (0, 1):
        told, blind = (level_for(lambda level: loss_at(level, flag, sp), 0.01, -7, 0.5)
                       for flag in (False, True))
        print_row([f"BPRF, `--sp {sp}`", f"{told:.1f}", f"{blind:.1f}", f"{blind - told:.1f}"])


def overlaps(pairs: int, draw: random.Random) -> None:
    def both_share(blind: bool, other_code: int, most_apart_s: float, most_ppm: float) -> str:
        both = 0
        for _ in range(pairs):
            payloads = [draw.randbytes(18) for _ in range(2)]
            mixed = np.zeros(240_000, np.complex64)
            for payload, level_db, code in zip(payloads, (5, 15), (9, other_code)):
                samples = through_air(payload, draw, level_db, most_ppm, code=code)
                first = 30_000 + int(draw.uniform(0, most_apart_s) * RATE_HZ)
                mixed[first:first + len(samples)] += samples
            found = uwbphy.receive(with_noise(mixed, draw), RATE_HZ, blind=blind)
            both += {frame.psdu[:-2] for frame in found if frame.fcs_ok} == set(payloads)
        return f"{100 * both / pairs:.1f} %"

    print_heading("Both frames of a pair", "rx, one code", "scan, one code", "scan, two codes")
    for title, apart_s, ppm in (("Within 1 µs, clocks within 20 ppm", 1e-6, 20),
                                ("Within 1 µs, one clock", 1e-6, 0),
                                ("Within 60 µs, clocks within 20 ppm", 60e-6, 20),
                                ("Within 60 µs, one clock", 60e-6, 0)):
        print_row([title, *(both_share(blind, code, apart_s, ppm)
                            for blind, code in ((False, 9), (True, 9), (True, 10)))])


def noise(seconds: float, draw: random.Random) -> None:
    """The one frame that `tx` needs lies 60 dB under the noise."""
    raw = ["--format=ci16", f"--sample-rate={RATE_HZ}"]
    with subprocess.Popen(["uwbphy", "tx", "--random=1", "--ep-n0=-60", "-o", "-", *raw,
                           f"--frame-gap={seconds / 2}", f"--seed={draw.getrandbits(32)}"],
                          stdout=subprocess.PIPE) as source:
        print("\n" + run_uwbphy("scan", "-", *raw, stdin=source.stdout).output, flush=True)


def speed(duration_ms: int, draw: random.Random, folder: Path) -> None:
    print_heading(f"{duration_ms} ms, BPRF frames at 0 dB", "rx, s", "scan, s", "Ratio",
                  "Frames of each", "scan, MB")
    path = folder / "sparse.ci16"
    for frames_per_s in (0, 100, 1000):
        with path.open("wb") as file:
            for millisecond in range(duration_ms):
                samples = np.zeros(998_400, np.complex64)
                if millisecond * frames_per_s % 1000 < frames_per_s:
                    frame = through_air(draw.randbytes(18), draw, 0, 20)
                    first = draw.randrange(800_000)
                    samples[first:first + len(frame)] = frame
                file.write(as_integers(with_noise(samples, draw)))
        told, blind = (min((run_uwbphy(command, path, "--sample-rate", RATE_HZ, "--json")
                            for _ in range(3)), key=lambda run: run.elapsed_s)
                       for command in ("rx", "scan"))
        print_row([f"{frames_per_s} a second", f"{told.elapsed_s:.2f}", f"{blind.elapsed_s:.2f}",
                   f"{blind.elapsed_s / told.elapsed_s:.1f}",
                   ", ".join(str(run.output.count('"fcs_ok": true')) for run in (told, blind)),
                   f"{blind.peak_mb:.0f}"])


def main() -> None:
    parts = ("random", "sensitivity", "overlaps", "noise", "speed")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    parser.add_argument("--frames", type=int, default=500, help="for each figure")
    parser.add_argument("--noise-s", type=float, default=10)
    parser.add_argument("--timed-ms", type=int, default=500)
    add_seed_flag(parser)
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    warnings.simplefilter("ignore")  # codes on channels that do not list them
    with tempfile.TemporaryDirectory() as folder:
        runs: dict[str, Callable[[random.Random], None]] = {
            "random": lambda draw: random_frames(arguments.frames, draw, Path(folder)),
            "sensitivity": lambda draw: sensitivity(2 * arguments.frames, draw),
            "overlaps": lambda draw: overlaps(arguments.frames, draw),
            "noise": lambda draw: noise(arguments.noise_s, draw),
            "speed": lambda draw: speed(arguments.timed_ms, draw, Path(folder))}
        for part in arguments.only:
            runs[part](random.Random(arguments.seed))


if __name__ == "__main__":
    main()
