"""Each interferer and fault of the channel model, measured from its output with NumPy."""
import re
import shlex

import numpy as np
import pytest
from gnuradio import blocks, gr, uwbphy
from gnuradio.uwbphy import _core

from flowgraphs import run, tag
from measures import assert_turned_by, db, density_db, power, spectrum, transient_rad
from support import CHIP_RATE_HZ, PAYLOAD, RATE_HZ, ROOT, command

WIFI_OFFSETS_HZ = {20: 45.4e6, 40: 35.4e6, 80: -24.6e6, 160: 15.4e6, 320: -64.6e6}


def added(duration_s, rate_hz=RATE_HZ, phy="bpm", **options):
    """What the options add to the same noise, in units of that noise in 499.2 MHz."""
    silence = np.zeros(round(duration_s * rate_hz), np.complex64)
    common = {"ep_n0": 0, "phy": phy, "seed": options.pop("seed", 1)}
    noise = uwbphy.apply_channel(silence, rate_hz, **common)
    unit = np.sqrt(power(noise) * CHIP_RATE_HZ / rate_hz)
    return (uwbphy.apply_channel(silence, rate_hz, **common, **options) - noise) / unit


def runs(is_on, rate_hz):
    """The start and the end of each whole stretch of true values, in seconds."""
    edges = np.flatnonzero(np.diff(is_on))[int(is_on[0]):] + 1
    return edges[:len(edges) // 2 * 2].reshape(-1, 2).T / rate_hz


def frequency_hz(samples, rate_hz=RATE_HZ):
    return np.angle(samples[1:] * samples[:-1].conj()) * rate_hz / (2 * np.pi)


def wifi_dbr(from_centre_hz, width_hz):
    widths = np.abs(from_centre_hz) / width_hz
    return np.where(widths < 0.5, 0, np.interp(widths, [0.5, 1, 1.5], [-30, -38, -50]))


@pytest.mark.parametrize("width, rate_hz", [
    *((width, RATE_HZ) for width in WIFI_OFFSETS_HZ), (320, 491.52e6), (160, 2.5e9)])
def test_wifi_has_its_power_its_place_and_its_skirts(width, rate_hz):
    wifi = added(300e-6, rate_hz, wifi=30, wifi_width=width)
    assert db(power(wifi)) == pytest.approx(30, abs=0.15)
    frequencies_hz, density = spectrum(wifi, rate_hz, 4096)
    apart_hz = frequencies_hz - WIFI_OFFSETS_HZ[width]
    flat = np.median(density[np.abs(apart_hz) < 0.45e6 * width])
    error = density / flat / 10 ** (wifi_dbr(apart_hz, width * 1e6) / 10)
    # Null subcarriers lie at the edges, and between the segments of 80 MHz.
    nulls_hz = 1e6 * np.r_[-width / 2:width / 2:80, width / 2]
    is_clear_of_edges = ((np.abs(apart_hz[:, None] - nulls_hz).min(axis=1) > 2e6)
                         & (np.abs(frequencies_hz) < 0.49 * rate_hz))
    errors = error[is_clear_of_edges][np.argsort(apart_hz[is_clear_of_edges])]
    assert np.abs(db(errors[:len(errors) // 32 * 32].reshape(-1, 32).mean(axis=1))).max() < 1


def test_wifi_is_ofdm_with_a_cyclic_prefix_and_64_qam():
    useful, guard = 2048, 128  # 12.8 and 0.8 µs at this rate
    wifi = added(400e-6, 160e6, wifi=40, wifi_width=40, wifi_offset=0)
    products = wifi[:-useful] * wifi[useful:].conj()
    folded = products[:28 * (useful + guard)].reshape(28, -1).mean(axis=0) / power(wifi)
    likeness = np.convolve(np.tile(folded.real, 2), np.ones(guard) / guard, "valid")
    start = likeness[:useful + guard].argmax()
    assert likeness[start] == pytest.approx(1, abs=0.1)
    symbols = wifi[start + guard // 2:][:27 * (useful + guard)].reshape(27, -1)[:, :useful]
    points = np.abs(np.fft.fft(symbols)[:, 10:200]) ** 2
    points *= 42 / points.mean()
    radii = np.sqrt([2, 10, 18, 26, 34, 50, 58, 74, 98])
    assert np.abs(np.sqrt(points)[..., None] - radii).min(axis=-1).mean() < 0.15
    assert np.mean(points < 4) == pytest.approx(4 / 64, abs=0.015)


def test_wifi_beyond_the_sampled_band_does_not_alias():
    rate_hz = 491.52e6
    half_in = added(200e-6, rate_hz, wifi=30, wifi_offset=rate_hz / 2)
    assert db(power(half_in)) == pytest.approx(27, abs=0.2)
    assert density_db(half_in, -235e6, -170e6, rate_hz) == pytest.approx(
        density_db(half_in, 170e6, 235e6, rate_hz) - 50, abs=0.5)
    assert db(power(added(200e-6, rate_hz, wifi=30, wifi_offset=1e9))) == pytest.approx(
        30 - 50 + db(rate_hz / 155.6e6), abs=0.2)


@pytest.mark.parametrize("duty", [0.1, 0.5, 0.9])
def test_wifi_traffic_has_its_share_of_the_time(duty):
    rate_hz = 2e6  # only the skirts of a distant network are heard, which is quick
    wifi = added(0.5, rate_hz, "oqpsk", wifi=80, wifi_duty=duty, wifi_offset=1e9)
    assert np.mean(wifi != 0) == pytest.approx(duty, rel=0.2 * (1 - duty))
    assert db(power(wifi[wifi != 0])) == pytest.approx(80 - 50 + db(rate_hz / 155.6e6), abs=0.1)
    starts_s, ends_s = runs(wifi != 0, rate_hz)
    assert 49e-6 < min(ends_s - starts_s) < 60e-6 and 1.7e-3 < max(ends_s - starts_s) < 2.001e-3
    assert min(starts_s[1:] - ends_s[:-1]) > 15e-6


def test_wifi_starts_and_stops_on_time():
    wifi = added(100e-6, wifi=30, wifi_start=31e-6, wifi_stop=77e-6)
    assert runs(wifi != 0, RATE_HZ).ravel() == pytest.approx([31e-6, 77e-6], abs=2e-9)


def test_interferers_pass_through_the_radios_filter():
    filtered = uwbphy.apply_channel(np.zeros(100_000, np.complex64), ep_n0=0, wifi=40,
                                    wifi_width=320, chirp=40, impulses=50, bandwidth=200e6)
    assert density_db(filtered, -200e6, -120e6) < density_db(filtered, -80e6, 80e6) - 50


@pytest.mark.parametrize("rate_hz", [RATE_HZ, 200e6])
def test_impulses_are_white_and_come_at_random(rate_hz):
    impulses = added(2e-3, rate_hz, impulses=43, impulse_rate=2e5)
    starts_s, ends_s = runs(impulses != 0, rate_hz)
    assert len(starts_s) == pytest.approx(400, rel=0.15)
    assert np.median(ends_s - starts_s) == pytest.approx(100e-9, abs=1.5 / rate_hz)
    assert np.std(np.diff(starts_s)) == pytest.approx(np.mean(np.diff(starts_s)), rel=0.2)
    assert db(power(impulses) * 2e-3 / (len(starts_s) * 100e-9)) == pytest.approx(
        43 + db(rate_hz / RATE_HZ), abs=0.3)


def test_the_hopper_is_fsk_that_hops():
    hopper = added(400e-6, hopper=20, hopper_dwell=20e-6)
    assert np.abs(db(np.abs(hopper) ** 2) - 20).max() < 0.05
    track_hz = frequency_hz(hopper)
    hops = np.flatnonzero(np.abs(np.diff(track_hz)) > 1e6)
    hops = hops[np.diff(hops, prepend=-9) > 2]
    assert np.diff(hops) / RATE_HZ == pytest.approx(20e-6, abs=3e-9)
    dwells_hz = [track_hz[first + 3:end - 1] for first, end in zip(hops, hops[1:])]
    assert [np.ptp(dwell) for dwell in dwells_hz] == pytest.approx([500e3] * 19, rel=0.02)
    assert 100e6 < max(abs(dwell[0]) for dwell in dwells_hz) < 200.3e6
    starts_s, ends_s = runs(dwells_hz[0] > dwells_hz[0].mean(), RATE_HZ)
    assert min(ends_s - starts_s) == pytest.approx(1e-6, rel=0.01)


def test_the_chirp_sweeps_and_leaves_a_narrow_band():
    chirp = added(350e-6, chirp=20)
    starts_s, ends_s = runs(chirp != 0, RATE_HZ)
    assert np.diff(starts_s) == pytest.approx(50e-6, abs=2e-9)
    sweep = chirp[round(starts_s[0] * RATE_HZ):round(ends_s[0] * RATE_HZ)]
    assert db(power(sweep)) == pytest.approx(20, abs=0.05)
    assert frequency_hz(sweep) == pytest.approx(np.linspace(-200e6, 200e6, 19967), abs=0.1e6)
    assert np.mean(added(1e-3, 100e6, chirp=20) != 0) == pytest.approx(0.4 / 4, rel=0.02)


def test_a_hopper_beyond_the_sampled_band_is_not_heard():
    hopper = added(2e-3, 100e6, hopper=20, hopper_dwell=4e-6)
    assert np.mean(hopper != 0) == pytest.approx(1 / 4, abs=0.06)


def others(senders, duration_s, rate_hz=RATE_HZ, **options):
    return uwbphy.apply_channel(np.zeros(round(duration_s * rate_hz), np.complex64), rate_hz,
                                other_senders=senders, **options)


def test_another_sender_has_its_code_its_level_its_clock_and_its_start():
    air = others("code=11,level=6,ppm=-30,start=20e-6", 100e-6)
    sync = uwbphy.transmit(b"", code=11)[:60_000]
    symbol = 1016
    likeness = np.abs(np.fft.ifft(np.fft.fft(air) * np.fft.fft(sync[:symbol], len(air)).conj()))
    start = np.argmax(likeness > 0.9 * likeness.max())
    assert start / RATE_HZ == pytest.approx(20e-6, abs=2e-9)
    assert db(power(air[start:][:60_000]) / power(sync)) == pytest.approx(6, abs=0.05)
    turn = np.angle(np.vdot(air[start:][:50 * symbol], air[start + symbol:][:50 * symbol]))
    assert turn / (2 * np.pi) * RATE_HZ / symbol == pytest.approx(-30e-6 * 7987.2e6, rel=0.01)


def test_other_senders_send_whole_frames_with_their_own_keys():
    air = others("code=10,octets=31,duty=0.5,start=10e-6;phy=hprf,level=-3,start=900e-6", 1.1e-3,
                 sp=1, ep_n0=20)
    frames = uwbphy.receive(air[:880_000], code=10, sp=1)
    assert [(len(frame.psdu), frame.fcs_ok, frame.sts_ok) for frame in frames[:2]] == \
        [(31, True, False)] * 2
    assert frames[0].psdu != frames[1].psdu
    assert [frame.fcs_ok for frame in uwbphy.receive(air[890_000:], phy="hprf")] == [True]


def test_another_sender_keeps_its_duty():
    air = others("duty=0.3", 20e-3, 100e6)
    is_on = np.abs(air).reshape(-1, 200).max(axis=1) > 1e-6
    assert is_on.mean() == pytest.approx(0.3, abs=0.02)


def test_a_sender_on_the_next_channel_does_not_alias():
    air = others("channel=10,duty=1", 150e-6)
    level_db = density_db(air, 400e6, 450e6)
    assert level_db == pytest.approx(density_db(others("duty=1", 150e-6), -100e6, -50e6), abs=1)
    assert density_db(air, -490e6, -200e6) < level_db - 50
    assert not others("channel=5,duty=1", 20e-6).any()


def test_another_piconet_has_its_own_carrier_and_chip_rate():
    rate_hz = 2.8e9
    air = others("piconet=4,ppm=0,duty=1", 100e-6, rate_hz, phy="dsuwb")
    frequencies_hz, density = spectrum(air ** 2, rate_hz, 8192)  # squaring strips the BPSK
    assert frequencies_hz[density.argmax()] == pytest.approx(2 * 3 * 39e6, abs=0.5e6)
    frequencies_hz, density = spectrum(np.abs(air) ** 2, rate_hz, 8192)
    density[frequencies_hz < 1.25e9] = 0
    assert frequencies_hz[density.argmax()] == pytest.approx(1352e6, abs=0.5e6)


def carrier(size, **options):
    return uwbphy.apply_channel(np.ones(size, np.complex64), **options)


def test_phase_noise_is_flat_and_then_falls():
    phase = np.unwrap(np.angle(carrier(2_000_000, sample_rate=100e6, phase_noise=-80)))
    for offset_hz in (0.1e6, 1e6, 5e6):
        assert density_db(phase - phase.mean(), 0.8 * offset_hz, 1.2 * offset_hz, 100e6, 8192) == \
            pytest.approx(-80 - db(1 + (offset_hz / 1e6) ** 2), abs=0.5)


@pytest.mark.parametrize("options", [{"pull": 10}, {"drift": 100e6},
                                     {"pull": -2, "pull_time": 2e-6, "drift": -3e8}])
def test_the_pull_and_the_drift_start_with_each_frame(options):
    frame = np.r_[np.zeros(700), np.ones(90_000)].astype(np.complex64)
    turned = uwbphy.apply_channel(np.tile(frame, 2), frame_starts=[len(frame)], **options)
    assert_turned_by(turned.reshape(2, -1)[:, 700:], transient_rad(90_000, **options))


def test_tx_pulls_each_frame():
    for name, words in {"clean": ["--cfo", 0], "pulled": ["--pull", 3]}.items():
        command("tx", "--hex", "cafe", "--count", 2, "--sample-rate", RATE_HZ, "-o", f"{name}.cf32",
                *words)
    clean, pulled = (np.fromfile(f"{name}.cf32", np.complex64) for name in ("clean", "pulled"))
    errors_rad = np.angle(pulled * clean.conj())[np.abs(clean) > 0.1].reshape(2, -1)
    assert errors_rad[:, [0, -1]].ravel() == pytest.approx([3, 0, 3, 0], abs=0.02)


def image_db(samples, tone_hz):
    turns = np.exp(2j * np.pi * tone_hz / RATE_HZ * np.arange(len(samples)))
    return 2 * db(np.abs(np.vdot(turns.conj(), samples) / np.vdot(turns, samples)))


@pytest.mark.parametrize("gain_db, phase_deg", [(1, 0), (0, -5), (0.5, 5)])
def test_iq_imbalance_makes_the_textbook_image(gain_db, phase_deg):
    error = 10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg))
    tone = carrier(16_000, cfo=RATE_HZ / 16, iq_gain=gain_db, iq_phase=phase_deg)
    assert image_db(tone, RATE_HZ / 16) == pytest.approx(2 * db(abs((1 - error) / (1 + error))),
                                                         abs=0.01)


def test_dc_wanders_with_its_power_and_its_bandwidth():
    rate_hz = 4e6
    dc = added(0.1, rate_hz, "oqpsk", dc=30, dc_wander=10e3)
    assert db(power(dc) * CHIP_RATE_HZ / rate_hz) == pytest.approx(30, abs=0.4)
    lag = round(rate_hz / (2 * np.pi * 10e3))
    likeness = np.mean(dc[lag:] * dc[:-lag].conj()).real / power(dc)
    assert likeness == pytest.approx(1 / np.e, abs=0.04)


@pytest.mark.parametrize("rate_hz", [RATE_HZ, 491.52e6])
def test_ripple_has_its_gain_and_its_group_delay(rate_hz):
    impulse = np.roll(np.eye(1, 4096, dtype=np.complex64)[0], 2000)
    response = np.fft.fftshift(
        np.fft.fft(uwbphy.apply_channel(impulse, rate_hz, ripple=1, ripple_delay=1e-9))
        / np.fft.fft(impulse))
    angle = 2 * np.pi * np.fft.fftshift(np.fft.fftfreq(4096, 1 / rate_hz)) / 100e6
    delay_s = -np.gradient(np.unwrap(np.angle(response))) * 4096 / rate_hz / (2 * np.pi)
    assert 2 * db(np.abs(response[400:-400])) == pytest.approx(np.cos(angle[400:-400]), abs=0.02)
    assert delay_s[400:-400] == pytest.approx(-1e-9 * np.cos(angle[400:-400]), abs=0.03e-9)


def test_clipping_limits_i_and_q_below_a_pulses_peak():
    sent = uwbphy.transmit(PAYLOAD)
    level = np.abs(sent[:50_000]).max() / 10  # the preamble's pulses stand alone
    free = uwbphy.apply_channel(sent).view(np.float32)
    clipped = uwbphy.apply_channel(sent, clip=20).view(np.float32)
    assert np.abs(clipped - np.clip(free, -level, level)).max() < 0.02 * level
    converted = uwbphy.apply_channel(sent, clip=20, bits=12).view(np.float32)
    assert np.abs(converted - clipped / clipped.max()).max() < 1e-3


@pytest.mark.parametrize("options", [
    {"wifi": 50}, {"impulses": 60, "impulse_rate": 1e5}, {"hopper": 50}, {"chirp": 50},
    {"dc": 50, "dc_wander": 1e6}, {"other_senders": "level=40,duty=1"}])
def test_the_converter_leaves_headroom(options):
    converted = uwbphy.apply_channel(np.zeros(300_000, np.complex64), ep_n0=10, bits=12, **options)
    values = np.abs(converted.view(np.float32))
    assert values.max() > 0.2 and np.mean(values == 1) < 1e-5


def test_each_field_has_its_level():
    plain = uwbphy.transmit(PAYLOAD, sp=1)
    ratios = np.abs(uwbphy.transmit(PAYLOAD, sp=1, field_levels="sfd=1, sts=-3,PHR=-9,data=6")[
        np.abs(plain) > 0.3] / plain[np.abs(plain) > 0.3])
    levels_db = np.round(2 * db(ratios))
    assert levels_db[np.diff(levels_db, prepend=99) != 0].tolist() == [0, 1, -3, -9, 6]


def test_the_environments_are_those_of_the_manual():
    rows = dict(re.findall(r"^\| `(\w[\w-]+)` \| [^|]+ \| `(--.*)` \|$",
                           (ROOT / "docs/phy.md").read_text(), re.MULTILINE))
    assert ["none", *rows] == next(option.choices for option in uwbphy.option_table()
                                   if option.name == "environment")
    sent = uwbphy.transmit(PAYLOAD, 200e6, frame_gap=2e-3)
    for name, flags in rows.items():
        words = shlex.split(flags)
        options = {flag[2:]: value for flag, value in zip(words[::2], words[1::2])}
        assert np.array_equal(uwbphy.apply_channel(sent, 200e6, ep_n0=9, environment=name),
                              uwbphy.apply_channel(sent, 200e6, ep_n0=9, **options)), name


def test_single_options_override_an_environment():
    assert not added(3e-3, 100e6, environment="office", wifi_duty=0).any()
    assert db(power(added(50e-6, environment="office", wifi=17, wifi_duty=1))) == \
        pytest.approx(17, abs=0.2)


@pytest.mark.parametrize("options", [
    {"wifi": 9}, {"impulses": 9, "impulse_rate": 1e5}, {"hopper": 9}, {"chirp": 9},
    {"other_senders": "duty=1"}, {"dc": 9, "dc_wander": 1e5}])
def test_the_seed_alone_sets_each_interferer(options):
    first, again, other = (added(120e-6, 200e6, seed=seed, **options) for seed in (1, 1, 2))
    assert np.array_equal(first, again) and power(first - other) > 0.5 * power(first) > 0


@pytest.mark.parametrize("options, message", [
    ({"wifi": 30, "ep_n0": None}, "--wifi is set relative to the noise; give --ep-n0"),
    ({"environment": "factory", "ep_n0": None}, "--environment.*give --ep-n0"),
    ({"environment": "moon"}, "it takes none, home, office"),
    ({"wifi_width": 80}, "--wifi-width has no effect without --wifi"),
    ({"wifi": 9, "wifi_width": 100}, "it takes 20, 40, 80, 160, 320 MHz"),
    ({"wifi": 9, "wifi_duty": 0.99}, "give up to 0.97, or 1"),
    ({"wifi": 9, "wifi_start": 2e-6, "wifi_stop": 1e-6}, "give a --wifi-stop after"),
    ({"chirp": 9, "chirp_length": 1e-3}, "give a --chirp-period"),
    ({"other_senders": "code=10;code=99"}, "sender 2 of --other-senders, --code cannot be '99'"),
    ({"other_senders": "10"}, "NAME=VALUE"), ({"other_senders": "duty=2"}, "0.0001 to 1"),
    ({"other_senders": "wifi=3"}, "cannot have wifi; it takes level"),
    ({"other_senders": "octets=500"}, "sender 1 of --other-senders.*127"),
    ({"other_senders": "start=2:1"}, "the end of start"),
    ({"field_levels": "header=3"}, "no field 'header'; use sync"),
    ({"field_levels": "sts=3,sts=4"}, "comes twice"), ({"frame_starts": [-1]}, "frame_starts")])
def test_a_bad_value_is_refused_with_its_cure(options, message):
    with pytest.raises(uwbphy.InputError, match=message):
        uwbphy.apply_channel(np.zeros(9, np.complex64), **{"ep_n0": 9} | options)


def trials(**options):
    return _core.ErrorRateRun(_core.Settings(options), RATE_HZ, 20, 20)


@pytest.mark.parametrize("width, inr_db", [(20, 40), (160, 30), (320, 10)])
def test_the_ideal_receiver_loses_what_whitening_the_measured_spectrum_costs(width, inr_db):
    frequencies_hz, density = spectrum(added(300e-6, wifi=inr_db, wifi_width=width))
    pulse = np.cos(np.pi / 2 * np.clip(np.abs(frequencies_hz) * 4e-9 - 0.5, 0, 1)) ** 2
    loss_db = db(pulse.sum() / np.sum(pulse / (1 + density * CHIP_RATE_HZ)))
    lost = trials(wifi=inr_db, wifi_width=width).run_ideal(loss_db - 8, 0, 300).lost
    assert trials().run_ideal(-7.8, 0, 300).lost < lost < trials().run_ideal(-8.2, 0, 300).lost


@pytest.mark.parametrize("options", [{"wifi_duty": 0.5}, {"wifi_start": 0}])
def test_the_ideal_receiver_ignores_wifi_that_pauses(options):
    assert trials(wifi=30, **options).run_ideal(-8, 0, 100).lost == \
        trials().run_ideal(-8, 0, 100).lost


def test_per_counts_times_from_each_frame():
    """The first jammer leaves no receiver a chance, and the second ends before the stream."""
    jammer = {"wifi": 80, "wifi_width": 320}
    assert trials(**jammer, wifi_start=-5e-6, wifi_stop=110e-6).run(-5, 0, 4).lost == 4
    assert trials(**jammer, wifi_stop=-45e-6).run(10, 0, 4).ep_n0_sum_db == \
        trials().run(10, 0, 4).ep_n0_sum_db


@pytest.mark.parametrize("sp", [1, 3])
def test_per_does_not_count_the_frames_of_another_sender(sp):
    """It has the same code, and ends before the wanted frame starts."""
    counts = trials(sp=sp, psr=16, other_senders="start=-170e-6,duty=0.01").run(15, 0, 4)
    assert (counts.lost, counts.wrong, counts.sts_failed) == (0, 0, 0)


def test_the_commands_take_the_options():
    words = ["--environment", "cheap-radio", "--field-levels", "data=1", "--ep-n0", 25,
             "--other-senders", "code=10,level=-50"]
    assert "Wrote" in command("per", "--frames", 2, *words).stderr
    clean, jammed = (command("range", "--count", 1, "--json", *words, *more).stdout
                     for more in ([], ["--wifi", 5]))
    assert clean != jammed


def test_the_block_gives_the_same_samples_and_finds_frames_by_their_tags():
    frame = uwbphy.transmit(PAYLOAD)
    options = {"ep_n0": 9, "environment": "cheap-radio", "wifi": 20, "impulses": 40, "hopper": 9,
               "chirp": 9, "other_senders": "code=10,duty=1", "drift": 1e8, "clip": -9}
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(blocks.vector_source_c(np.tile(frame, 2), tags=[tag(len(frame), "tx_sob", True)]),
                  uwbphy.channel_model(RATE_HZ, **options), sink)
    run(graph)
    assert np.array_equal(sink.data(), uwbphy.apply_channel(
        np.tile(frame, 2), frame_starts=[len(frame)], **options))
