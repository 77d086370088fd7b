"""Measures how many frames are lost, with clocks within 40 ppm and unknown arrival times.

    tools/with python3 bench/sensitivity.py [--frames N] [--seed N] [--responses cirs.ci16]

Each case is run at its target, and again a decibel below to show the margin.
"""
import argparse
import math
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from gnuradio.uwbphy import _core
from gnuradio.uwbphy.error_rate import measure

from harness import CENTIMETRES_PER_S, add_seed_flag, print_heading, print_row


@dataclass
class Case:
    name: str
    ep_n0_db: float
    options: dict[str, object] = field(default_factory=dict)
    rate_hz: float = 998.4e6
    octets: int = 20
    effort: float = 1  # of --frames; slow frames take long to simulate


def cases(responses: str | None) -> list[Case]:
    x410: dict[str, object] = {"bandwidth": 400e6, "bits": 16}
    hprf: dict[str, object] = {"phy": "hprf"}
    ldpc = hprf | {"phr": "dynamic", "fec": "ldpc"}
    fastest = ldpc | {"rate": 124.8}
    measured = [Case("Channels measured in a flat", -4,
                     {"impulse-response": responses, "response-taps": 1016})]
    return [
        Case("White noise", -5.5),
        Case("737.28 MS/s", -5.3, rate_hz=737.28e6),
        Case("1250 MS/s", -5.3, rate_hz=1250e6),
        Case("491.52 MS/s, 400 MHz filter, 16 bits", -4, x410, 491.52e6),
        Case("500 MS/s, 400 MHz filter, 16 bits", -4, x410, 500e6),
        Case("CM1", -4.5, {"multipath": "cm1"}),
        *(measured if responses else []),
        Case("CM3", -3.5, {"multipath": "cm3"}),
        Case("850 kb/s, 256 symbols, `dw16`", -13, {"rate": 0.85, "psr": 256, "sfd": "dw16"},
             effort=0.5),
        Case("DC 20 dB over the noise", -5.5, {"dc": 20}),
        Case("A tone 20 dB over the noise", -5.5, {"tone": 20}),
        Case("27.24 Mb/s", 0.5, {"rate": 27.24}, effort=0.5),
        Case("16 MHz PRF", 0.5, {"code": 3}, effort=0.5),
        Case("110 kb/s, 1024 symbols, `dw64`", -22.5, {"rate": 0.11, "psr": 1024, "sfd": "dw64"},
             effort=0.1),
        Case("27.24 Mb/s, CM3", 2.5, {"rate": 27.24, "multipath": "cm3"}, effort=0.25),
        Case("HPRF 6.81 Mb/s", -8.5, hprf),
        Case("HPRF 7.8 Mb/s, K = 7", -8.1, hprf | {"rate": 7.8}, effort=2),
        Case("7.8 Mb/s, LDPC, 121 octets", -9.4, ldpc | {"rate": 7.8}, octets=121, effort=0.5),
        Case("124.8 Mb/s, LDPC, 4095 octets", 0, fastest, octets=4095, effort=0.25),
        Case("124.8 Mb/s, LDPC, 1000 octets, CM1", 6, fastest | {"multipath": "cm1"}, octets=1000,
             effort=0.25),
        Case("1.95 Mb/s, LDPC, 256 symbols", -17, ldpc | {"rate": 1.95, "psr": 256}, effort=0.25),
        Case("OOK 55 kb/s, 32 symbols", 3, {"phy": "ook", "psr": 32}, effort=0.1),
        Case("OOK 437 kb/s, 8 symbols", 12, {"phy": "ook", "psr": 8, "rate": 0.437}, effort=0.25),
    ]


def run_case(case: Case, frames: int, seed: int) -> list[object]:
    settings = _core.Settings(case.options | {"seed": seed})
    run = _core.ErrorRateRun(settings, case.rate_hz, case.octets, 40)
    frames = math.ceil(frames * case.effort)
    point, below = (measure(run.run, case.ep_n0_db - step, frames) for step in (0, 1))
    ideal = measure(run.run_ideal, case.ep_n0_db - 1, frames * (1 if "fec" in case.options else 5))
    delivered = max(point.sent - point.lost, 1)
    rmarker_cm = math.sqrt(point.rmarker_squared_error_s2 / delivered) * CENTIMETRES_PER_S
    return [case.name, case.ep_n0_db, f"{point.lost} of {point.sent}",
            f"{point.interval()[1]:.2%}", f"{below.rate:.2%}", f"{ideal.rate:.2%}",
            point.wrong + below.wrong, f"{point.ep_n0_sum_db / delivered - case.ep_n0_db:+.2f}",
            "" if "impulse-response" in case.options else f"{rmarker_cm:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=4000)
    add_seed_flag(parser)
    parser.add_argument("--responses", help="DW1000 responses of 1016 taps each")
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    print_heading("Case", "Ep/N0, dB", "Lost", "95 % bound", "Lost 1 dB lower", "Ideal there",
                  "False frames", "`ep_n0_db` bias", "RMARKER, cm RMS")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for row in pool.map(lambda case: run_case(case, arguments.frames, arguments.seed),
                            cases(arguments.responses)):
            print_row(row)


if __name__ == "__main__":
    main()
