"""One frame in the forms that files store it in, and ways to read such a file."""
import numpy as np
import pytest
import scipy.io
from gnuradio import uwbphy
from gnuradio.uwbphy import _core
from gnuradio.uwbphy.storage import Storage

from containers import write_mat73
from support import RATE_HZ, noise, noisy_frames

SAMPLES = noisy_frames(1, psr=32, rate=27.24, frame_gap=3e-6)
PAIRS = SAMPLES.view(np.float32).reshape(-1, 2)
INTEGERS = np.round(PAIRS * 32767).astype(np.int16)
OTHER = noise(len(SAMPLES), 20)
CLEAN = uwbphy.receive(SAMPLES, psr=32)


def frames_in(name, *rate, **options):
    return uwbphy.receive_file(name, *rate, psr=32, **options)


def stored(name, rate_hz=None, **storage):
    """The format, the rate, the bytes and the warnings that the core reads."""
    source = _core.Recording(name, rate_hz, Storage(**storage))
    pieces = []
    while not source.ended():
        pieces.append(source.read().tobytes())
    return source.info().format, source.info().sample_rate_hz, b"".join(pieces), source.warnings()


def refusal(name, rate_hz=RATE_HZ, **storage):
    with pytest.raises(uwbphy.InputError) as caught:
        stored(name, rate_hz, **storage)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def write_mat(version, variables):
    if version == "7.3":
        write_mat73("a.mat", variables)
    else:
        scipy.io.savemat("a.mat", variables, do_compression=version == "7")
