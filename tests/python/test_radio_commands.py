"""`rx`, `tx` and `replay` on the simulated radio, through SoapySDR and through UHD."""
import os
import signal
import time

import numpy as np
import pytest

from support import command, heard, json_lines, shared, simulated, started

LIGHT_M_PER_S = 299_702_547
both_libraries = pytest.mark.parametrize("library", ["soapy", "uhd"])


def link(tx_words, rx_words, library="soapy", sender=None, status=0, **listener):
    """What `tx` says that it sent, what `rx` heard, and the messages of both."""
    results = []
    radio = simulated(library, peers=2, **(sender or {}))
    frames, messages = heard(lambda: results.append(command("tx", "--radio", radio, "--json",
                                                            *tx_words, status=status)),
                             *rx_words, library=library, **listener)
    return json_lines(results[0].stdout), frames, results[0].stderr + messages


def column(frames, key):
    return [frame[key] for frame in frames]


@both_libraries
def test_1000_frames_go_out_and_come_back(library):
    sent, frames, messages = link(["--random", 18, "--count", 1000, "--lead-time", 1e-3],
                                  ["--count", 1000], library, {"ppm": 20}, ppm=-15, ep_n0=0)
    assert column(frames, "psdu") == column(sent, "psdu") and len(sent) == 1000
    assert np.mean(column(frames, "clock_ppm")) == pytest.approx(35, abs=0.1)
    assert np.mean(column(frames, "ep_n0_db")) == pytest.approx(0, abs=0.3)
    assert "0 late bursts" in messages and "0 overflows" in messages


@both_libraries
@pytest.mark.parametrize("device, rate", [({}, "998.4e6"), ({}, "1250e6"), ({}, "499.2e6"),
                                          ({"model": "x410"}, "491.52e6")])
def test_a_lone_timed_frames_rmarker_is_within_50_ps(library, device, rate):
    device = {**device, "time": "1700000000"}
    _, frames, _ = link(["--hex", "cafe", "--at", "1700000000.001234567891", "--sample-rate", rate],
                        ["--duration", 2e-3, "--sample-rate", rate], library, device, **device,
                        distance=30)
    assert [(frame["fcs_ok"], frame["rmarker_whole_s"]) for frame in frames] == \
        [(True, 1700000000)]
    assert frames[0]["rmarker_fraction_s"] == \
        pytest.approx(0.001234567891 + 30 / LIGHT_M_PER_S, abs=50e-12)


@both_libraries
def test_times_are_right_after_overflows(library):
    sent, frames, messages = link(["--random", 8, "--count", 40, "--at", 1e-3],
                                  ["--duration", 7e-3, "--good-only"], library, overflow=1e-3,
                                  overflow_length=333e-6)
    sent_at = {frame["psdu"]: frame["rmarker_s"] for frame in sent}
    assert 20 < len(frames) < 40 and frames[-1]["rmarker_s"] > 5e-3
    assert column(frames, "rmarker_s") == \
        pytest.approx([sent_at[frame["psdu"]] for frame in frames], abs=50e-12)
    assert "5 overflows; 1.66" in messages and messages.count("so far") <= 2


@both_libraries
def test_late_bursts_are_counted_and_the_others_go_out(library):
    sent, frames, messages = link(["--random", 8, "--count", 9, "--at", 1e-3],
                                  ["--duration", 3e-3], library, {"late": 3}, status=1)
    assert column(frames, "psdu") == [frame["psdu"] for n, frame in enumerate(sent) if n % 3 != 2]
    assert "Sent 6 frames, with 3 late bursts" in messages


def test_a_time_that_has_passed_is_late():
    result = command("tx", "--radio", simulated(time=5), "--hex", "cafe", "--at", 4, status=1)
    assert "Sent 0 frames, with 1 late burst" in result.stderr


def test_a_radio_without_a_clock_sends_untimed_and_refuses_times():
    sent, frames, _ = link(["--random", 8, "--count", 3], ["--count", 3], sender={"time": "none"},
                           time="none")
    assert column(frames, "psdu") == column(sent, "psdu") and sent[0]["rmarker_s"] is None
    assert "no clock" in command("tx", "--radio", simulated(time="none"), "--hex", "00", "--at", 1,
                                 status=2).stderr


def test_a_stopped_sender_changes_no_result():
    def send(pause_s):
        sender = started("tx", "--radio", simulated(peers=2, ppm=9, patience=0.5), "--random", 8,
                         "--count", 200, "--lead-time", 1e-3, "--json")
        sender.stdout.readline()
        sender.send_signal(signal.SIGSTOP)
        time.sleep(pause_s)
        sender.send_signal(signal.SIGCONT)
        sender.communicate(timeout=100)

    fast, slow = (heard(lambda: send(pause_s), "--count", 200, multipath="cm2")[0]
                  for pause_s in (0, 1.5))
    assert len(fast) == 200 and fast == slow


@both_libraries
def test_an_x410_gets_its_clock_and_two_warnings(library):
    messages = command("rx", "--radio", simulated(library, model="x410"), "--duration", 1e-4,
                       "--gain", 12, "--antenna", "tx/rx0", "--clock-source", "external").stderr
    assert "7987.2 MHz, 500 MS/s and 12 dB" in messages
    assert "80 % of the channel" in messages and "past the radio's rated range" in messages


def test_the_rate_that_the_radio_chose_is_used():
    result = command("rx", "--radio", simulated(master_clock_rate=1e9, beacon=1e-3), "--count", 1,
                     "--sample-rate", "998.4M", "--channel", 5)
    assert "runs at 1000 MS/s" in result.stderr and "1 good frame" in result.stdout


@both_libraries
@pytest.mark.parametrize("device, words, cause", [
    ({"model": "x410"}, ["--channel", 7], "75 % is needed"),
    ({"model": "x410"}, ["--channel", 10], "does not tune to 8486.4 MHz"),
    ({"bandwidth": 300e6}, [], "60 % of the channel"),
    ({"master_clock_rate": 61.44e6}, [], "needs 491.52 MS/s"),
    ({}, ["--gain", 99], "0 to 60 dB"), ({}, ["--antenna", "A"], "use RX1"),
    ({}, ["--clock-source", "gps"], "internal, external"), ({"ppm": "x"}, [], "ppm"),
    ({"time": 9}, ["--at", 1], "has passed"), ({}, ["--snapshot", 1e6], "memory")])
def test_what_a_radio_cannot_do_is_refused_with_the_reason(library, device, words, cause):
    result = command("rx", "--radio", simulated(library, **device), *words, "--pcap", "a", status=2)
    assert cause in result.stderr and result.stderr.count("\n") == 1 and not os.path.exists("a")


@pytest.mark.parametrize("words", [
    ["rx", "--radio", "uhd:"], ["rx", "--radio", "soapy:serial=1"], ["rx", "--radio", "uwbsim"],
    ["rx", "--radio", "uhd:type=soapy"], ["rx"], ["rx", "a.cf32", "--gain", 3],
    ["tx", "--hex", "00", "--gain", 3], ["replay", "a.cf32"]])
def test_a_radio_must_be_named(words):
    assert "radio" in command(*words, status=2).stderr


@both_libraries
def test_a_missing_radio_is_a_failure(library):
    result = command("rx", "--radio", simulated(library, driver="uwbsim-unplugged"), status=1)
    assert "no radio answers" in result.stderr and result.stderr.count("\n") == 1


@both_libraries
def test_a_sender_that_vanishes_is_a_failure(library):
    result = command("tx", "--radio", simulated(library, vanish=1e-3), "--random", 8, "--count", 50,
                     status=1)
    assert "the radio failed" in result.stderr and "Sent 7 frames" in result.stderr


@both_libraries
def test_a_reference_that_does_not_lock_is_a_failure(library):
    assert "does not lock" in command("rx", "--radio", simulated(library, reference=0),
                                      "--clock-source", "external", status=1).stderr


@pytest.mark.parametrize("words", [["rx"], ["tx", "--hex", "00"]])
def test_a_radio_that_falls_silent_is_a_failure(words):
    radio = simulated(peers=2, as_hardware=1)
    assert "stopped streaming" in command(*words, "--radio", radio, status=1).stderr


def test_an_overflow_at_the_end_counts():
    radio = simulated(overflow=1e-3, overflow_length=5e-3)
    assert "1 overflow; 3.000 ms" in command("rx", "--radio", radio, "--snapshot", 4e-3).stdout


def test_an_x410_takes_the_nearest_clock():
    assert "runs at 500 MS/s" in command("rx", "--radio", simulated(model="x410"), "--duration",
                                         1e-4, "--sample-rate", "499.2e6").stderr


def test_samples_that_clip_on_their_way_out_earn_a_warning():
    words = ["tx", "--radio", simulated(), "--hex", "00"]
    assert "clipped" in command(*words, "--amplitude", 5).stderr
    assert "clipped" not in command(*words).stderr


def test_a_snapshot_gives_what_listening_does():
    words = ["rx", "--radio", simulated(beacon=1e-3), "--at", 2e-3, "--json"]
    frames = json_lines(command(*words, "--snapshot", 5e-3).stdout)
    assert [frame["mac"]["sequence"] for frame in frames] == [2, 3, 4, 5, 6]
    assert frames == json_lines(command(*words, "--duration", 5e-3).stdout)


def test_too_much_gain_earns_a_warning():
    words = ["rx", "--radio", simulated(beacon=2e-4), "--duration", 1e-3]
    assert "% of the samples are clipped" in command(*words, "--gain", 35).stderr
    assert "clipped" not in command(*words, "--gain", 10).stderr


@both_libraries
def test_the_dw1000_recording_decodes_after_a_replay_at_500_ms_per_s(library):
    path = shared("data/dw1000-frame/frame.cf32")
    frames, messages = heard(
        lambda: command("replay", path, "--sample-rate", "998.4e6", "--lead-time", 1e-3, "--radio",
                        simulated(library, model="x410", peers=2, ppm=11)),
        "--code", 11, "--sfd", "dw8", "--duration", 4e-3, library=library, model="x410")
    assert "500 MS/s" in messages and column(frames, "psdu") == ["618873f2f002000100004044"]
