"""Powers, spectra and phases of samples, measured with NumPy."""
import numpy as np

from support import RATE_HZ


def db(power):
    return 10 * np.log10(power)


def power(samples):
    return np.mean(np.abs(samples) ** 2, dtype=float)


def spectrum(samples, rate_hz=RATE_HZ, size=2048):
    """Welch's estimate: the frequencies, and the power per hertz."""
    window = np.kaiser(size, 10)
    rows = samples[:len(samples) // size * size].reshape(-1, size) * window
    density = np.mean(np.abs(np.fft.fft(rows)) ** 2, axis=0) / np.sum(window ** 2) / rate_hz
    return np.fft.fftfreq(size, 1 / rate_hz), density


def density_db(samples, from_hz, to_hz, rate_hz=RATE_HZ, size=2048):
    frequencies_hz, density = spectrum(samples, rate_hz, size)
    return db(density[(frequencies_hz >= from_hz) & (frequencies_hz <= to_hz)].mean())


def transient_rad(size, pull=0, pull_time=10e-6, drift=0):
    time_s = np.arange(size) / RATE_HZ
    return pull * np.exp(-time_s / pull_time) + np.pi * drift * time_s ** 2


def assert_turned_by(samples, phase_rad):
    """Apart from a constant phase."""
    rest = samples * np.exp(-1j * phase_rad)
    assert np.abs(np.angle(rest / rest.mean())).max() < 2e-3
