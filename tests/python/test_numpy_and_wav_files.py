"""Samples in NumPy's and in WAV files."""
import os
from pathlib import Path

import numpy as np
import pytest
import scipy.io.wavfile

from containers import wav_header
from recordings import CLEAN, INTEGERS, OTHER, PAIRS, SAMPLES, frames_in, refusal, stored
from support import PAYLOAD, RATE_HZ, payloads


def test_containers_beyond_4_gib():
    first = 2 ** 32 + 5
    with open("a.wav", "wb") as file:
        file.write(wav_header(b"RF64", 2, 16, RATE_HZ, 4 * first + INTEGERS.nbytes))
        file.seek(4 * first, os.SEEK_CUR)
        file.write(INTEGERS.tobytes())
    planes = np.lib.format.open_memmap("a.npy", "w+", np.int16, (2, first + len(SAMPLES)))
    planes[:, first:] = INTEGERS.T
    for name in ("a.wav", "a.npy"):
        far, = frames_in(name, RATE_HZ, start_sample=first)
        assert far.rmarker_s - first / RATE_HZ == pytest.approx(CLEAN[0].rmarker_s, abs=2e-11)


@pytest.mark.parametrize("array, select", [
    (SAMPLES, None), (SAMPLES.astype(">c16"), None), (SAMPLES[None, :, None], None), (PAIRS, None),
    (PAIRS.T, None), (PAIRS.T.copy(), None), (np.asfortranarray(PAIRS[:, ::-1]), "1,0"),
    (np.stack([OTHER, SAMPLES]), 1), (np.stack([OTHER, SAMPLES, OTHER], 1), "1")])
def test_numpy_arrays(array, select):
    np.save("a.npy", array)
    assert frames_in("a.npy", RATE_HZ, select=select) == CLEAN


def test_a_numpy_row_of_integers_is_pairs_unless_the_format_says_real():
    with open("a.dat", "wb") as file:
        np.lib.format.write_array(file, INTEGERS.ravel(), (3, 0))
    format, _, data, (warning,) = stored("a.dat", RATE_HZ)
    assert (format, data) == ("ci16_le", INTEGERS.tobytes()) and "--format ri16_le" in warning
    assert stored("a.dat", RATE_HZ, format="ri16") == ("ri16_le", RATE_HZ, data, [])
    assert "not 'cf32'" in refusal("a.dat", format="cf32")


@pytest.mark.parametrize("array, cause", [
    (np.zeros(9, np.int64), "'<i8'"), (np.zeros(9, np.float16), "'<f2'"), (np.zeros(0), "empty"),
    (np.zeros(9, "f4,f4"), "records"), (np.array([{}]), "'|O'"), (np.zeros((2, 3, 9)), "3 axes"),
    (np.zeros((3, 9)), "3 channels"), (np.zeros((2, 9), complex), "2 channels")])
def test_numpy_arrays_that_are_no_samples(array, cause):
    np.save("a.npy", array)
    assert cause in refusal("a.npy")


@pytest.mark.parametrize("values", [PAIRS, PAIRS.astype(float), INTEGERS,
                                    INTEGERS.astype(np.int32) << 16,
                                    np.round(PAIRS * 127 + 127.5).astype(np.uint8)])
def test_a_stereo_wav_file_is_i_and_q(values):
    coding = 3 if values.dtype.kind == "f" else 1
    for kind in (b"RIFF", b"RF64"):
        Path("a.WAV").write_bytes(wav_header(kind, 2, 8 * values.itemsize, RATE_HZ, values.nbytes,
                                             coding) + values.tobytes() + b"LIST\4\0\0\0INFO")
        assert stored("a.WAV") == (f"c{values.dtype.kind}{8 * values.itemsize}"
                                   + "_le" * (values.itemsize > 1), RATE_HZ, values.tobytes(), [])
    assert payloads(frames_in("a.WAV")) == [PAYLOAD]


def test_wav_files_that_are_mono_wide_unfinished_or_compressed():
    scipy.io.wavfile.write("a.wav", int(RATE_HZ), INTEGERS[:, 0])
    assert stored("a.wav") == ("ri16_le", RATE_HZ, INTEGERS[:, 0].tobytes(), [])
    wide = INTEGERS.astype("<i4") * 256 * 255
    packed = wide.view(np.uint8).reshape(-1, 4)[:, 1:].tobytes()
    for size, warned in ((len(packed), 0), (0, 0), (len(packed) + 600, 1)):
        Path("a.wav").write_bytes(wav_header(b"RIFF", 2, 24, 4e9, size) + packed)
        *read, said = stored("a.wav")
        assert read == ["ci32_le", 4e9, wide.tobytes()] and len(said) == warned
    Path("a.wav").write_bytes(wav_header(b"RIFF", 1, 8, 8000, 4, coding=7) + bytes(4))
    assert "coding 7" in refusal("a.wav")
