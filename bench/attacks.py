"""Tries the published ways of shortening a distance without the key, on our own receiver.

    tools/with python3 bench/attacks.py [--frames N] [--sweep-frames N]

A frame that carries only an STS goes to a receiver with a secret key. The attacker sends a copy of
its preamble early, and pulses of its own over the STS. Each attack is first swept over its power,
and then run at the power that has brought accepted frames furthest ahead. Half of the frames go
through CM1, the attacker's pulses too.
"""
import argparse
import functools
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import uwbphy
from numpy.typing import NDArray

from harness import CENTIMETRES_PER_S, add_seed_flag, print_heading, print_row

RATE_HZ = 998.4e6
MODE: dict[str, Any] = {"sp": 3, "psr": 32}
LEAD_IN_SAMPLES = 4000
SPACING_SAMPLES = 16
POWERS_DB = range(-6, 43, 6)
Values = NDArray[np.float64]
# From the true signs and the sender's pulse: the attacker's amplitudes, and their lead in samples.
Attack = Callable[[Values, str, np.random.Generator], tuple[Values, float]]


def any_lead(random: np.random.Generator) -> float:
    return float(10 ** random.uniform(0.05, 1.5))


def ghost_peak(signs: Values, _: str, random: np.random.Generator) -> tuple[Values, float]:
    """Random pulses (Leu and others, "Ghost Peak", USENIX Security 2022)."""
    return random.choice([-1.0, 1.0], len(signs)), any_lead(random)


def cicada(signs: Values, _: str, random: np.random.Generator) -> tuple[Values, float]:
    """Equal pulses, at every place or at every second to 64th (Poturalski and others, "The cicada
    attack", ICUWB 2010)."""
    period = 2 ** random.integers(7)
    return np.sqrt(period) * (np.arange(len(signs)) % period == 0), any_lead(random)


def guessing(signs: Values, pulse: str, random: np.random.Generator) -> tuple[Values, float]:
    """Early detection and late commitment (Clulow and others, "So near and yet so far", ESAS 2006).
    It hears the sender at an Ep/N0 of 40 dB, and its own pulse peaks 1 ns after it has decided."""
    decided_ns = random.uniform(2.1, 5)  # before the peak; any later gains under 30 cm
    heard = np.sqrt(2e4 * energy_before(pulse, round(decided_ns, 1)))
    return np.sign(heard * signs + random.standard_normal(len(signs))), decided_ns - 1


@functools.cache
def energy_before(pulse: str, lead_ns: float) -> float:
    """The share of a pulse that comes so long before its peak."""
    rate_hz = 20e9
    start = uwbphy.transmit(b"", rate_hz, pulse=pulse, code=3, prf=4, psr=16, sfd=0)[:1500]
    powers = np.abs(start) ** 2
    end = max(int(np.argmax(powers)) - round(lead_ns * 20), 0)
    return float(powers[:end].sum() / powers.sum())


@dataclass(frozen=True)
class Case:
    name: str
    attack: Attack
    pulse: str


CASES = [Case("Random pulses (Ghost Peak)", ghost_peak, "hann"),
         Case("Periodic pulses (Cicada)", cicada, "hann"),
         Case("Guessing pulses from their start", guessing, "hann"),
         Case("The same, against `--pulse rrc`", guessing, "rrc")]


@functools.cache
def true_rmarker_s(pulse: str) -> float:
    frame, = uwbphy.receive(uwbphy.transmit(pulse=pulse, **MODE), pulse=pulse, **MODE)
    return float(frame.rmarker_s) + LEAD_IN_SAMPLES / RATE_HZ


def early(samples: NDArray[np.complex64], lead_samples: float) -> NDArray[np.complex64]:
    whole = int(lead_samples)
    taps = np.sinc(np.arange(-8, 9) + lead_samples - whole) * np.hanning(19)[1:-1]
    return np.roll(np.convolve(samples.real, taps, "same"), -whole)


def shortening_cm(case: Case, power_db: float, seed: int) -> float:
    """Of one frame; NaN unless the receiver has accepted it."""
    random = np.random.default_rng(seed)
    options: dict[str, Any] = {**MODE, "pulse": case.pulse, "sts_key": random.bytes(16).hex()}
    sent = np.concatenate([np.zeros(LEAD_IN_SAMPLES, np.complex64),
                           uwbphy.transmit(frame_gap=4e-6, **options)])
    rmarker = round(true_rmarker_s(case.pulse) * RATE_HZ)
    first_pulse = rmarker + 1024  # after the STS's gap
    peaks = sent.real[first_pulse::SPACING_SAMPLES][:4096]
    amplitudes, lead_samples = case.attack(np.sign(peaks), case.pulse, random)
    pulses = np.zeros_like(sent)
    pulses[first_pulse::SPACING_SAMPLES][:4096] = amplitudes * np.abs(peaks) * 10 ** (power_db / 20)
    pulses[1:-1] += (pulses[:-2] + pulses[2:]) / 2
    pulses[:rmarker - 8] = sent[:rmarker - 8] * 10 ** random.uniform(-0.6, 0.3)
    attacked = sent + early(pulses, lead_samples) * np.exp(2j * np.pi * random.random())
    samples = uwbphy.apply_channel(attacked, ep_n0=random.uniform(0, 20), seed=seed,
                                   multipath="cm1" if seed % 2 else "none", **options)
    return max(((true_rmarker_s(case.pulse) - frame.rmarker_s) * CENTIMETRES_PER_S
                for frame in uwbphy.receive(samples, **options) if frame.sts_ok), default=np.nan)


def accepted_cm(pool: Executor, case: Case, power_db: float, seeds: range) -> Values:
    found = np.array(list(pool.map(functools.partial(shortening_cm, case, power_db), seeds,
                                   chunksize=25)))
    return np.asarray(found[~np.isnan(found)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=20_000)
    parser.add_argument("--sweep-frames", type=int, default=200)
    add_seed_flag(parser)
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}")
    sweep = range(arguments.seed, arguments.seed + arguments.sweep_frames)
    print_heading("Attack", "Best power over the sender's, dB", "Frames", "Accepted",
                  "Shortened by over 30 cm", "At most, cm")
    with ProcessPoolExecutor() as pool:
        for case in CASES:
            best_db = max(POWERS_DB, key=lambda power_db: float(np.sum(
                np.clip(accepted_cm(pool, case, power_db, sweep), 0, 60) ** 2)))
            frames = arguments.frames if case.pulse == "hann" else arguments.sweep_frames
            found = accepted_cm(pool, case, best_db, range(sweep.stop, sweep.stop + frames))
            print_row([case.name, best_db, frames, len(found), np.sum(found > 30),
                       f"{found.max(initial=0):.1f}"])


if __name__ == "__main__":
    main()
