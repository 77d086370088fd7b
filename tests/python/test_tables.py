"""Pulses, key lists and samples share one reader of tables."""
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core

KEY, IV = "0f1e2d3c4b5a69788796a5b4c3d2e1f0", "00112233445566778899aabbccddeeff"


@pytest.mark.parametrize("text", [
    "# imag real\n0 0.25\n0 1\n0 -0.5\n", "I,Q,Remarks\n0.25,0,a\n1,0,peak\n-0.5,0,b\n",
    "```\n0.25\n1 # the peak\n−0.5\n```\n", "Amplitude\nV\n0,25\n1\n-0,5\n",
    "0.25 0\n1\t0\n-0.5  0", "2026-12-24\n0.25\n1\n-0.5\n", "Firmware 1.2\n0.25\n1\n-0.5\n"])
def test_more_ways_to_save_a_pulse(text):
    Path("pulse.txt").write_text(text, "utf-8")
    assert np.array_equal(uwbphy.transmit(b"", pulse="pulse.txt", psr=16),
                          uwbphy.transmit(b"", pulse=[0.25, 1, -0.5], psr=16))


@pytest.mark.parametrize("text", [
    f"frame,key,iv,remark\n1,{KEY},{IV},checked\n", f"# the lab key\n{KEY} {IV}\n",
    f"Keys, 2026-12-24\n{KEY},{IV}\n",
    " ".join(f"0x{octet:02x}," for octet in bytes.fromhex(KEY + IV))])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
def test_more_ways_to_save_a_key_list(text, encoding):
    Path("keys.txt").write_text(text, encoding)
    assert np.array_equal(uwbphy.transmit(sp=3, psr=16, sts_keys="keys.txt"),
                          uwbphy.transmit(sp=3, psr=16, sts_key=KEY, sts_iv=IV))


def test_a_first_key_that_is_lost_does_not_pass_for_a_title():
    Path("keys.txt").write_text(f"key,iv\nlost,{IV}\n{KEY},{IV}\n")
    with pytest.raises(uwbphy.InputError, match="line 2 of"):
        uwbphy.transmit(sp=3, sts_keys="keys.txt")


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_a_text_longer_than_the_survey_is_streamed_whole(encoding):
    count = 400_000
    rows = "".join(f"{n / 2000:.4f};{n % 251}\r\n" for n in range(count))
    Path("a.csv").write_text("Zeit (µs);Kanal\r\n" + rows.replace(".", ","), encoding, newline="")
    source = _core.Recording("a.csv", None, "")
    assert source.info().sample_rate_hz == 2e9
    assert source.read().tobytes() == (np.arange(count) % 251).astype("f4").tobytes()


def test_a_profile_in_a_windows_code_page():
    Path("p.json").write_text('{"about": "Büro", "psr": 16}', "cp1252")
    assert np.array_equal(uwbphy.transmit(b"", profile="p.json"), uwbphy.transmit(b"", psr=16))
