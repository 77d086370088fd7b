"""The longest frames, ten seconds of noise, and the memory that they take.

    tools/with python3 bench/limits.py
"""
import argparse
import json
import subprocess
import tempfile
from pathlib import Path

from harness import print_heading, print_row, run_uwbphy

RATE = ("--sample-rate", "998.4e6")
# With each mode, an Ep/N0 about 3 dB above what such a frame needs.
BPM_MODES = [(4, 0.11, -8), (4, 0.85, 1), (4, 1.7, 4), (4, 6.81, 12),
             (16, 0.11, -14), (16, 0.85, -5), (16, 6.81, 4), (16, 27.24, 12),
             (64, 0.11, -20), (64, 0.85, -11), (64, 6.81, -2), (64, 27.24, 4)]
MODES: list[tuple[str, int, list[object]]] = [
    *((f"BPM {prf} MHz, {rate} Mb/s", ep_n0_db,
       ["--prf", prf, "--code", 9 if prf == 64 else 3, "--rate", rate, "--psr", 4096,
        "--sfd", "long" if rate == 0.11 else 0]) for prf, rate, ep_n0_db in BPM_MODES),
    ("OOK 55 kb/s", 4, ["--phy", "ook", "--psr", 512])]


def longest_frames(path: Path, only: str) -> None:
    print_heading("Mode", "Ep/N0, dB", "Length, ms", "−40 ppm", "+40 ppm", "`tx`, MB", "`rx`, MB")
    for name, ep_n0_db, flags in (mode for mode in MODES if only in mode[0]):
        phy = [*flags, "--phr", "extended"]
        verdicts, sending_mb, receiving_mb = [], 0.0, 0.0
        for ppm in (-40, 40):
            sent = run_uwbphy("tx", *phy, *RATE, "--random", 1021, "--ppm", ppm, "--ep-n0",
                              ep_n0_db, "--seed", 100 + ppm, "-o", path, "--json")
            received = run_uwbphy("rx", path, *phy, *RATE, "--json")
            psdus = [json.loads(line)["psdu"] for line in received.output.splitlines()]
            verdicts.append("decodes" if psdus == [json.loads(sent.output)["psdu"]] else "LOST")
            sending_mb = max(sending_mb, sent.peak_mb)
            receiving_mb = max(receiving_mb, received.peak_mb)
        print_row([name, ep_n0_db, f"{path.stat().st_size / 8 / 998.4e3:.1f}", *verdicts,
                   f"{sending_mb:.0f}", f"{receiving_mb:.0f}"])


def noise_alone(duration_s: float) -> None:
    """Through a pipe. Its one frame lies 60 dB below the noise."""
    source = ["uwbphy", "tx", *RATE, "--random", "1", "--ep-n0", "-60", "--frame-gap",
              str(duration_s / 2), "--format", "ci16", "-o", "-"]
    with subprocess.Popen(source, stdout=subprocess.PIPE) as noise:
        run = run_uwbphy("rx", "-", *RATE, "--format", "ci16", stdin=noise.stdout)
    print(f"\nNoise: {run.output.splitlines()[0]} Peak memory {run.peak_mb:.0f} MB.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="the modes whose names hold this text")
    parser.add_argument("--noise-s", type=float, default=10)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        longest_frames(Path(folder, "frame.cf32"), arguments.only)
    noise_alone(arguments.noise_s)


if __name__ == "__main__":
    main()
