"""MATLAB files of every version."""
import os
import struct
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from recordings import CLEAN, INTEGERS, OTHER, PAIRS, SAMPLES, frames_in, refusal, stored, write_mat
from support import RATE_HZ


@pytest.mark.parametrize("version", ["6", "7", "7.3"])
@pytest.mark.parametrize("variables, select", [
    ({"Y": SAMPLES[:, None], "XDelta": 1 / RATE_HZ, "InputCenter": 7987.2e6}, None),
    ({"t": np.arange(len(SAMPLES)) / RATE_HZ, "x": SAMPLES.astype(complex)}, None),
    ({"Q": PAIRS[:, 1], "I": PAIRS[:, 0], "fs": RATE_HZ}, None),
    ({"iq": PAIRS.T, "Fs_MHz": 998.4}, None),
    ({"a": OTHER, "b": np.stack([OTHER, SAMPLES], 1), "sample_rate": np.int64(RATE_HZ)}, "b:1"),
    ({"fs": 1.0, "Channel_1": {"Data": SAMPLES, "XInc": 1 / RATE_HZ}}, None)])
def test_matlab_files(version, variables, select):
    write_mat(version, variables)
    assert frames_in("a.mat", select=select) == CLEAN


def test_a_matlab_stream_without_its_checksum_is_read_if_all_else_is_there():
    write_mat("7", {"x": SAMPLES})
    whole = Path("a.mat").read_bytes()

    def drop(count):
        size = struct.pack("=I", len(whole) - 136 - count)
        Path("a.mat").write_bytes(whole[:132] + size + whole[136:-count])

    drop(4)
    assert frames_in("a.mat", RATE_HZ) == CLEAN
    drop(400)
    assert "cut short" in refusal("a.mat")


@pytest.mark.parametrize("version", ["6", "7", "7.3"])
def test_matlab_files_that_are_long_unclear_or_damaged(version):
    ramp = (np.arange(1_200_000) % 1000).astype(float).reshape(2, -1)
    for matrix in (ramp, ramp.T):
        write_mat(version, {"a": matrix, "b": INTEGERS[:, 0]})
        assert stored("a.mat", RATE_HZ, select="a")[2] == ramp.T.tobytes()
    assert stored("a.mat", RATE_HZ, select="b")[::2] == ("ri16_le", INTEGERS[:, 0].tobytes())
    assert "'a', 'b'; give --select" in refusal("a.mat")
    assert "no sample rate" in refusal("a.mat", None, select="b")
    os.truncate("a.mat", os.path.getsize("a.mat") - 1000)
    assert any(cause in refusal("a.mat", select="b")
               for cause in ("cut short", "not a complete MATLAB"))
    write_mat(version, {"fs": RATE_HZ})
    assert "no numeric vector" in refusal("a.mat")


@pytest.mark.parametrize("name, same_as", [
    *((f"testcomplex_{version}", None) for version in ("4.2c_SOL2", "6.1_SOL2", "7.4_GLNX86")),
    ("testhdf5_7.4_GLNX86", "testdouble_7.4_GLNX86"), ("parabola", "")])
def test_files_that_matlab_itself_saved(name, same_as):
    """SciPy has some. The last holds only a function, whose bytes must not pass for samples."""
    folder = Path(scipy.io.__file__).parent / "matlab/tests/data"
    if not folder.exists():
        pytest.skip("this SciPy comes without its tests")
    if same_as == "":
        assert "no numeric vector" in refusal(folder / f"{name}.mat")
        return
    variable = (same_as or name).partition("_")[0]
    expected = scipy.io.loadmat(folder / f"{same_as or name}.mat")[variable].ravel()
    data = stored(folder / f"{name}.mat", RATE_HZ, select=variable)[2]
    assert np.array_equal(np.frombuffer(data, expected.dtype.newbyteorder("=")), expected)
