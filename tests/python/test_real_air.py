"""Decoding under Wi-Fi, impulses and other senders, and from chips that are less than ideal."""
import numpy as np
import pytest
from gnuradio import blocks, uwbphy
from gnuradio.uwbphy import _core

from flowgraphs import received_by, receiving_stages
from support import CHIP_RATE_HZ, PAYLOAD, RATE_HZ, noise, payloads, shared

CM_PER_S = 2.99792458e10
LDPC = {"phy": "hprf", "phr": "dynamic", "fec": "ldpc", "rate": 7.8}
X410 = {"rate_hz": 491.52e6, "bandwidth": 400e6}


def trial(ep_n0_db, frames=12, rate_hz=RATE_HZ, octets=20, **options):
    """Returns the counts, once it has checked that no frame was lost and no STS failed."""
    settings = _core.Settings({"sp": 1, **options})
    counts = _core.ErrorRateRun(settings, rate_hz, octets, 20).run(ep_n0_db, 0, frames)
    assert (counts.lost, counts.wrong, counts.sts_failed) == (0, 0, 0)
    return counts


def rms_cm(counts):
    return np.sqrt(counts.rmarker_squared_error_s2 / counts.sent) * CM_PER_S


def band_of_noise(size, width_hz, centre_hz, power, seed):
    """An interferer that owes nothing to our channel model. Its edges are sharp."""
    spectrum = np.fft.fft(noise(size, 0, seed))
    spectrum[np.abs(np.fft.fftfreq(size, 1 / RATE_HZ) - centre_hz) > width_hz / 2] = 0
    band = np.fft.ifft(spectrum)
    return band * np.sqrt(power / np.mean(np.abs(band) ** 2))


@pytest.mark.parametrize("width, inr_db, ep_n0_db", [
    (20, 10, -4), (20, 40, 2), (80, 30, -3), (160, 30, -1.5), (160, 40, 3), (320, 10, -1),
    (320, 40, 8.5)])
def test_steady_wifi_costs_little_more_than_it_costs_the_ideal_receiver(width, inr_db, ep_n0_db):
    counts = trial(ep_n0_db, wifi=inr_db, wifi_width=width)
    assert rms_cm(counts) < 3, "whitening alone would put the RMARKER metres early"


def test_without_the_whitener_those_frames_are_lost():
    settings = _core.Settings({"wifi": 30, "keep_interference": True})
    assert _core.ErrorRateRun(settings, RATE_HZ, 20, 20).run(10, 0, 5).lost == 5


@pytest.mark.parametrize("receiver, more_db", [({}, 0), (LDPC, 0), ({"blind": True}, 1), (X410, 3)],
                         ids=["bprf", "hprf", "scan", "x410"])
@pytest.mark.parametrize("air", [
    {}, {"wifi_start": 30e-6}, {"wifi_start": 68e-6}, {"wifi_start": 90e-6}, {"wifi_stop": 40e-6},
    {"wifi_stop": 100e-6}], ids=str)
def test_a_burst_may_start_or_end_anywhere_in_a_frame(receiver, more_db, air):
    assert rms_cm(trial(3 + more_db, 5, wifi=30, **receiver, **air)) < 3


@pytest.mark.parametrize("air", [{}, {"wifi_start": 75e-6}, {"wifi_stop": 70e-6}], ids=str)
def test_wifi_costs_the_first_path_among_echoes_little(air):
    clean = rms_cm(trial(10, 20, multipath="cm1"))
    assert rms_cm(trial(10, 20, multipath="cm1", wifi=30, **air)) < clean + 15


@pytest.mark.parametrize("is_blind", [False, True])
@pytest.mark.parametrize("ep_n0_db, air", [
    (-2, {"impulses": 43}), (-2, {"hopper": 20}), (-2, {"chirp": 20}),
    (-2, {"dc": 30, "dc_wander": 10e3}), (-2, {"drift": 100e6}), (15, {"pull": 10}),
    (15, {"pull": -10, "pull_time": 3e-6}), (15, {"phase_noise": -72, "phase_noise_width": 1e6}),
    (3, {"wifi": 30, "impulses": 43}),
    *((15, {"field_levels": levels, **mode}) for mode in ({}, {"phy": "hprf"})
      for levels in ("sts=-3", "sts=-12,phr=-12,data=-12", "sts=6,phr=6,data=6")),
    *((15, {"other_senders": f"code=11,level={level_db},start=-50e-6:50e-6,duty=0.01"})
      for level_db in (0, 10))], ids=str)
def test_other_air_costs_no_frame(is_blind, ep_n0_db, air):
    assert rms_cm(trial(ep_n0_db, 8, blind=is_blind, **air)) < 3


@pytest.mark.parametrize("sender", ["code=10", "code=3", "phy=hprf"])
def test_rx_cancels_a_far_stronger_frame_on_any_other_code(sender):
    trial(15, 6, other_senders=f"{sender},level=20,start=-20e-6:20e-6,duty=0.01")


@pytest.mark.parametrize("ep_n0_db, mode", [
    (18, {"profile": "802.15.8-ook-fast"}), (9, {"rate": 0.85, "sfd": 0, "detector": "energy"}),
    (-3, {"phy": "mms", "rsf": 1, "rif": 1}), (0, {"phy": "dsuwb", "rate_hz": 2626e6}),
    (0, {"profile": "mbok-low-114", "rate_hz": 2730e6})], ids=str)
def test_every_wideband_phy_suppresses_interference(ep_n0_db, mode):
    for air in ({"wifi": 30}, {"wifi": 30, "wifi_start": 15e-6}):
        assert rms_cm(trial(ep_n0_db, 3, sp=0, **mode, **air)) < 8
    assert rms_cm(trial(ep_n0_db, 20, sp=0, impulses=43, **mode)) < 8


def test_short_bursts_decode_behind_a_notch():
    trial(20, 4, sp=0, channel=5, code=3, prf=4, wifi=30)


@pytest.mark.parametrize("ep_n0_db", range(28, 43, 2))
def test_a_weak_field_is_whitened_though_its_strong_preamble_is_not(ep_n0_db):
    trial(ep_n0_db, 3, phy="hprf", field_levels="sts=-12,phr=-12,data=-12", wifi=30, wifi_width=80)


@pytest.mark.parametrize("ep_n0_db", [20, 30, 35, 40, 50])
def test_a_strong_frame_does_not_hide_the_interference(ep_n0_db):
    sent = np.concatenate([np.zeros(50_000), uwbphy.transmit(PAYLOAD)])
    frame, = uwbphy.receive(uwbphy.apply_channel(sent, ep_n0=ep_n0_db, wifi=30))
    assert frame.interference_db == pytest.approx(30, abs=1.5)


@pytest.mark.parametrize("options", [{"sp": 1}, {"blind": True}], ids=str)
def test_a_collision_is_resolved_under_wifi(options):
    weak, strong = (uwbphy.transmit(payload, sp=1) for payload in (PAYLOAD, PAYLOAD[::-1]))
    sent = np.concatenate([np.zeros(50_000), weak, np.zeros(20_000)])
    sent[61_000:61_000 + len(strong)] += 3 * strong * np.exp(2e-4j * np.arange(len(strong)))
    frames = uwbphy.receive(uwbphy.apply_channel(sent, ep_n0=10, wifi=20, wifi_width=80), **options)
    assert payloads(frames) == [PAYLOAD, PAYLOAD[::-1]]


@pytest.mark.parametrize("mode, rate_hz", [
    ({}, RATE_HZ), ({"phy": "hprf"}, RATE_HZ), ({"rate": 0.11, "sfd": "long"}, RATE_HZ),
    ({"phy": "mms"}, RATE_HZ), ({"profile": "mbok-low-114"}, 2730e6)], ids=str)
def test_a_strong_frames_own_echoes_are_not_taken_for_interference(mode, rate_hz):
    sent = uwbphy.transmit(PAYLOAD[:12], rate_hz, **mode)
    for seed in range(8):
        samples = uwbphy.apply_channel(sent, rate_hz, ep_n0=40, multipath="cm1", seed=seed, **mode)
        frame, = uwbphy.receive(samples, rate_hz, **mode)
        kept, = uwbphy.receive(samples, rate_hz, keep_interference=True, **mode)
        assert frame.interference_db is None
        assert frame.rmarker_s == pytest.approx(kept.rmarker_s, abs=20e-12)


@pytest.mark.parametrize("inr_db", [12, 30, 45])
def test_the_report_has_the_interference_and_the_unfiltered_response(inr_db):
    sent = uwbphy.transmit(PAYLOAD)
    clean = sent + noise(len(sent), 5, 1) * np.sqrt(np.sum(np.abs(sent) ** 2) / np.count_nonzero(
        uwbphy.chips(PAYLOAD)))
    in_channel = np.mean(np.abs(clean - sent) ** 2) * CHIP_RATE_HZ / RATE_HZ
    jammed = clean + band_of_noise(len(sent), 70e6, -110e6, in_channel * 10 ** (inr_db / 10), 2)
    (plain,), (frame,) = (uwbphy.receive(each, cir=True) for each in (clean, jammed))
    assert plain.interference_db is None
    assert frame.interference_db == pytest.approx(inr_db, abs=2)
    assert frame.level_dbfs == pytest.approx(plain.level_dbfs, abs=0.3)
    before_first_path = np.abs(frame.cir["taps"][:round(frame.cir["first_path_tap"]) - 8])
    assert before_first_path.max() < 0.05 * np.abs(frame.cir["taps"]).max()


def test_wifi_does_not_help_an_early_copy_of_the_preamble():
    sent = np.concatenate([np.zeros(2000), uwbphy.transmit(PAYLOAD, sp=1)])
    honest, = uwbphy.receive(sent, sp=1)
    shr_end = round(honest.rmarker_s * RATE_HZ) - 4
    fooled = 0
    for seed, (lead, gain) in enumerate((lead, gain) for lead in (3, 6, 12, 40)
                                        for gain in (0.4, 1j, -3)):
        forged = sent.copy()
        forged[:shr_end - lead] += gain * sent[lead:shr_end]
        samples = uwbphy.apply_channel(forged, ep_n0=10, wifi=30, wifi_start=70e-6, seed=seed)
        for frame in uwbphy.receive(samples, sp=1):
            early_cm = (honest.rmarker_s - frame.rmarker_s) * CM_PER_S
            fooled += frame.get("sts_offset_s", 0) * CM_PER_S > 30
            assert early_cm < 10 or not frame.sts_ok, (lead, gain)
    assert fooled > 5, "the copy must be one that fools the preamble"


@pytest.fixture(scope="module")
def busy_air():
    sent = np.tile(uwbphy.transmit(PAYLOAD, sp=1, frame_gap=150e-6), 8)
    return uwbphy.apply_channel(
        sent, ep_n0=12, ppm=11, wifi=30, wifi_duty=0.5, impulses=43, hopper=15, dc=10, sp=1,
        other_senders="code=10,level=8,duty=0.4")


@pytest.mark.parametrize("options", [{"sp": 1}, {"blind": True}], ids=str)
def test_any_cut_and_any_number_of_jobs_give_the_same_reports(busy_air, options):
    whole = uwbphy.receive(busy_air, **options)
    assert payloads(whole).count(PAYLOAD) >= 6
    receiver = uwbphy.StreamReceiver(**options)
    cuts = np.sort(np.random.default_rng(3).integers(0, len(busy_air), 300))
    pieces = [frame for piece in np.split(busy_air, cuts) for frame in receiver.push(piece)]
    shared_out = uwbphy.receive(busy_air, jobs=2, slice_samples=1 << 20, **options)
    for frames in (pieces + receiver.finish(), shared_out):
        assert [frame.to_json() for frame in frames] == [frame.to_json() for frame in whole]


def test_the_stages_suppress_and_cancel_as_the_receiver_does(busy_air):
    *chain, last = receiving_stages(RATE_HZ, sp=1)
    by_stages = received_by(last, blocks.vector_source_c(busy_air), *chain)
    expected = uwbphy.receive(busy_air, sp=1)
    assert any(frame.interference_db for frame in expected)
    assert ([(meta["rmarker_sample"], meta["interference_db"]) for meta, _ in by_stages
             if meta["fcs_ok"]] == [(frame.rmarker_sample, frame.interference_db)
                                    for frame in expected if frame.fcs_ok])


def test_a_channel_off_the_centre_of_a_wide_recording():
    rate_hz = 2e9
    samples = uwbphy.apply_channel(uwbphy.transmit(PAYLOAD, rate_hz), rate_hz, ep_n0=2, wifi=30)
    samples *= np.exp(2j * np.pi * 490e6 / rate_hz * np.arange(len(samples)))
    frame, = uwbphy.receive(samples, rate_hz, offset=490e6)
    assert frame.fcs_ok and frame.interference_db == pytest.approx(30, abs=2)


@pytest.mark.parametrize("air", [{"wifi": 40, "wifi_width": 20}, {"wifi": 30, "wifi_duty": 0.5},
                                 {"hopper": 40}, {"dc": 30, "dc_wander": 10e3}], ids=str)
def test_a_scan_finds_nothing_in_interference_alone(air):
    samples = uwbphy.apply_channel(np.zeros(4_000_000), ep_n0=0, **air)
    assert uwbphy.receive(samples, blind=True) == []


def test_the_dw1000_frame_decodes_under_wifi():
    options = {"code": 11, "sfd": "dw8"}
    recorded = np.fromfile(shared("data/dw1000-frame/frame.cf32"), np.complex64)
    learner = _core.ChainLearner()
    learner.add_frame(uwbphy.receive(recorded, cir=True, **options)[0]._report)
    options["chain_response"] = learner.learnt().taps  # the chip's pulse is not the reference's
    clean, = uwbphy.receive(recorded, **options)
    pulse_energy = 10 ** (clean.level_dbfs / 10) * 2 * 508 / 64
    added = np.sqrt(pulse_energy * (1 - 10 ** ((5 - clean.ep_n0_db) / 10)))
    unit_pulse = np.sqrt(np.mean(np.abs(uwbphy.apply_channel(np.zeros(100_000), ep_n0=0)) ** 2))
    decoded = []
    for seed in range(100):
        # The model's noise is for a pulse of its own, and its Wi-Fi stands 30 dB over that noise.
        air = uwbphy.apply_channel(np.zeros(len(recorded)), ep_n0=5, wifi=30, seed=seed)
        frames = uwbphy.receive(recorded + air[:len(recorded)] * added / unit_pulse, **options)
        decoded += [frame for frame in frames if frame.fcs_ok and frame.psdu == clean.psdu]
    assert len(decoded) >= 95
    assert np.median([frame.interference_db for frame in decoded]) == pytest.approx(30, abs=1.5)
    assert np.median([frame.ep_n0_db for frame in decoded]) == pytest.approx(4, abs=1.5)
    assert max(abs(frame.rmarker_s - clean.rmarker_s) for frame in decoded) * CM_PER_S < 10
