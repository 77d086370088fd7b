"""Wide pulses of 802.15.8, the pulse of MMS, and the built-in profiles against their own rules."""
import dataclasses

import numpy as np
import pytest
from gnuradio import uwbphy

from numpy_transmitter import PHYS, butterworth, low_passed, root_raised_cosine, send, with_copy
from test_check import QUIET_DBM, checked

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PAC = PHYS["802.15.8"]


def wide(bandwidth_hz, carrier_hz=7.5e9):
    return dataclasses.replace(PAC, duration_s=1 / bandwidth_hz, rate_hz=3.1 * bandwidth_hz,
                               carrier_hz=carrier_hz,
                               options={**PAC.options, "carrier": carrier_hz})


@pytest.mark.parametrize("bandwidth_hz", [800e6, 2400e6])
def test_the_masks_scale_with_the_measured_bandwidth(bandwidth_hz):
    phy = wide(bandwidth_hz)
    report = checked(phy, send(phy, ep_n0_db=50))
    assert report.verdict == "pass", report.unmeasured + report.violations
    # A fourth-order Butterworth filter is 10 dB down at 9^(1/8) times its corner.
    assert report["bandwidth"].value == pytest.approx(0.9 * 9 ** 0.125 * bandwidth_hz / 1e6, 0.01)
    assert report.plots["spectrum_mask_from_hz"] == pytest.approx(
        [0.65 * bandwidth_hz, 0.8 * bandwidth_hz], 0.01)


@pytest.mark.parametrize("rule, shape, carrier_hz", [
    ("time_mask", root_raised_cosine(), 7.5e9),
    # The mask of a 500 MHz pulse would have room for a precursor that is so near.
    ("time_mask", with_copy(butterworth(), 0.06, -2.2), 7.5e9),
    ("spectrum_mask", lambda t: np.exp(-(t / 0.5) ** 2), 7.5e9),
    ("band_plan", butterworth(), 6.5e9)])
def test_a_wide_pulse_that_the_text_forbids_fails(rule, shape, carrier_hz):
    phy = wide(1200e6, carrier_hz)
    assert checked(phy, send(phy, shape=shape, ep_n0_db=50)).violations == [rule]


def test_a_radio_that_is_narrower_than_the_pulse_decides_no_mask():
    phy = wide(1600e6)
    report = checked(phy, low_passed(send(phy), phy.rate_hz, 1000e6))
    assert report.violations == [] and {"time_mask", "spectrum_mask"} <= set(report.unmeasured)


@pytest.mark.parametrize("profile", ["802.15.8", "802.15.8-ook-fast"])
def test_pulse_bandwidth_sends_a_wide_pulse_that_is_timed_rightly(profile):
    options = {"profile": profile, "pulse_bandwidth": 1500e6}
    rate_hz, lead = 2995.2e6, 30_000
    sent = np.pad(uwbphy.transmit(b"ok", **options), (lead, 0))
    frame, = uwbphy.receive(uwbphy.apply_channel(sent, ep_n0=30, **options), **options)
    assert (frame.fcs_ok, frame.carrier_hz) == (True, 7.5e9)

    chip_rate_hz, shr_chips = (499.2e6, None) if profile == "802.15.8" else (1e6, 9 * 31)
    chips = uwbphy.chips(b"ok", **options)
    shr_chips = shr_chips or round(float(frame.rmarker_s - frame.start_s) * chip_rate_hz)
    start = np.flatnonzero(np.abs(sent) > 0.1 * np.abs(sent).max())[0] - 32
    fine = np.abs(np.fft.ifft(np.insert(np.fft.fft(sent[start:start + 64]), 32, np.zeros(4032))))
    first_peak_s = (start + np.argmax(fine[:64 * 37]) / 64) / rate_hz
    expected_s = first_peak_s + (shr_chips - np.flatnonzero(chips)[0]) / chip_rate_hz
    assert float(frame.rmarker_s) == pytest.approx(expected_s, abs=30e-12)

    report = uwbphy.check(sent, rate_hz, profile=profile, carrier=7.5e9, full_scale_dbm=QUIET_DBM)
    assert report.verdict == "pass", report.unmeasured + report.violations
    assert 1750 < report["bandwidth"].value < 2000
    assert uwbphy.check(sent, rate_hz, profile=profile).violations == []


def test_an_hrp_channel_allows_no_wider_pulse():
    sent = np.pad(uwbphy.transmit(b"ok", channel=9, pulse_bandwidth=800e6), (20_000, 0))
    report = uwbphy.check(sent, channel=9, code=9, pulse_bandwidth=800e6)
    assert "spectrum_mask" in report.violations


def test_check_fails_no_built_in_profile():
    failures = {}
    for profile in uwbphy.profiles():
        options = {"profile": profile.name}
        if profile.name.startswith("mms"):  # further fragments would repeat the first
            options |= {"rsf": 1, "rif": int("mixed" in profile.name)}
        elif profile.name.startswith(("dsuwb", "mbok")):
            options["training"] = "short"
        report = uwbphy.check(np.pad(uwbphy.transmit(bytes(range(11)), **options), (20_000, 0)),
                              **options)
        if report.violations or set(report.unmeasured) - {"band_plan", "mean_power", "peak_power"}:
            failures[profile.name] = report.violations + report.unmeasured
    assert failures == {}


@pytest.mark.parametrize("sent_with, expected", [("rrc", "hann"), ("hann", "rrc")])
def test_mms_is_timed_alike_with_the_reference_pulse_and_its_own(sent_with, expected):
    sent = np.pad(uwbphy.transmit(b"", profile="mms-mixed-1", pulse=sent_with), (20_000, 0))
    told, untold = (uwbphy.receive(sent, profile="mms-mixed-1", pulse=pulse)[0]
                    for pulse in (sent_with, expected))
    assert untold.sts_ok and float(untold.rmarker_s - told.rmarker_s) == pytest.approx(0, abs=3e-12)
