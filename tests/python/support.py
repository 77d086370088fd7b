"""What the tests share. They run against the installed product; see tools/test."""
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
CHIP_RATE_HZ = 499.2e6
RATE_HZ = 998.4e6
PAYLOAD = bytes.fromhex("418807cade01000200") + b"#payload!"


def shared(relative):
    """Other people's recordings, which are not part of the project."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is not here")
    return path


def command(*words, status=0, **keywords):
    result = subprocess.run(["uwbphy", *map(str, words)], capture_output=True, timeout=300,
                            **{"text": True, **keywords})
    assert result.returncode == status, result.stderr
    return result


def started(*words, **keywords):
    return subprocess.Popen(["uwbphy", *map(str, words)], text=True, **{
        "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **keywords})


def simulated(library="soapy", **arguments):
    """The only radio that the tests ever name. No slow host uses up its patience."""
    return f"{library}:{simulated_arguments(library, **arguments)}"


def simulated_arguments(library="soapy", **arguments):
    named = {"type": "soapy"} if library == "uhd" else {}
    return ",".join(f"{name}={value}" for name, value in
                    {**named, "driver": "uwbsim", "patience": 300, **arguments}.items())


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def heard(send, *words, library="soapy", **arguments):
    """The reports and messages of `rx`, which listens to a second device while `send` runs."""
    with open("heard.json", "w+") as output:
        listener = started("rx", "--json", "--radio", simulated(library, peers=2, serial="rx",
                                                                **arguments), *words, stdout=output)
        try:
            send()
            messages = listener.communicate(timeout=200)[1]
        finally:
            listener.kill()
        assert listener.returncode == 0, messages
        output.seek(0)
        return json_lines(output.read()), messages


def reports(*words):
    return json_lines(command("rx", *words, "--json").stdout)


def flags(options):
    return [f"--{name}" if value is True else f"--{name}={value}"
            for name, value in options.items()]


def tshark(path, *fields):
    """With a fresh profile."""
    words = ["tshark", "-r", str(path), "-T", "fields", *(f"-e{field}" for field in fields)]
    result = subprocess.run(words, capture_output=True, text=True, check=True,
                            env={"HOME": str(path.parent), "PATH": "/usr/bin:/usr/local/bin"})
    return [line.split("\t") for line in result.stdout.splitlines()]


def payloads(frames):
    """Of the good frames, without their CRC-16."""
    return [frame.psdu[:-2] for frame in frames if frame.fcs_ok]


def noise(size, ep_n0_db, seed=0):
    pairs = np.random.default_rng(seed).standard_normal(2 * size, np.float32)
    return pairs.view(np.complex64) * np.float32(np.sqrt(10 ** (-ep_n0_db / 10) / 2))


def pulses_at(times_s, weights, rate_hz, tail_s=5e-6, duration_s=2e-9, roll_off=0.5):
    """Shapes pulses without the project's code: point samples of a root raised cosine whose
    Σ|x|² is 1."""
    peaks = times_s * rate_hz
    reach = int(6 * duration_s * rate_hz)
    index = np.round(peaks).astype(int)[:, None] + np.arange(-reach, reach + 1)
    t = (index - peaks[:, None]) / rate_hz / duration_s + 1e-7
    shape = ((np.sin(np.pi * t * (1 - roll_off))
              + 4 * roll_off * t * np.cos(np.pi * t * (1 + roll_off)))
             / (np.pi * t * (1 - (4 * roll_off * t) ** 2)) / np.sqrt(duration_s * rate_hz))
    samples = np.zeros(int((times_s[-1] + tail_s) * rate_hz), np.complex64)
    values = (shape * np.asarray(weights)[:, None]).ravel()
    samples.real, samples.imag = (np.bincount(index.ravel(), part, len(samples))
                                  for part in (values.real, values.imag))
    return samples


def other_transmitter(chips, rate_hz, first_peak_s, clock_ppm=0, cfo_hz=0, tail_s=5e-6):
    where, = np.nonzero(chips)
    samples = pulses_at(first_peak_s + where / (CHIP_RATE_HZ * (1 + clock_ppm * 1e-6)),
                        chips[where], rate_hz, tail_s + (len(chips) - where[-1]) / CHIP_RATE_HZ)
    turns = cfo_hz / rate_hz * np.arange(len(samples)) + 0.3
    return (samples * np.exp(2j * np.pi * turns)).astype(np.complex64)


def noisy_frames(count=2, ep_n0=5, rate_hz=RATE_HZ, **options):
    """PAYLOAD so many times, within full scale."""
    sent = np.tile(uwbphy.transmit(PAYLOAD, rate_hz, **options), count)
    return uwbphy.apply_channel(sent, rate_hz, ep_n0=ep_n0, ppm=-23, bits=16)
