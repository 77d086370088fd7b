"""Every fault of a signal, against every receiver. The good frames decode, at their times."""
from dataclasses import replace

import numpy as np
import pytest

from families import RECEIVERS, SCANS, Air, each_of
from support import command, json_lines

SEED = 1
pytestmark = each_of(RECEIVERS + SCANS)


def interference(family):
    return {"dc": 20, "tone": 20, "tone_frequency": 0.037 * family.rate_hz}


def test_dc_and_a_tone_20_db_above_the_noise(family):
    air = Air(family, SEED).frames(2)
    assert air.numbers_in(air.received(**interference(family))) == [0, 1]


def test_dc_and_a_tone_alone_are_no_preamble(family):
    receiver = family.receiver()
    samples = family.through_channel(np.zeros(1_000_000), SEED, **interference(family))
    assert receiver.push(samples) + receiver.finish() == [] and receiver.counts().preambles == 0


def test_a_huge_sample_does_not_hide_a_tone(family):
    air = Air(family, SEED).frames(2)
    samples = air.received(**interference(family))
    samples[500] = 1e9
    assert air.numbers_in(samples) == [0, 1]


@pytest.mark.parametrize("has_tones", [False, True])
@pytest.mark.parametrize("value", [1e3, 1e6, 9e11])
def test_a_huge_sample_right_beside_a_frame_spares_it(family, value, has_tones):
    air = Air(family, SEED).frames(2)
    samples = air.received(**interference(family) if has_tones else {})
    (first, _), (_, end) = air.spans
    samples[[first - 100, end + 100]] = value
    assert air.numbers_in(samples) == [0, 1]


def test_dc_and_a_tone_that_begin_after_zeros(family):
    air = Air(family, SEED).pause(3).frames(2)
    samples = air.received(**interference(family))
    samples[:air.spans[0][0] - family.gap // 2] = 0
    assert air.numbers_in(samples) == [0, 1]


def test_nan_and_infinity_within_a_frame(family):
    air = Air(family, SEED).frames(2)
    samples = air.received()
    for value in (np.nan, np.inf, complex(0, -np.inf), 3e38):
        samples[air.random.integers(len(samples), size=10)] = value
    assert air.numbers_in(samples) == [0, 1]


@pytest.mark.parametrize("value", [0, np.nan, 1e5, 9e11])
def test_bad_samples_in_one_frame_and_between_frames_spare_the_others(family, value):
    air = Air(family, SEED).frames(3, gaps=2)
    samples = air.received()
    (_, end), (first, last), _ = air.spans
    start = air.random.integers(first, last)
    samples[start:min(start + air.random.choice([1, 100, 10_000]), last)] = value
    samples[(end + first) // 2] = value
    assert {0, 2} <= {frame.psdu[10] if frame.psdu else
                      int(np.argmin(abs(np.array(air.spans)[:, 0] - frame.rmarker_sample)))
                      for frame in family.good_frames(samples)}


def test_any_scale(family):
    air = Air(family, SEED).frames(1)
    samples = air.received()
    plain, = family.good_frames(samples)
    for scale in (1e-7, 1e-3, 30_000, 1e6):
        scaled, = family.good_frames(samples * np.float32(scale))
        assert scaled.psdu == plain.psdu
        assert scaled.rmarker_s == pytest.approx(plain.rmarker_s, abs=family.tolerance_s / 100)
        assert scaled.ep_n0_db == pytest.approx(plain.ep_n0_db, abs=0.05)
        assert scaled.level_dbfs == pytest.approx(plain.level_dbfs + 20 * np.log10(scale), abs=0.05)


def test_long_runs_of_zeros_right_up_to_the_frames(family):
    air = Air(family, SEED).frames(2, gaps=20)
    samples = air.received()
    for end, first in zip([0] + [end for _, end in air.spans], [first for first, _ in air.spans]):
        samples[end + 100:first - 100] = 0
    assert air.numbers_in(samples) == [0, 1]


def test_clipping_at_a_quarter_of_the_peak(family):
    if family.phy == "ook":  # at one sample a pulse it bears only half; see docs/pitfalls.md
        family = replace(family, rate_hz=998.4e6)
    air = Air(family, SEED).frames(2)
    limit = abs(air.received(ep_n0=100)).max() / 4
    parts = air.received(ep_n0=family.ep_n0_db + 15).view(np.float32)
    assert air.numbers_in(np.clip(parts / limit, -1, 1).view(np.complex64)) == [0, 1]


def test_swapped_i_and_q(family):
    air = Air(family, SEED).frames(2)
    samples = air.received()
    swapped = samples.imag + 1j * samples.real
    assert air.numbers_in(swapped) == [0, 1]
    for plain, mended in zip(family.good_frames(samples), family.good_frames(swapped, swap_iq=True),
                             strict=True):
        assert (mended.psdu, mended.rmarker_s, mended.clock_ppm, mended.cfo_hz) == (
            plain.psdu, pytest.approx(plain.rmarker_s, abs=family.tolerance_s / 10),
            pytest.approx(plain.clock_ppm, abs=0.5), pytest.approx(plain.cfo_hz, rel=0.01))


@pytest.mark.parametrize("share", [0.01, 0.2, 0.45, 0.55])
def test_a_frame_cut_short_with_a_good_one_right_behind(family, share):
    air = Air(family, SEED).pause()
    broken = family.frame(family.payload(9) and family.payload(9) + air.random.bytes(100))
    air.add(broken[:round(len(broken) * share * air.random.uniform(0.8, 1.2))])
    assert air.frame().pause().numbers_in(air.received()) == [0]


def test_frames_from_the_very_first_to_the_very_last_sample(family):
    if family.is_scanned and family.phy == "mms":
        pytest.skip("a scan knows a fragment by the silence after it")
    air = Air(family, SEED).frame().frame()
    sounding, = np.nonzero(abs(air.received(ep_n0=120)) > 0.1 * abs(air.pieces[0]).max())
    assert air.numbers_in(air.received()[sounding[0]:sounding[-1] + 1], -sounding[0]) == [0, 1]


def test_a_stream_that_ends_within_a_frame(family):
    air = Air(family, SEED).frames(1)
    samples = air.received()
    (first, end), = air.spans
    for size in (0, 1, first + 50, *air.random.integers(first, (first + 2 * end) // 3, 3)):
        assert family.good_frames(samples[:size]) == []


def test_a_clipped_file_that_ends_in_half_a_sample(family):
    air = Air(family, SEED).pause().frame()
    parts = air.received(ep_n0=family.ep_n0_db + 6).view(np.float32)
    stored = np.clip(parts * 32768 / np.quantile(abs(parts), 0.99), -32768, 32767).astype("<i2")
    np.append(stored, stored[:1]).tofile("a.ci16")
    result = command(*family.command, "a.ci16", "--sample-rate", family.rate_hz, "--json")
    frame, = json_lines(result.stdout)
    assert frame["fcs_ok"] is not False and frame["psdu"].startswith(air.payloads[0].hex())
    assert "part of a sample" in result.stderr and "% of the samples are clipped" in result.stderr
