"""The time of arrival: its error, its stated uncertainty, its flag, and its other forms."""
import csv

import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core

from support import CHIP_RATE_HZ, PAYLOAD, RATE_HZ, noise, other_transmitter, shared

CM_PER_S = 3e10
FIRST_PEAK_S = 10e-6
SHR_S = 72 * 508 / CHIP_RATE_HZ
KEY = "00112233445566778899aabbccddeeff"


def arrivals(paths, ep_n0_db, seed=0, **options):
    """Of one frame from another transmitter over (delay, amplitude) paths, and its true time."""
    random = np.random.default_rng(seed)
    ppm, start_s = random.uniform(-40, 40), FIRST_PEAK_S + random.uniform(0, 1e-9)
    chips = uwbphy.chips(PAYLOAD, **options)
    copies = [gain * other_transmitter(chips, RATE_HZ, start_s + delay_s, ppm, ppm * 7987.2)
              for delay_s, gain in paths]
    size = min(map(len, copies))
    samples = sum(copy[:size] for copy in copies) / np.linalg.norm([gain for _, gain in paths])
    frame, = uwbphy.receive(samples + noise(size, ep_n0_db, seed), **options)
    return frame, start_s + SHR_S / (1 + ppm * 1e-6)


def timing_cm(ep_n0_db, frames, rate_hz=RATE_HZ, **options):
    """The errors against the first ray, and the stated deviations."""
    counts = _core.ErrorRateRun(_core.Settings(options), rate_hz, 20, 40).run(ep_n0_db, 0, frames)
    return np.array([counts.rmarker_errors_s, counts.rmarker_deviations_s]) * CM_PER_S


def errors_cm(ep_n0_db, frames, rate_hz=RATE_HZ, **options):
    return timing_cm(ep_n0_db, frames, rate_hz, **options)[0]


@pytest.mark.parametrize("options", [{}, {"sp": 1}])
def test_the_error_in_white_noise_is_as_small_as_stated(options):
    results = [arrivals([(0, 1)], 0, seed, **options) for seed in range(100)]
    errors_s = np.array([frame.rmarker_s - true_s for frame, true_s in results])
    rms_s = np.sqrt(np.mean(errors_s ** 2))
    assert rms_s * CM_PER_S < 0.5
    assert np.mean([frame.rmarker_deviation_s for frame, _ in results]) == \
        pytest.approx(rms_s, rel=0.3)
    assert not any(frame.likely_blocked for frame, _ in results)


def test_a_weak_direct_path_before_an_echo_is_timed_and_flagged():
    errors_s = []
    for seed, delay_s in enumerate(np.linspace(4e-9, 40e-9, 40)):
        frame, true_s = arrivals([(0, 10 ** -0.5), (delay_s, np.exp(1j * seed))], 5, seed)
        errors_s.append(abs(frame.rmarker_s - true_s))
        assert frame.likely_blocked and frame.first_path_db == pytest.approx(-10.4, abs=1.5)
    assert np.percentile(errors_s, 90) * CM_PER_S < 2


@pytest.mark.parametrize("delay_s", [200e-9, 500e-9, 800e-9, 900e-9, 1000e-9])
@pytest.mark.parametrize("echo", [0.4, 0.8, 3.16])
def test_an_echo_that_wraps_around_the_preamble_is_no_first_path(delay_s, echo):
    frame, true_s = arrivals([(0, 1), (delay_s, echo * 1j)], 10)
    assert abs(frame.rmarker_s - true_s) * CM_PER_S < 15
    assert frame.likely_blocked or echo < 1


@pytest.mark.parametrize("pulse", ["rrc", "butterworth"])
def test_the_level_does_not_move_the_time_behind_a_narrow_radio(pulse):
    weak, strong = (errors_cm(ep_n0_db, 40, 500e6, pulse=pulse, bandwidth=400e6)
                    for ep_n0_db in (0, 30))
    assert len(weak) == 40 and abs(weak.mean() - strong.mean()) < 1 and abs(strong.mean()) < 3


@pytest.mark.parametrize("model, most_cm", [
    *((f"cm{number}", 10) for number in (1, 2, 3, 4)), ("4a-cm1", 8), ("4a-cm2", 8), ("4a-cm3", 12),
    ("4a-cm4", 20), ("4a-cm5", 12), ("4a-cm6", 12), ("4a-cm7", 16), ("4a-cm8", 70), ("4a-cm9", 3)])
def test_every_model_is_timed_on_its_own_first_ray_with_a_true_deviation(model, most_cm):
    errors, deviations = timing_cm(20, 60, multipath=model)
    assert len(errors) == 60 and np.percentile(np.abs(errors), 85) < most_cm
    assert np.sum(np.abs(errors) > 3 * deviations) <= 4
    assert np.median(deviations) < 2.5 * np.sqrt(np.mean(errors ** 2))


def test_a_stronger_signal_is_timed_better():
    weak, strong = (np.median(np.abs(errors_cm(ep_n0_db, 60, multipath="cm1")))
                    for ep_n0_db in (0, 20))
    assert strong < 0.7 * weak


@pytest.mark.parametrize("rate_hz, options", [
    (RATE_HZ, {"phy": "hprf"}), (RATE_HZ, {"phy": "mms"}), (RATE_HZ, {"sp": 1}),
    (RATE_HZ, {"sp": 1, "sts_key": KEY}), (RATE_HZ, {"profile": "802.15.8-ook-fast"}),
    (2626e6, {"phy": "dsuwb"}), (2730e6, {"profile": "mbok-low-114"}),
    (RATE_HZ, {"pulse": "butterworth"})], ids=str)
def test_every_phy_is_timed_so(rate_hz, options):
    errors, deviations = timing_cm(22, 20, rate_hz, multipath="cm1", **options)
    assert len(errors) == 20 and np.percentile(np.abs(errors), 80) < 10
    assert np.sum(np.abs(errors) > 3 * deviations) <= 2


@pytest.mark.parametrize("sent, air", [
    ({"pulse": "butterworth"}, {}), ({"pulse": "hann"}, {}), ({}, {"bandwidth": 400e6}),
    ({}, {"bandwidth": 473e6}), ({"pulse": "butterworth"}, {"bandwidth": 400e6})], ids=str)
def test_a_pulse_or_filter_that_is_not_expected_makes_no_early_path(sent, air):
    samples = uwbphy.transmit(PAYLOAD, **sent)
    true_s = uwbphy.receive(uwbphy.transmit(PAYLOAD, **sent), **sent)[0].rmarker_s

    def error_cm(seed, model):
        frame, = uwbphy.receive(uwbphy.apply_channel(samples, ep_n0=15, multipath=model, seed=seed,
                                                     **air))
        return abs(frame.rmarker_s - true_s) * CM_PER_S

    assert error_cm(0, "none") < 1
    assert np.percentile([error_cm(seed, "cm1") for seed in range(30)], 80) < 30


@pytest.mark.parametrize("air", [
    {"wifi": 20, "wifi_stop": 40e-6}, {"wifi": 20, "wifi_stop": 40e-6, "bandwidth": 400e6},
    {"other_senders": "code=11,level=-6,start=-60e-6:60e-6,duty=0.01"}, {"impulses": 53},
    {"chirp": 20}, *({"phy": "hprf", "clip": clip_db, "bandwidth": 400e6} for clip_db in (6, 30))],
    ids=str)
def test_nothing_else_on_the_air_makes_an_early_path(air):
    errors = errors_cm(15, 30, **air)
    assert len(errors) >= 29 and errors.min() > -15


@pytest.mark.parametrize("name, options, true_s", [("two-codes", {}, 100e-6),
                                                   ("wifi-in-sync", {"sp": 1}, 92e-6)])
def test_the_recordings_that_were_timed_early(name, options, true_s):
    frame, = uwbphy.receive_file(shared(f"faults/{name}.ci16"), RATE_HZ, channel=5, code=10,
                                 **options)
    assert frame.rmarker_s == pytest.approx(true_s, abs=0.5e-9) and frame.sts_ok is not False


@pytest.mark.parametrize("seed", range(4))
def test_a_peak_that_is_there_for_half_of_the_preamble_is_no_path(seed):
    sent = np.concatenate([np.zeros(2000), uwbphy.transmit(PAYLOAD)])
    honest, = uwbphy.receive(sent)
    half = slice(2000 + 10_000 * seed, 34_000 + 10_000 * seed)
    sent[half] += 0.3j * np.roll(sent, -37)[half]
    frame, = uwbphy.receive(uwbphy.apply_channel(sent, ep_n0=10, seed=seed))
    assert frame.rmarker_s == pytest.approx(honest.rmarker_s, abs=0.1e-9)


def test_the_deviation_covers_an_early_peak_that_may_or_may_not_be_a_path():
    results = [arrivals([(0, 10 ** (-level_db / 20)), (40e-9, 1)], 0, seed)
               for seed, level_db in enumerate(np.linspace(21, 26, 30))]
    missed = [frame.rmarker_s - true_s > 20e-9 for frame, true_s in results]
    doubtful = [frame.rmarker_deviation_s > 40e-9 / 3 for frame, _ in results]
    assert 3 < sum(missed) < 27 and sum(doubtful) > 8


def test_the_odds_of_nlos_tell_the_models_apart():
    sent = uwbphy.transmit(PAYLOAD)

    def odds(model):
        frames = [frame for seed in range(40) for frame in uwbphy.receive(
            uwbphy.apply_channel(sent, ep_n0=10, multipath=model, seed=seed))]
        assert all(frame.likely_blocked == (frame.nlos_probability > 0.5) for frame in frames)
        return np.mean([frame.nlos_probability for frame in frames])

    assert odds("none") < 0.15 < odds("cm1") < 0.45 < 0.6 < odds("4a-cm8")


def test_counts_and_antenna_delays():
    samples = uwbphy.transmit(PAYLOAD)
    (plain,), (delayed,) = uwbphy.receive(samples), uwbphy.receive(samples, rx_delay=257e-9)
    assert plain.rmarker_s - delayed.rmarker_s == pytest.approx(257e-9, abs=1e-15)
    assert delayed.rmarker_counts == round(delayed.rmarker_s * 128 * CHIP_RATE_HZ)
    late = uwbphy.StreamReceiver()
    late.set_time(18)
    frame, = late.push(samples) + late.finish()
    assert frame.rmarker_counts == plain.rmarker_counts + 18 * 128 * 499_200_000 - 2 ** 40


@pytest.mark.parametrize("options", [{"sp": 1}, {"sp": 3}, {"sp": 1, "phy": "hprf"}])
@pytest.mark.parametrize("ep_n0_db", [-2, 20])
def test_an_early_copy_of_the_preamble_never_shortens_a_trusted_time(options, ep_n0_db):
    chips = uwbphy.chips(PAYLOAD, sts_key=KEY, **options)
    shr_chips = 72 * (364 if "phy" in options else 508)
    honest = other_transmitter(chips, RATE_HZ, FIRST_PEAK_S)
    true_s = FIRST_PEAK_S + shr_chips / CHIP_RATE_HZ
    random = np.random.default_rng(1)
    fooled = 0
    for seed in range(60):
        lead_s = 10 ** random.uniform(-9.7, -6.8)
        gain = 10 ** random.uniform(-1.2, 0.5) * np.exp(2j * np.pi * random.random())
        copy = gain * other_transmitter(chips[:shr_chips], RATE_HZ, FIRST_PEAK_S - lead_s)
        samples = honest + noise(len(honest), ep_n0_db, seed)
        samples[:len(copy)] += copy
        for frame in uwbphy.receive(samples, sts_key=KEY, **options):
            early_cm = (true_s - frame.rmarker_s) * CM_PER_S
            fooled += frame.get("sts_offset_s", 0) * CM_PER_S > 5
            assert early_cm < 3 or not frame.sts_ok, (lead_s, gain)
    assert fooled > 10, "the copy must be one that fools the preamble"


def test_our_first_path_is_near_the_chips_on_measured_responses():
    responses = np.fromfile(shared("data/dw1000-flat/cirs.ci16"), "<i2").astype(np.float32)
    responses = responses.view(np.complex64).reshape(-1, 1016)
    with shared("data/dw1000-flat/cirs.csv").open() as file:
        rows = list(csv.DictReader(file))
    sent = uwbphy.transmit(PAYLOAD)
    start_s = uwbphy.receive(sent)[0].rmarker_s
    later_taps, far_too_early, flagged = [], 0, 0
    for response, row in zip(responses[::3], rows[::3]):
        frame, = uwbphy.receive(uwbphy.apply_channel(sent, impulse_response=response[650:],
                                                     ep_n0=10))
        later = (frame.rmarker_s - start_s) * RATE_HZ + 650 - float(row["first_path_index"])
        far_too_early += -later > max(10, 3 * frame.rmarker_deviation_s * RATE_HZ)
        if row["label"] == "LOS":
            later_taps.append(later)
            flagged += frame.likely_blocked
    # These responses have the chip's pulse in them, whose leading edge the chip marks, as we do.
    assert len(later_taps) > 10 and np.percentile(np.abs(later_taps), 80) < 0.6
    assert far_too_early <= 1 and flagged <= 0.1 * len(later_taps)


@pytest.mark.parametrize("rate_hz", [1e9, 999.6e6])
@pytest.mark.parametrize("code, symbol_chips, bound_s", [(9, 508, 2e-12), (3, 496, 6e-12)])
def test_a_rate_just_off_two_samples_a_chip_biases_no_time(rate_hz, code, symbol_chips, bound_s):
    chips = uwbphy.chips(bytes(4), code=code, sfd=0)
    for start_s in 20e-6 + 3.3e-9 * np.arange(6):
        sent = other_transmitter(chips, rate_hz, start_s, 0, 0)
        frame, = uwbphy.receive(sent + noise(len(sent), 40), rate_hz, code=code, sfd=0)
        assert abs(frame.rmarker_s - start_s - 72 * symbol_chips / CHIP_RATE_HZ) < bound_s
