"""`uwbphy check` counts every burst of the sender, and blames it for no other signal."""
import functools
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy

from numpy_transmitter import PHYS, chips_of, fields_of, low_passed, send
from support import command, noise
from test_check import BPM, Page, checked, saved, with_options

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@functools.cache
def good(name="bpm"):
    return send(PHYS[name])


def spoilt(phy, field, start=0.0, end=1.0, garble=False, **keywords):
    """That part of the field is silent, or has random signs."""
    chips = chips_of(phy)
    first, last = fields_of(phy)[field]
    part = chips[first + int(start * (last - first)):first + int(end * (last - first))]
    part *= np.random.default_rng(1).choice([-1, 1], len(part)) if garble else 0
    return send(phy, chips, seed=2, **keywords)


def counts(report):
    return report.verdict, report.bursts, report.broken_frames, report.doubtful_frames


def on_air(samples):
    first, last = np.flatnonzero(np.abs(samples) > 0.2 * np.abs(samples).max())[[0, -1]]
    return first, last


@pytest.mark.parametrize("name, cause, make", [
    ("bpm", "breaks off", lambda phy: spoilt(phy, "data", 0.2)),
    ("bpm", "FCS is bad", lambda phy: spoilt(phy, "data", garble=True, end=0.5)),
    ("bpm", "without its preamble", lambda phy: spoilt(phy, "SYNC", garble=True)),
    ("bpm", "not followed", lambda phy: spoilt(phy, "SFD")),
    ("hprf", "header", lambda phy: spoilt(phy, "PHR")),
    ("802.15.8", "clock", lambda phy: send(phy, ppm=-400)),
    ("sts", "STS", lambda phy: spoilt(phy, "STS")),
    ("ook", "FCS is bad", lambda phy: spoilt(phy, "PHR", 0.1, 0.9)),
    ("oqpsk", "whole frame", lambda phy: spoilt(phy, "data", 0.3)),
    ("oqpsk", "carrier is far off", lambda phy: send(phy, ppm=170)),
    ("dsuwb", "header", lambda phy: spoilt(phy, "PHR")),
    ("mbok", "clock", lambda phy: send(phy, ppm=300))])
def test_each_broken_frame_is_counted_once(name, cause, make):
    broken = make(PHYS[name])
    report = checked(PHYS[name], np.concatenate([broken, good(name), broken]))
    assert (counts(report), report.violations) == (("fail", 3, 2, 0), ["broken_frames"])
    assert report["broken_frames"].value == 2 and cause in report["broken_frames"].detail


def test_a_frame_that_breaks_off_does_not_pass_for_one_with_only_an_sts():
    phy = PHYS["sts"]
    chips = chips_of(phy)
    first, end = fields_of(phy)["STS"]
    for last, expected in ((first + 20_000, ("fail", 2, 1, 0)), (end, ("incomplete", 2, 0, 1))):
        samples = np.concatenate([good("sts"), send(phy, chips[:last])])
        assert counts(checked(phy, samples)) == expected


def test_an_mms_packet_that_lacks_a_fragment_is_broken():
    phy = PHYS["mms"]
    chips = chips_of(phy)
    silence = noise(round(2.5e-3 * phy.rate_hz), 40)
    samples = np.concatenate([good("mms"), silence, send(phy, chips[:len(chips) // 2]), silence])
    assert counts(checked(phy, samples)) == ("fail", 2, 1, 0)


def test_broken_frames_fail_without_a_good_one():
    assert counts(checked(BPM, np.tile(send(BPM, ppm=500), 2), code=9)) == ("fail", 2, 2, 0)


def test_bare_preambles_do_not_pass_for_the_sender_when_no_option_is_given():
    bare = spoilt(BPM, "SFD")
    report = uwbphy.check(np.concatenate([bare, good(), bare]), BPM.rate_hz)
    assert (report.settings["phy"], counts(report)) == ("bpm", ("fail", 3, 2, 0))


@pytest.mark.parametrize("rule, make", [
    ("broken_frames", lambda: spoilt(BPM, "data", 0.2)),
    ("pulse_count", lambda: spoilt(BPM, "data", 0.2, 0.24)),
    ("carrier_offset", lambda: send(BPM, ppm=60))])
def test_a_fault_after_the_measured_frames_counts(rule, make):
    report = checked(BPM, np.concatenate([good(), good(), make()]), frames=1)
    assert (report.frames, report.bursts) == (1, 3) and rule in report.violations


def test_good_frames_after_the_measured_ones_pass():
    assert counts(checked(BPM, np.tile(good(), 3), frames=1)) == ("pass", 3, 0, 0)


def test_a_weak_recording_leaves_doubt():
    weak = [send(BPM, ep_n0_db=5), spoilt(BPM, "data", 0.2, ep_n0_db=5),
            spoilt(BPM, "SFD", ep_n0_db=5)]
    assert counts(checked(BPM, np.concatenate(weak))) == ("incomplete", 3, 0, 2)
    faint = 0.02 * spoilt(BPM, "SFD", ep_n0_db=None)
    samples = np.concatenate([good(), faint + noise(len(faint), 40)])
    assert counts(checked(BPM, samples)) == ("incomplete", 2, 0, 1)


@pytest.mark.parametrize("gain_db", [-20, -10, -6, 3])
@pytest.mark.parametrize("field", ["SYNC", "SFD", "data"])
def test_a_broken_frame_at_another_level_never_passes(field, gain_db):
    broken = 10 ** (gain_db / 20) * spoilt(BPM, field, ep_n0_db=None)
    report = checked(BPM, np.concatenate([good(), broken + noise(len(broken), 40), good()]))
    assert report.verdict != "pass"
    assert (report.bursts, report.broken_frames + report.doubtful_frames) == (3, 1)


def test_a_sender_without_an_fcs_is_not_blamed():
    report = checked(BPM, send(with_options(BPM, fcs="none")), code=9)
    assert counts(report) == ("incomplete", 1, 0, 1)
    assert "--fcs none" in report["broken_frames"].detail


@pytest.mark.parametrize("other", [{"code": 11}, {"sfd": 0}, {"sp": 3}, {"phy": "hprf"}], ids=str)
def test_another_senders_frame_is_not_counted(other):
    samples = np.concatenate([good(), send(with_options(BPM, **other), ppm=-30)])
    assert counts(checked(BPM, samples, code=9)) == ("pass", 1, 0, 0)


def test_another_senders_broken_frame_is_not_counted():
    samples = np.concatenate([good(), spoilt(with_options(BPM, code=11), "PHR")])
    assert counts(checked(BPM, samples, code=9)) == ("pass", 1, 0, 0)


@pytest.mark.parametrize("width_hz, amplitude", [(20e6, 0.2), (500e6, 0.2), (500e6, 1)])
def test_interference_fails_no_good_transmitter(width_hz, amplitude):
    burst = low_passed(noise(60_000, 0, seed=4), BPM.rate_hz, width_hz)
    burst *= amplitude / np.std(burst)
    between = np.pad(burst, 20_000) + noise(100_000, 40, seed=5)
    assert counts(checked(BPM, np.concatenate([good(), between]))) == ("pass", 1, 0, 0)
    hit = good().copy()
    hit[on_air(hit)[1] - 70_000:][:len(burst)] += burst
    report = checked(BPM, np.concatenate([good(), between, hit]))
    assert (report.violations, report.bursts) == ([], 2)


@pytest.mark.parametrize("name, share", [("bpm", 0.3), ("bpm", 0.9), ("oqpsk", 0.6),
                                         ("dsuwb", 0.8), ("mms", 0.003)])
def test_frames_that_the_recording_cuts_are_not_broken(name, share):
    first, last = on_air(good(name))
    head, tail = np.split(good(name), [first + int(share * (last - first))])
    assert checked(PHYS[name], np.concatenate([tail, good(name), head])).verdict == "pass"


def test_frames_that_a_gap_cuts_are_not_broken():
    first, last = on_air(good())
    path = saved(np.concatenate([good(), good()[:last - 10_000], good()[first + 90_000:], good()]))
    meta = json.loads(path.read_text())
    gap = len(good()) + int(last) - 10_000
    meta["captures"].append({"core:sample_start": gap, "core:global_index": gap + 5_000_000})
    meta["captures"][0]["core:global_index"] = 0
    path.write_text(json.dumps(meta))
    assert counts(checked(BPM, path, code=9)) == ("pass", 2, 0, 0)


@pytest.mark.parametrize("value, length", [(0, 15_000), (np.nan, 40)])
def test_lost_samples_are_not_missing_pulses(value, length):
    holed = good().copy()
    holed[on_air(holed)[0] + (20_000 if length < 100 else 125_000):][:length] = value
    assert counts(checked(BPM, np.concatenate([good(), holed]))) == ("incomplete", 2, 0, 1)


def test_every_form_of_the_report_shows_the_count():
    path = saved(np.concatenate([good(), spoilt(BPM, "data", 0.2)]))
    table = command("check", path, "--html", "page.html", status=1).stdout
    page = Page(Path("page.html").read_text("utf-8"))
    for text in (table, page.text):
        assert "2 from this sender: 1 decoded, 1 broken, 0 in doubt" in text
        assert "Fails: broken frames." in text
    assert ("alt", "The sender's bursts") in page.attributes
    report = json.loads(command("check", path, "--json", status=1).stdout)
    assert [report[key] for key in ("bursts", "broken_frames", "doubtful_frames")] == [2, 1, 0]
