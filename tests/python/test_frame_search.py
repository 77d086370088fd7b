"""The frame synchroniser loses no frame that it can decode, and makes none up."""
import numpy as np
import pytest
from gnuradio import uwbphy

from support import PAYLOAD, RATE_HZ, payloads


def padded(samples, after=30_000):
    return np.pad(samples, (20_000, after))


def data_start(samples, **options):
    return round(uwbphy.receive(samples, **options)[0].fields()[-1][1] * RATE_HZ)


@pytest.mark.parametrize("model, seed", [("4a-cm1", 44), ("4a-cm5", 53), ("4a-cm6", 4),
                                         ("4a-cm8", 112), ("4a-cm9", 137), ("cm4", 25)])
def test_a_channel_with_far_clusters_is_not_taken_for_another_code(model, seed):
    sent = padded(uwbphy.transmit(PAYLOAD))
    for ep_n0 in (5, 20, 40):
        samples = uwbphy.apply_channel(sent, ep_n0=ep_n0, multipath=model, seed=seed)
        assert payloads(uwbphy.receive(samples)) == [PAYLOAD]


@pytest.mark.parametrize("options", [{}, {"blind": True}])
def test_a_weak_frame_with_a_long_header_hides_no_stronger_ones(options):
    slow = uwbphy.transmit(bytes(range(60)), rate=0.11)
    sent = [PAYLOAD + bytes([number]) for number in range(20)]
    samples = uwbphy.apply_channel(padded(np.concatenate(
        [slow[:data_start(slow) + 20_000] * np.float32(0.1),
         *(uwbphy.transmit(each, frame_gap=100e-6) for each in sent)])), ep_n0=25)
    whole, in_pieces = uwbphy.StreamReceiver(**options), uwbphy.StreamReceiver(**options)
    frames = whole.push(samples) + whole.finish()
    assert payloads(frames) == sent
    again = [frame for piece in np.array_split(samples, 97) for frame in in_pieces.push(piece)]
    assert [frame.to_json() for frame in again + in_pieces.finish()] == \
        [frame.to_json() for frame in frames]
    assert in_pieces.counts().preambles == whole.counts().preambles == 21


def test_a_frame_within_a_long_good_one_is_reported_after_it():
    samples = padded(uwbphy.transmit(bytes(range(60)), rate=0.11))
    inner = uwbphy.transmit(PAYLOAD)
    samples[3_500_000:3_500_000 + len(inner)] += 2 * inner
    assert payloads(uwbphy.receive(uwbphy.apply_channel(samples, ep_n0=10))) == \
        [bytes(range(60)), PAYLOAD]


@pytest.mark.parametrize("options", [{"psr": 64}, {"psr": 256}, {"sfd": 0}, {"sfd": 1}, {"sp": 3}])
@pytest.mark.parametrize("ep_n0", [0, 30])
def test_a_sync_field_is_no_mms_fragment(options, ep_n0):
    sent = padded(uwbphy.transmit(PAYLOAD, phy="hprf", **options))
    assert uwbphy.receive(uwbphy.apply_channel(sent, ep_n0=ep_n0), phy="mms") == []


def test_leakage_from_another_code_is_no_mms_fragment():
    random = np.random.default_rng(1)
    for seed in range(200):
        sent = np.pad(uwbphy.transmit(random.bytes(12)), (int(random.integers(40_000)), 30_000))
        samples = uwbphy.apply_channel(sent, ep_n0=random.uniform(5, 20), seed=seed)
        assert uwbphy.receive(samples, phy="mms") == []


@pytest.mark.parametrize("period_samples", [1000, 1016])
@pytest.mark.parametrize("ep_n0", [10, 30])
def test_a_pulse_train_is_no_mms_fragment(period_samples, ep_n0):
    train = np.zeros(60_000, "c8")
    train[::period_samples] = 2
    samples = uwbphy.apply_channel(padded(train, 1_300_000), ep_n0=ep_n0)
    assert uwbphy.scan(samples, RATE_HZ)[0] == []


@pytest.mark.parametrize("channel", [{}, {"ep_n0": 30, "bits": 4}, {"ep_n0": 20}])
def test_the_energy_detector_tells_zeros_from_silence(channel):
    mode = {"profile": "802.15.4a"}

    def good(sent):
        return payloads(uwbphy.receive(uwbphy.apply_channel(sent, **channel, **mode),
                                       detector="energy", **mode))

    sent = padded(uwbphy.transmit(bytes(18), **mode))
    assert good(sent) == [bytes(18)]
    sent[data_start(sent, **mode):] = 0
    assert good(sent) == []
