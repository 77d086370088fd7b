"""Measures what the tuner costs: sensitivity against the same noise at the centre, and speed.

    tools/with python3 bench/tuning.py [--frames N] [--seed N]
"""
import argparse
import functools
import time
from typing import Any

import numpy as np
from gnuradio import uwbphy
from numpy.typing import NDArray

from harness import add_seed_flag, level_for, print_heading, print_row

Samples = NDArray[Any]
Options = dict[str, Any]

LOSS = 0.1
PAYLOAD = bytes(range(18))
# The name, options, rate and carrier's offset, whether samples are real, and a first level.
CASES: list[tuple[str, Options, float, float, bool, float]] = [
    ("BPRF, 490 MHz off at 2 GS/s", {}, 2e9, 490e6, False, -7.5),
    ("BPRF, real at 5 GS/s", {"channel": 9}, 5e9, 7987.2e6, True, -7.5),
    ("DS-UWB, 900 MHz off at 5 GS/s", {"phy": "dsuwb"}, 5e9, 900e6, False, -6.5),
    ("O-QPSK, 6 MHz off at 20 MS/s", {"phy": "oqpsk"}, 20e6, 6e6, False, -4)]
# The name, the rate, whether samples are real, and the options.
SPEEDS: list[tuple[str, float, bool, Options]] = [
    ("At the centre, 1996.8 MS/s", 1996.8e6, False, {"centre": 7987.2e6}),
    ("One channel, 1250 MS/s", 1250e6, False, {"offset": 200e6}),
    ("One channel, 1996.8 MS/s", 1996.8e6, False, {"offset": 499.2e6}),
    ("Three channels, 1996.8 MS/s", 1996.8e6, False, {"centre": 7987.2e6, "channels": "all"}),
    ("One channel, real, 25 GS/s", 25e9, True, {"channel": 9}),
    ("Twelve channels, real, 25 GS/s", 25e9, True, {"channels": "all"}),
    ("One O-QPSK channel, 56 MS/s", 56e6, False, {"phy": "oqpsk", "offset": 10e6})]


def noise(size: int, random: np.random.Generator) -> Samples:
    return random.standard_normal(2 * size, np.float32).view(np.complex64) * np.float32(0.5 ** 0.5)


def levels_db(options: Options, rate_hz: float, offset_hz: float, is_real: bool, first_db: float,
              frames: int, seed: int) -> list[float]:
    """Where LOSS of the frames are lost at the centre, and off it. In the channel, both have the
    same noise, so that few frames show a small difference."""
    sent = uwbphy.transmit(PAYLOAD, rate_hz, **options)
    unit = uwbphy.apply_channel(np.zeros(1 << 16), rate_hz, ep_n0=0, **options).std()
    sent = np.concatenate([np.zeros(len(sent) // 8, np.complex64), sent / unit])
    size = 1 << (len(sent) - 1).bit_length()
    mixer = np.exp(2j * np.pi * offset_hz / rate_hz * np.arange(len(sent))).astype(np.complex64)
    # A real recording holds only the noise on the channel's side of 0 Hz.
    place_hz = (offset_hz + rate_hz / 2) % rate_hz - rate_hz / 2
    side = np.fft.fftfreq(size, 1) * place_hz > 0

    @functools.cache
    def noise_of(frame: int) -> Samples:
        drawn = noise(size, np.random.default_rng([seed, frame]))
        drawn = np.fft.ifft(np.fft.fft(drawn) * side) if is_real else drawn
        return drawn[:len(sent)].astype(np.complex64)

    def loss_at(is_tuned: bool, ep_n0_db: float) -> float:
        signal = sent * mixer * np.float32(10 ** (ep_n0_db / 20))
        receiver = uwbphy.StreamReceiver(rate_hz, **options, offset=offset_hz if is_tuned else None)
        for frame in range(frames):
            wide = signal + noise_of(frame)
            receiver.push(wide * mixer.conj() if not is_tuned else wide.real if is_real else wide)
            receiver.finish()
        return 1 - receiver.counts().good_frames / frames

    return [level_for(functools.partial(loss_at, is_tuned), LOSS, first_db, 0.5)
            for is_tuned in (False, True)]


def speed_hz(rate_hz: float, is_real: bool, options: Options, seed: int) -> float:
    """On idle air in 16 bits, in processor time."""
    values = (1000 * noise(1 << 22, np.random.default_rng(seed)).view(np.float32)).astype(np.int16)
    receiver = uwbphy.StreamReceiver(rate_hz, real=is_real, **options)

    def seconds() -> float:
        started_s = time.process_time()
        receiver.push(values)
        return time.process_time() - started_s
    return len(values) / (1 if is_real else 2) / min(seconds() for _ in range(8))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=200)
    add_seed_flag(parser)
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    print_heading("Idle air", "MS/s")
    for name, rate_hz, is_real, options in SPEEDS:
        print_row([name, f"{speed_hz(rate_hz, is_real, options, arguments.seed) / 1e6:.0f}"])
    print_heading("Ep/N0 for 10 % lost, dB", "At the centre", "Tuned", "Loss")
    for name, options, rate_hz, offset_hz, is_real, first_db in CASES:
        centred_db, tuned_db = levels_db(options, rate_hz, offset_hz, is_real, first_db,
                                         arguments.frames, arguments.seed)
        print_row([name, f"{centred_db:.2f}", f"{tuned_db:.2f}", f"{tuned_db - centred_db:+.2f}"])


if __name__ == "__main__":
    main()
