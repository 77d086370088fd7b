"""What the user is told of interference: the sources, the summary, the advice and the pictures."""
import math
import re
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uwbphy
from gnuradio.uwbphy import _core
from gnuradio.uwbphy.spectrogram import Spectrogram
from gnuradio.uwbphy.storage import Storage

from flowgraphs import run, store_of, tag, wait_for
from support import PAYLOAD, RATE_HZ, command, simulated

CHANNEL_5_HZ = 6489.6e6
WIFI_AT_6505 = "160 MHz wide at 6505 MHz"


def air(duration_s, rate_hz=RATE_HZ, **channel):
    return uwbphy.apply_channel(np.zeros(round(duration_s * rate_hz), np.complex64), rate_hz,
                                **{"ep_n0": 10, **channel})


def frames_through(channel, count=4, **sent):
    """With pauses in which the search can look."""
    frame = np.roll(uwbphy.transmit(PAYLOAD, frame_gap=150e-6, **sent), 70_000)
    return uwbphy.apply_channel(np.tile(frame, count), **{"ep_n0": 10, **channel})


def after(samples, rate_hz=RATE_HZ, **options):
    receiver = uwbphy.StreamReceiver(rate_hz, **options)
    receiver.push(samples)
    receiver.finish()
    return receiver


def share_over_noise(samples):
    """Of the time, from the samples' power alone."""
    powers = np.mean(np.abs(samples[:len(samples) // 1000 * 1000].reshape(-1, 1000)) ** 2, axis=1)
    return np.mean(powers > 20 * powers.min())


def svg_text(path):
    """Matplotlib puts each text in a comment beside its outlines."""
    return " ".join(re.findall(r"<!-- (.*) -->", Path(path).read_text()))


@pytest.mark.parametrize("width_mhz, centre_mhz, level_db, rate_hz", [
    (20, 6535, 20, RATE_HZ), (40, 6525, 10, RATE_HZ), (80, 6465, 30, RATE_HZ),
    (160, 6505, 30, RATE_HZ), (320, 6425, 20, RATE_HZ), (80, 6465, 15, 491.52e6)])
def test_steady_wifi_is_named(width_mhz, centre_mhz, level_db, rate_hz):
    receiver = after(air(1e-3, rate_hz, wifi=level_db, wifi_width=width_mhz), rate_hz, channel=5)
    source, = receiver.counts().interference
    assert source == {"carrier_hz": CHANNEL_5_HZ, "swept_hz": 0, "time_share": 1,
                      "offset_hz": pytest.approx(centre_mhz * 1e6 - CHANNEL_5_HZ, abs=2e6),
                      "width_hz": pytest.approx(width_mhz * 1e6, abs=4e6),
                      "level_db": pytest.approx(level_db, abs=1)}
    assert re.fullmatch(rf"Interference: {width_mhz} MHz wide at {centre_mhz} MHz, \d+ dB over the "
                        r"noise, all the time\.", receiver.describe_interference())


@pytest.mark.parametrize("width_mhz, blind", [(40, False), (160, True)])
def test_traffic_has_its_share_of_the_time(width_mhz, blind):
    samples = air(5e-3, wifi=25, wifi_width=width_mhz, wifi_duty=0.4)
    source, = after(samples, blind=blind).counts().interference
    assert 0.2 < share_over_noise(samples) < 0.8
    assert source["time_share"] == pytest.approx(share_over_noise(samples), abs=0.05)
    assert source["level_db"] == pytest.approx(25, abs=1)
    assert source["width_hz"] == pytest.approx(width_mhz * 1e6, abs=4e6)


@pytest.mark.parametrize("options, place", [
    ({}, "-73 MHz from the centre"), ({"swap_iq": True}, "+73 MHz from the centre"),
    ({"offset": 50e6}, "-73 MHz from the centre"), ({"channel": 5}, "6417 MHz"),
    ({"centre": 6539.6e6, "channel": 5}, "6467 MHz")])
def test_a_tone_has_a_frequency_only_if_somebody_gave_one(options, place):
    """The option counts from the noise in all of the sampled band, which is twice the channel's."""
    receiver = after(air(0.5e-3, tone=17, tone_frequency=-73e6), **options)
    assert re.fullmatch(rf"Interference: a tone at {re.escape(place)}, (19|20|21) dB over the "
                        r"noise, all the time\.", receiver.describe_interference())


def test_a_hopper_is_one_source():
    receiver = after(air(3e-3, hopper=20, hopper_dwell=100e-6))
    source, = receiver.counts().interference
    assert source["width_hz"] == 0 and 300e6 < source["swept_hz"] <= 402e6
    assert source["level_db"] == pytest.approx(20, abs=1.5) and source["time_share"] > 0.8
    assert "a narrow signal hopping between -" in receiver.describe_interference()


def test_a_chirp_is_one_source():
    receiver = after(air(3e-3, chirp=20), channel=5)
    source, = receiver.counts().interference
    assert source["swept_hz"] == pytest.approx(400e6, abs=25e6) and abs(source["offset_hz"]) < 15e6
    assert source["level_db"] == pytest.approx(20, abs=1)
    assert source["time_share"] == pytest.approx(22 / 50, abs=0.06)  # a look lasts 2 µs
    assert "a chirp sweeping between 6" in receiver.describe_interference()


@pytest.mark.parametrize("second, name", [
    ({"tone": 12, "tone_frequency": 150e6}, "a tone at 6640 MHz, 15 dB"),
    ({"chirp": 15}, "a chirp sweeping")])
def test_a_second_interferer_shows_in_the_pauses_of_the_first(second, name):
    receiver = after(air(5e-3, wifi=30, wifi_width=80, wifi_duty=0.4, **second), channel=5)
    assert len(receiver.counts().interference) == 2
    assert "80 MHz wide at 6465 MHz, 30 dB" in receiver.describe_interference()
    assert name in receiver.describe_interference()


@pytest.mark.parametrize("sent, multipath, seed", [
    ({}, "cm1", 1), ({}, "cm3", 2), ({"code": 10}, "cm1", 3), ({"code": 3}, "4a-cm1", 4),
    ({"phy": "hprf"}, "cm1", 3), ({"phy": "hprf"}, "cm1", 5)])
def test_strong_frames_in_multipath_are_no_interference(sent, multipath, seed):
    samples = frames_through({"ep_n0": 35, "multipath": multipath, "seed": seed}, 7, **sent)
    for receiver in (after(samples), after(samples, blind=True)):
        assert receiver.counts().interference == [] and receiver.describe_interference() == ""
        assert "nterference" not in receiver.advice()


@pytest.mark.parametrize("options", [{}, {"blind": True}, {"phy": "mms"}])
@pytest.mark.parametrize("channel, name", [({"wifi": 30}, WIFI_AT_6505),
                                           ({"hopper": 25, "hopper_dwell": 200e-6}, "hopping")])
def test_the_advice_names_interference_and_blames_no_setting(channel, name, options):
    advice = after(air(1e-3, **channel), channel=5, **options).advice()
    assert name in advice and "stronger signal or another channel" in advice
    assert "code" not in advice and "sample rate" not in advice


@pytest.mark.parametrize("sent, hint", [({"code": 10}, "does not have --code 9"),
                                        ({"fcs": 32}, "another --fcs")])
def test_the_advice_keeps_what_the_frames_under_the_interference_showed(sent, hint):
    advice = after(frames_through({"wifi": 30, "ep_n0": 15}, **sent), channel=5).advice()
    assert hint in advice and WIFI_AT_6505 in advice


def test_frames_that_decode_and_a_spur_under_the_noise_change_no_advice():
    decoded = after(frames_through({"wifi": 30}))
    assert decoded.counts().interference and decoded.advice() == ""
    spur = after(air(0.5e-3, tone=-6))
    assert "3 dB under the noise" in spur.describe_interference()
    assert spur.advice() == after(air(0.5e-3)).advice() != ""


@pytest.mark.parametrize("name", ["rx", "scan"])
def test_the_summary_is_the_same_for_any_jobs_and_the_table_grows_a_column(name):
    samples = frames_through({"wifi": 30, "wifi_start": 1.1e-3}, 24)
    uwbphy.write_recording("a.sigmf-meta", samples, frequency_hz=CHANNEL_5_HZ)
    alone, shared = (re.sub(r"\(decoded at .*", "", command(name, "a.sigmf-meta", *words).stdout)
                     for words in ([], ["--jobs=2", "--slice-samples=1"]))
    assert alone == shared
    assert re.search(rf"\nInterference: {WIFI_AT_6505}, 30 dB over the noise, 8[05] % of", alone)
    lines = alone.splitlines()
    assert "Interference (dB)" not in lines[0]
    column_end = lines[5].index("Interference (dB)") + len("Interference (dB)")
    assert float(lines[6][:column_end].split()[-1]) == pytest.approx(30, abs=1.5)


def test_the_summary_counts_the_frames_that_impulses_disturbed():
    samples = frames_through({"impulses": 43}, 6)
    levels_db = [frame.interference_db for frame in uwbphy.receive(samples)
                 if frame.interference_db is not None]
    uwbphy.write_recording("a.sigmf-meta", samples)
    text = command("rx", "a.sigmf-meta").stdout
    found = re.search(r"\nInterference disturbed (\d) of 6 frames, at up to (\d+) dB", text)
    assert int(found[1]) == len(levels_db) and abs(int(found[2]) - max(levels_db)) < 0.6


def test_several_recordings_have_one_summary():
    for name, channel in (("a", {"wifi": 30}), ("b", {})):
        uwbphy.write_recording(f"{name}.sigmf-meta", air(1e-3, **channel),
                               frequency_hz=CHANNEL_5_HZ)
    assert f"Interference: {WIFI_AT_6505}, 30 dB over the noise, 50 % of the time." in command(
        "rx", "a.sigmf-meta", "b.sigmf-meta").stdout


def test_the_plot_of_a_frame_names_the_interference():
    uwbphy.write_recording("a.sigmf-meta", frames_through({"wifi": 30}), frequency_hz=CHANNEL_5_HZ)
    command("rx", "a.sigmf-meta", "--plot=a.svg")
    text = svg_text("a.svg")
    assert re.search(r"under interference 3[01] dB", text) and "The air around it" in text
    assert WIFI_AT_6505 in text and "6400" in text


@pytest.mark.parametrize("words", [["rx"], ["scan", "--jobs=2"]])
def test_a_pipe_without_frames_still_gives_a_picture(words):
    result = command(*words, "-", "--sample-rate=998.4e6", "--plot=a.svg", text=False,
                     input=(air(1e-3, wifi=30) / 100).tobytes())
    assert b"one job" not in result.stderr
    assert "No frame was decoded" in svg_text("a.svg")
    assert "160 MHz wide at +15 MHz from the centre" in svg_text("a.svg")


def test_a_recording_with_gaps_is_drawn_on_the_clock_of_its_reports():
    command("rx", "--radio", simulated(beacon=1e-3, ep_n0=30), "--duration=3e-3",
            "--record=a.sigmf-meta", "--around-frames")
    decoder = _core.RecordingDecoder("a.sigmf-meta", _core.Settings({}), None, Storage(), 0)
    frames = []
    while not decoder.done():
        frames += map(uwbphy.Frame, decoder.step())
    inside = Spectrogram(decoder.spectra(frames[1].start_s + 10e-6, 40e-6))
    assert inside.start_s == pytest.approx(frames[1].start_s + 10e-6, abs=2.1e-6)
    assert inside.end_s - inside.start_s == pytest.approx(40e-6, abs=4.2e-6)
    assert np.all(inside.level_db[:, 128] > inside.level_db[:, 0] + 8)
    whole = Spectrogram(decoder.spectra(None, math.inf))
    assert whole.end_s > frames[-1].rmarker_s and np.mean(np.isnan(whole.level_db)) > 0.4


def test_the_block_gives_sources_and_a_spectrogram_that_the_monitor_draws(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    from PyQt5 import QtWidgets
    application = QtWidgets.QApplication.instance() or QtWidgets.QApplication([])
    samples = frames_through({"wifi": 30, "wifi_start": 0.5e-3})
    receiver, monitor = uwbphy.receiver(RATE_HZ, channel=5), uwbphy.frame_monitor()
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(samples, tags=[tag(0, "rx_time", 7.0)]), receiver)
    store = store_of(graph, receiver, "spectrogram")
    graph.msg_connect(receiver, "spectrogram", monitor, "spectrogram")
    assert monitor.widget.air.isHidden()
    run(graph)
    assert receiver.counts().interference == after(samples, channel=5).counts().interference != []

    entries = pmt.to_python(store.get_message(0))
    spectra = Spectrogram(entries)
    assert entries["good_frames_s"] == pytest.approx(
        [7 + time_s for frame in uwbphy.receive(samples, channel=5)
         for time_s in (frame.start_s, frame.end_s)], abs=1e-8)
    is_loud = spectra.level_db > np.median(spectra.level_db) + 20
    first_loud_s = spectra.start_s + np.argmax(is_loud.any(axis=1)) * entries["column_s"]
    loud_mhz = spectra.lowest_mhz + (np.flatnonzero(is_loud[-1]) + 0.5) * entries["bin_hz"] / 1e6
    assert first_loud_s == pytest.approx(7.0005, abs=4e-6)
    assert loud_mhz[[0, -1]] == pytest.approx([6425, 6585], abs=6)

    view = monitor.widget.air
    wait_for(lambda: application.processEvents() or view.bars)
    assert len(view.bars) == 4 and not view.isHidden() and WIFI_AT_6505 in view.interference.text()
    assert np.array_equal(view.image.image, spectra.level_db)
