"""Counts the frames that a receiver makes up from other PHYs' frames and from cut ones.

    tools/with python3 bench/false_frames.py --frames 1000

Each whole frame goes to the MMS receiver, which has no FCS to refuse it with. Then it is cut at a
random place and goes to its own receiver, where a good frame is false if its payload was not sent.
"""
import argparse
import warnings
from typing import Any

import numpy as np
from gnuradio import uwbphy
from numpy.typing import NDArray

from harness import add_seed_flag, print_heading, print_row

Samples = NDArray[np.complex64]

HRP_RATE_HZ = 998.4e6
# The sample rate, the Ep/N0 from which the frames decode, and the options of both sides.
KINDS: dict[str, tuple[float, float, dict[str, Any]]] = {
    "BPM": (HRP_RATE_HZ, 0, {}),
    "BPM, energy detector": (HRP_RATE_HZ, 14, {"sfd": 0}),
    "HPRF": (HRP_RATE_HZ, 0, {"phy": "hprf"}),
    "OOK": (HRP_RATE_HZ, 17, {"phy": "ook", "psr": 8, "rate": 0.437}),
    "O-QPSK": (4e6, 3, {"phy": "oqpsk"}),
    "DS-UWB": (2626e6, 3, {"phy": "dsuwb"}),
    "M-BOK": (2730e6, 3, {"phy": "mbok"})}


def count_false_frames(name: str, frames: int, random: np.random.Generator) -> tuple[int, int]:
    """The MMS packets, and the good frames with a wrong payload."""
    rate_hz, lowest_db, options = KINDS[name]
    wide_rate_hz = max(rate_hz, HRP_RATE_HZ)
    listening = options | ({"detector": "energy"} if "energy" in name else {})

    def on_air(samples: Samples, rate_hz: float) -> Samples:
        return uwbphy.apply_channel(np.pad(samples, (int(random.integers(20_000, 40_000)), 60_000)),
                                    rate_hz, phy=options.get("phy", "bpm"),
                                    ep_n0=lowest_db + random.uniform(0, 20),
                                    seed=int(random.integers(2 ** 32)))

    packets = made_up = 0
    for _ in range(frames):
        payload = random.bytes(12)
        sent = uwbphy.transmit(payload, wide_rate_hz, frame_gap=0, **options)
        packets += len(uwbphy.receive(on_air(sent, wide_rate_hz), wide_rate_hz, phy="mms"))
        sent = uwbphy.transmit(payload, rate_hz, frame_gap=0, **options)
        cut = on_air(sent[:random.integers(1, len(sent))], rate_hz)
        made_up += sum(bool(frame.fcs_ok) and not frame.psdu.startswith(payload)
                       for frame in uwbphy.receive(cut, rate_hz, **listening))
    return packets, made_up


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--frames", type=int, default=100)
    add_seed_flag(parser)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    random = np.random.default_rng(arguments.seed)
    print(f"Seed {arguments.seed}")
    print_heading("Sent", "MMS packets from whole frames", "False good frames from cut ones")
    for name in KINDS:
        print_row([name, *count_false_frames(name, arguments.frames, random)])


if __name__ == "__main__":
    main()
