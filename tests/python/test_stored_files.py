"""The second promise of docs/install.md: what users have stored opens, and means what it meant."""
import csv
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy

from support import RATE_HZ, ROOT, command, json_lines, reports, tshark

STORED = ROOT / "tests/data/stored"
FAST = ["--psr", 16, "--fast-phr"]
SENT = ["418801cade01000200ec4d", "418802cade01000200ff87a8"]
SENT_AT_S = [26.4883814e-6, 73.1730769e-6]


def stored_lines(name):
    return json_lines((STORED / name).read_text())


def assert_frames(frames, psdus, times_s):
    assert [(frame["psdu"], frame["fcs_ok"]) for frame in frames] == [(p, True) for p in psdus]
    assert [frame["rmarker_s"] for frame in frames] == pytest.approx(times_s, abs=50e-12)


def psdus_in(name, *words):
    """As the transmitter reads them from a capture."""
    sent = command("tx", "--pcap", STORED / name, "--json", "-o", "sent.ci8", *words)
    assert "left out" not in sent.stderr
    return [frame["psdu"] for frame in json_lines(sent.stdout)]


def test_every_stored_file_is_opened_here():
    source = Path(__file__).read_text()
    names = {path.name.replace(".sigmf-data", ".sigmf-meta") for path in STORED.iterdir()}
    assert {name for name in names if f'"{name}"' not in source} <= {"README.md"}


def test_a_recording_of_tx_decodes_on_its_channel():
    frames = reports(STORED / "sent.sigmf-meta", *FAST, "--code", 10)
    assert_frames(frames, SENT, SENT_AT_S)
    assert [(frame["channel"], frame["carrier_hz"]) for frame in frames] == [(5, 6489.6e6)] * 2


def test_raw_samples_decode():
    assert_frames(reports(STORED / "raw.ci8", *FAST, "--sample-rate", 499.2e6), ["cafe2b29"],
                  SENT_AT_S[:1])


def test_a_recording_with_gaps_keeps_its_times_and_its_date(tmp_path):
    frames = reports(STORED / "recorded.sigmf-meta", *FAST, "--pcap", "out.pcapng")
    assert_frames(frames, ["cafe2b29", "beef87bf"], [524.4891827e-6, 1061.9951923e-6])
    assert tshark(tmp_path / "out.pcapng", "frame.time_epoch") == \
        [["1798200000.000524489"], ["1798200000.001061995"]]


def test_chips_are_the_same_signed_bytes():
    chips = np.fromfile(STORED / "chips.i8", np.int8)
    assert len(chips) == 18656 and set(chips) == {-1, 0, 1}
    command("tx", "--hex", "cafe", *FAST, "--chips", "new.i8")
    assert Path("new.i8").read_bytes() == chips.tobytes()


def test_a_capture_with_the_tap_header_is_sent_again():
    assert psdus_in("tap.pcapng", "--sample-rate", RATE_HZ) == SENT


def test_a_capture_of_gigabit_frames_is_sent_again():
    assert psdus_in("user0.pcapng", "--phy", "dsuwb", "--sample-rate", 2.8e9) == \
        ["2000cade010201000000cafe20f2c92a"]


def test_stored_reports_mean_what_todays_do():
    new = reports(STORED / "sent.sigmf-meta", *FAST, "--code", 10)
    old = stored_lines("frames.jsonl")
    assert_frames(old, SENT, SENT_AT_S)
    tolerances = {"ep_n0_db": 10, "level_dbfs": 0.5, "cfo_hz": 100, "clock_ppm": 0.1,
                  "first_path_db": 0.5, "rmarker_counts": 4, "rmarker_sample": 1,
                  "rmarker_fraction": 1}
    for before, now in zip(old, new, strict=True):
        assert before.pop("mac").items() <= now["mac"].items()
        for key, value in before.items():
            tolerance = 50e-12 if key.endswith("_s") else tolerances.get(key)
            assert now[key] == (pytest.approx(value, abs=tolerance) if tolerance else value), key


def test_a_profile_sets_its_options():
    samples = uwbphy.transmit(b"old", profile=STORED / "profile.json")
    frame, = uwbphy.receive(samples, channel=5, code=9, sfd="dw8")
    assert (frame.psdu[:-2], frame.psr, frame.rate) == (b"old", 128, 6.81)
    assert json.loads(command("profiles", STORED / "profile.json").stdout) == \
        json.loads((STORED / "profile.json").read_text())


def test_what_a_scan_saved_of_a_sender_still_receives_it():
    recording = STORED / "sent.sigmf-meta"
    sender, = json.loads((STORED / "senders.json").read_text())
    assert_frames(reports(recording, "--profile", STORED / "sender.json"), SENT, SENT_AT_S)
    assert_frames(reports(recording, *shlex.split(sender["flags"])), SENT, SENT_AT_S)
    frames = uwbphy.receive_file(recording, **sender["options"])
    assert [frame.psdu.hex() for frame in frames] == SENT


def test_a_calibration_still_fits_its_radio_and_removes_its_delay():
    found, = json_lines(command("range", "--simulate", "delay=40e-9", "--distance", 7, "--count", 1,
                                "--profile", STORED / "calibration.json", "--json").stdout)
    assert found["calibrated"] and found["distance_m"] == pytest.approx(7, abs=0.02)


def test_a_log_of_timestamps_gives_the_ranges_that_were_reported():
    old, new = stored_lines("ranges.jsonl"), uwbphy.read_ranges(STORED / "timestamps.csv")
    assert [found["distance_m"] for found in old] == [12.4998, 12.5011]
    for before, now in zip(old, new, strict=True):
        assert before.keys() <= now.keys() and now["method"] == "ds"
        assert now["distance_m"] == pytest.approx(before["distance_m"], abs=0.001)
        assert now["clock_ppm"] == pytest.approx(before["clock_ppm"], abs=0.01)


def test_the_messages_of_a_captured_exchange_hold_those_timestamps():
    messages = [uwbphy.RangingMessage.parse(bytes.fromhex(psdu)[:-2])
                for psdu in psdus_in("exchange.pcapng", "--sample-rate", RATE_HZ)]
    assert [(message.round, message.kind.name) for message in messages] == \
        [(n, kind) for n in (0, 1) for kind in ("poll", "response", "final", "report")]
    with open(STORED / "timestamps.csv") as log:
        for row, final, report in zip(csv.DictReader(log), messages[2::4], messages[3::4],
                                      strict=True):
            assert final.stamps == [int(row[name]) for name in ("poll_tx", "resp_rx", "final_tx")]
            assert report.stamps == [int(row[name]) for name in ("poll_rx", "resp_tx", "final_rx")]


def test_a_secured_exchange_is_still_trusted_with_its_key():
    psdus = psdus_in("secured-exchange.pcapng", "--sample-rate", RATE_HZ)
    Path("frames.csv").write_text("\n".join(["psdu", *psdus]))
    found, = uwbphy.read_ranges("frames.csv", sts_key="00112233445566778899aabbccddeeff")
    assert found["trusted"] and found["distance_m"] == pytest.approx(12.5, abs=0.01)


def test_error_rates_keep_their_columns():
    command("per", "--ep-n0=-12,0", "--frames", 20, "--csv", "new.csv")
    old, new = (list(csv.reader(Path(path).read_text().splitlines()))
                for path in (STORED / "per.csv", "new.csv"))
    assert [row[:3] for row in old[1:]] == \
        [["-12", "20", "20"], ["-7", "20", "2"], ["0", "20", "0"]]
    assert [row[:len(old[0])] for row in new] == [old[0], old[1], old[3]]


def test_a_flowgraph_that_grc_saved_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    subprocess.run(["grcc", "-o", ".", STORED / "flowgraph.grc"], check=True, timeout=120)
    subprocess.run([sys.executable, "uwb_loopback.py"], check=True, timeout=120)
    assert tshark(tmp_path / "loopback.pcapng", "wpan.seq_no", "wpan.fcs_ok") == \
        [[str(n), "1"] for n in range(10)]
    assert len(re.findall(r"\bcode=10\b", Path("uwb_loopback.py").read_text())) == 2
