"""`range --calibrate` and `--check`."""
import json
import os
from pathlib import Path

import pytest

from exchanges import KEY, distances, ranges
from support import command, reports

SLOW = ("--simulate", "delay=213e-9", "--count", 3)
AT_5_M = (*SLOW, "--distance", 5, "--calibrate", 5, "mine.json")


def test_calibration_takes_out_a_radios_delay():
    command("range", *SLOW, "--distance", 5, "--check", 5, status=1)
    command("range", *AT_5_M, "--sts-key", KEY)
    assert KEY not in Path("mine.json").read_text()
    assert json.loads(Path("mine.json").read_text())["tx-delay"] == pytest.approx(213e-9, abs=5e-11)
    found = ranges(*SLOW, "--distance", 40, "--profile", "mine.json", "--check", 40)
    assert distances(found) == pytest.approx([40] * 3, abs=0.01) and found[0]["calibrated"]
    assert "uncalibrated" in command("range", *SLOW, "--profile", "mine.json",
                                     "--channel", 5).stdout


RIPPLE = ("--ripple", 1, "--ripple-delay", 1e-9)


def test_calibration_tells_a_filters_ripple_from_an_early_path():
    assert distances(ranges(*SLOW[2:], *RIPPLE, "--distance", 9)) == pytest.approx([6] * 3, abs=0.2)
    command("range", *AT_5_M, *RIPPLE)
    assert json.loads(Path("mine.json").read_text())["tx-delay"] == pytest.approx(213e-9, abs=5e-11)
    for words in ((), ("--sp", 1, "--sts-key", KEY), ("--pulse", "butterworth")):
        found = ranges(*SLOW, *RIPPLE, "--distance", 9, "--profile", "mine.json", *words)
        # The butterworth pulse has power where the calibration's had none.
        assert distances(found) == pytest.approx([9] * 3, abs=0.1 if "--pulse" in words else 0.02)
        assert all(abs(each["distance_m"] - 9) < max(3 * each["deviation_m"], 0.02)
                   for each in found), words


def test_a_recording_of_any_frames_gives_the_chains_response():
    send = ("tx", "--random", 10, "--count", 8, "--pulse", "butterworth", "--sample-rate", 998.4e6)
    command(*send, *RIPPLE, "--ep-n0", 15, "--ppm", 7, "-o", "cable.sigmf-meta")
    command("range", "cable.sigmf-meta", "--calibrate", 0, "mine.json")
    assert "tx-delay" not in Path("mine.json").read_text()
    command(*send, "-o", "clean.sigmf-meta")
    command(*send, *RIPPLE, "--ep-n0", 15, "--seed", 5, "-o", "rough.sigmf-meta")
    true, plain, calibrated = (
        [frame["rmarker_s"] for frame in reports(*words)]
        for words in (("clean.sigmf-meta",), ("rough.sigmf-meta",),
                      ("rough.sigmf-meta", "--profile", "mine.json")))
    assert calibrated == pytest.approx(true, abs=0.1e-9) and plain[0] < true[0] - 5e-9


def test_a_room_is_not_learnt_as_the_chain():
    result = command("range", *AT_5_M, "--multipath", "cm3")
    assert "over a cable" in result.stderr and "chain" not in Path("mine.json").read_text()


def test_a_bad_chain_response_is_refused():
    assert "--chain-response" in command("range", "--chain-response", "0,0,0", status=2).stderr


def test_calibration_needs_no_secret():
    command("range", *AT_5_M, "--sp", 1)
    found = ranges(*SLOW, "--distance", 9, "--profile", "mine.json", "--check", 9)
    assert [each["trusted"] for each in found] == [False] * 3


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("words", [("--profile", "mine.json"), ()])
def test_calibrating_into_a_profile_keeps_all_else_in_it(words, encoding):
    lines = ['{ // the bench, "tx-delay": 1', '  "about": "Büro \\"3\\"", "sp": 1,',
             f'  "sts_key": "{KEY}", /* Anna\'s */ "address": "0001", "ep-n0": 15,',
             '  "TX_Delay": 1e-9/* old */,', '  "ppm": 3 // at the end', "}"]
    Path("mine.json").write_text("\n".join(lines), encoding)
    os.chmod("mine.json", 0o600)
    command("range", *AT_5_M, *words)
    text = Path("mine.json").read_text("utf-8")
    assert [line for line in lines if line not in text] == [lines[3]] and "/* old */" in text
    assert os.stat("mine.json").st_mode & 0o777 == 0o600
    found = ranges(*SLOW, "--distance", 12, "--profile", "mine.json")
    assert distances(found) == pytest.approx([12] * 3, abs=0.01)
    assert [(each["trusted"], each["calibrated"]) for each in found] == [(True, True)] * 3


def test_a_runs_options_are_added_to_a_profile_but_displace_none_of_its_own():
    own = {"sp": 1, "sts-key": KEY, "preamble-id": 3}
    Path("mine.json").write_text(json.dumps(own))
    result = command("range", *AT_5_M, "--sp", 0, "--code", 10, "--psr", 128)
    saved = json.loads(Path("mine.json").read_text())
    assert saved.items() > own.items() and saved["psr"] == 128 and "code" not in saved
    assert "--code 10 --sp 0" in result.stderr


def test_a_file_that_is_no_profile_is_not_calibrated_into():
    Path("mine.json").write_text('{"name": "something else"}')
    command("range", *AT_5_M, status=2)
    assert Path("mine.json").read_text() == '{"name": "something else"}'


def test_delays_and_chain_stay_consistent_in_either_order():
    rippled = ["--distance", 5, "--count", 3, *RIPPLE]
    command("tx", "--random", 20, "--count", 5, "--ep-n0", 20, "--ripple", 1, "--ripple-delay",
            1e-9, "--sample-rate", 998.4e6, "-o", "cable.sigmf-meta")
    in_a_room = [*rippled, "--multipath", "cm1", "--seed", 1]
    runs = [[*in_a_room, "--calibrate", 5], ["cable.sigmf-meta", "--calibrate", 0]]
    for path, order in (("first.json", runs), ("second.json", runs[::-1])):
        for words in order:
            command("range", *words, path)
        assert distances(ranges(*rippled, "--profile", path)) == pytest.approx([5] * 3, abs=0.3)


@pytest.mark.parametrize("spoilt", [["--multipath", "4a-cm7", "--seed", 3], ["--clip", 15]],
                         ids=str)
def test_a_chain_that_does_not_fit_the_radio_gives_way_to_a_built_in_pulse(spoilt):
    command("range", "--distance", 5, "--count", 3, *spoilt, "--calibrate", 5, "spoilt.json")
    found = ranges("--distance", 5, "--count", 3, "--profile", "spoilt.json")
    assert distances(found) == pytest.approx([5] * 3, abs=0.3)
