"""Recordings from other transmitters. They are skipped where ../shared is missing."""
import json

import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core

from support import flags, reports, shared, tshark


@pytest.mark.parametrize("name, filter_loss_db, tolerance_s", [
    ("bpm-white", 0, 0.1e-9), ("bpm-500msps", 1.2, 0.1e-9), ("bpm-850k", 0, 0.1e-9),
    ("bpm-cm3", 0, 2e-9), ("bpm-sts", 0, 0.1e-9), ("hprf-ldpc", 0, 0.1e-9),
    ("hprf-124.8-cm1", 0, 4e-9), ("ook", 0, 0.1e-9), ("dsuwb", 0, 0.05e-9),
    ("mbok-cm1", 0, 2e-9)])
def test_the_models_recordings_decode_whole(name, filter_loss_db, tolerance_s):
    index = json.loads(shared("vectors/recordings/index.json").read_text())
    truth, = (entry for entry in index if entry["name"] == name)
    frames = reports(shared(f"vectors/recordings/{name}.sigmf-meta"), *flags(truth["options"]))
    assert [(frame["psdu"], frame["fcs_ok"]) for frame in frames] == \
        [(frame["psdu"], True) for frame in truth["frames"]]
    assert {frame["sts_ok"] for frame in frames} == {True if "sts" in name else None}
    assert [frame["rmarker_s"] for frame in frames] == \
        pytest.approx([frame["rmarker_s"] for frame in truth["frames"]], abs=tolerance_s)
    assert np.mean([frame["ep_n0_db"] for frame in frames]) == \
        pytest.approx(truth["ep_n0_db"] - filter_loss_db, abs=0.5)


def test_a_real_dw1000_reaches_wireshark(tmp_path):
    frame, = reports(shared("data/dw1000-frame/frame.cf32"), "--sample-rate", "998.4e6",
                     "--code", 11, "--sfd", "dw8", "--pcap", "out.pcapng")
    assert (frame["psdu"], frame["psr"], frame["mac"]["sequence"]) == \
        ("618873f2f002000100004044", 128, 115)
    assert frame["cfo_hz"] == pytest.approx(-2700, abs=100)
    assert tshark(tmp_path / "out.pcapng", "wpan.seq_no", "wpan.fcs_ok") == [["115", "1"]]


def test_matlabs_frame():
    frame, = uwbphy.receive_file(shared("data/matlab-frame/frame.cf32"), "998.4M", sfd=0)
    assert frame.psdu == shared("data/matlab-frame/psdu.bin").read_bytes() and frame.fcs_ok


def test_channels_measured_in_a_flat():
    options = {"impulse-response": shared("data/dw1000-flat/cirs.ci16"), "response-taps": 1016}
    assert _core.ErrorRateRun(_core.Settings(options), 998.4e6, 20, 40).run(-4, 0, 300).lost <= 3


def test_the_tables_equal_the_specification():
    tables = json.loads(shared("spec/tables.json").read_text())

    def signs(text):
        return ["-0+".index(sign) - 1 for sign in text]

    for code, text in tables["hrp_codes"].items():
        spread = 16 if int(code) <= 8 else 4
        assert list(uwbphy.chips(b"", code=code)[:spread * len(text):spread]) == signs(text)
    for preamble_id, row in tables["pac_preambles"].items():
        text, spread = tables["pac_codes"][str(row["code"])], row["spread"]
        chips = uwbphy.chips(b"", preamble_id=preamble_id)
        assert list(chips[:2 * spread * len(text):spread]) == 2 * signs(text)
    for name, text in tables["sfd"].items():
        assert list(uwbphy.chips(b"", sfd=name)[64 * 508::508][:len(text)]) == signs(text)
