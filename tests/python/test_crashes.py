"""Threads, signals, odd names and closed streams crash nothing, and objects show themselves."""
import fcntl
import json
import os
import re
import signal
import struct
import subprocess
import sys
import termios
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core, ranging

from flowgraphs import wait_for
from support import PAYLOAD, command, noisy_frames, simulated, started, tshark

LATIN = os.fsdecode(b"b\xfcro")
HOSTILE = "\x1b[31m\x9bx"
CONTROL = re.compile(rb"[\x00-\x09\x0b-\x1f\x7f]|\xc2[\x80-\x9f]")


def in_two_threads(work, times):
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda _: work(), range(times)))


def test_threads_take_turns_in_a_receiver_and_a_transmitter():
    samples, receiver = noisy_frames(2, 20), uwbphy.StreamReceiver()
    frames = sum(in_two_threads(lambda: receiver.push(samples), 40), []) + receiver.finish()
    assert [frame.psdu[:-2] for frame in frames] == [PAYLOAD] * 80
    transmitter = uwbphy.StreamTransmitter(psr=16)
    assert set(map(len, in_two_threads(lambda: transmitter.send(PAYLOAD), 40))) == \
        {len(uwbphy.transmit(PAYLOAD, psr=16))}


def test_threads_take_turns_in_the_cores_jobs():
    settings = _core.Settings({})
    trials = _core.ErrorRateRun(settings, 998.4e6, 20, 0)
    assert [counts.lost for counts in in_two_threads(lambda: trials.run(10, 0, 3), 6)] == [0] * 6
    decoder = _core.RecordingDecoder.of_array(noisy_frames(8, 20), settings, 998.4e6, "cf32", 0, 0,
                                              _core.DecodingPlan(None, 1, None, None))
    assert len(sum(in_two_threads(decoder.step, 20), [])) == 8 and decoder.done()


@pytest.mark.parametrize("starts", [0, 1, 2])
def test_ctrl_c_while_the_threads_of_range_start_stops_them(starts, monkeypatch):
    devices = ranging.simulated_devices(_core.Settings({}), [10], 10 ** 6)
    start, begun = threading.Thread.start, []

    def interrupted_start(thread):
        if len(begun) < starts:
            start(thread)
            begun.append(thread)
        if len(begun) == starts:
            raise KeyboardInterrupt
    monkeypatch.setattr(threading.Thread, "start", interrupted_start)
    with pytest.raises(KeyboardInterrupt), ranging.running(devices):
        pass
    assert all(device.done() for device in devices)
    assert not any(thread.is_alive() for thread in begun)


def is_full(pipe):
    waiting, = struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))
    return waiting > fcntl.fcntl(pipe, fcntl.F_GETPIPE_SZ) - 4096


def test_a_signal_ends_commands_whose_reader_has_stalled():
    runs = [started("tx", "--random", 9, "--count", 999, "--sample-rate", "1G", "-o", "-"),
            started("rx", "--radio", simulated(beacon=2e-4), "--json", "--cir", "--record",
                    "air.sigmf-meta", "--around-frames")]
    try:
        wait_for(lambda: all(is_full(run.stdout) for run in runs))
        for run in runs:
            run.terminate()
        assert [run.wait(20) for run in runs] == [128 + signal.SIGTERM] * 2
    finally:
        for run in runs:
            run.kill()
    assert "interrupted" in runs[0].stderr.read()
    assert json.loads(Path("air.sigmf-meta").read_text())["annotations"]


def test_a_signal_ends_a_command_that_is_stuck_in_compiled_code():
    script = ("from gnuradio.uwbphy.cli import signals\nwith signals.interrupting():\n"
              "    print(flush=True) or sum(range(10 ** 13))")
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            ticks = Path(f"/proc/{process.pid}/stat").read_text().split()[13]
            wait_for(lambda: Path(f"/proc/{process.pid}/stat").read_text().split()[13] != ticks)
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 128 + signal.SIGINT
        finally:
            process.kill()


@pytest.mark.parametrize("line, status", [
    ("rx a.cf32 --pcap out >&-", 0), ("rx a.cf32 --pcap out <&- >&- 2>&-", 0),
    ("rx a.cf32 --pcap - 2>&- >out", 0), ("rx a.cf32 --pcap out >/dev/full", 1),
    ("rx a.cf32 --json >&-", 2), ("tx --hex 00 -o - >&-", 2), ("check - <&-", 2),
    ("cca - <&-", 1)])
def test_a_closed_stream_corrupts_nothing(line, status):
    noisy_frames(1).tofile("a.cf32")
    uwbphy.write_pcap("expected", uwbphy.receive_file("a.cf32", 998.4e6))
    result = subprocess.run(f"uwbphy {line} --sample-rate {'3G' if 'cca' in line else '998.4M'}",
                            shell=True, capture_output=True, text=True)
    assert result.returncode == status and not re.search("Traceback|Exception", result.stderr)
    assert ("uwbphy: error" in result.stderr) == (status != 0)
    if "out" in line:
        assert Path("out").read_bytes() == Path("expected").read_bytes()


def test_the_library_gives_no_output_the_number_of_a_closed_stream():
    script = ("import os\nfrom gnuradio.uwbphy import _core\nos.close(1)\n"
              "capture = _core.PcapWriter('out', 0, _core.OutputPolicy())\nos.write(1, b'log')")
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "Bad file descriptor" in result.stderr


@pytest.mark.parametrize("name", [LATIN, HOSTILE])
def test_any_file_name_works_and_is_shown_safely(name, tmp_path):
    Path(f"{name}.lst").write_text("0.2\n1\n0.2\n")
    Path(f"{name}.json").write_text(json.dumps({"about": HOSTILE, "psr": 32}))
    for words in [
            f"tx --hex cafe --sample-rate 1G -o {name}.sigmf-meta --pulse {name}.lst --ep-n0 30",
            f"rx {name} {name}.sigmf-data --pcap {name}.pcapng --profile {name}.json",
            f"rx {name} --record {name}2.sigmf-meta --json", f"profiles {name}.json",
            f"range --count 1 --calibrated-for {name} --pulse {name}.lst"]:
        result = command(*words.split(" "), text=False)
        shown = result.stdout + result.stderr
        assert shown.decode() and not CONTROL.search(shown), words
        if words.startswith("profiles"):
            assert json.loads(result.stdout)["about"] == HOSTILE
    if name == LATIN:
        os.rename(f"{name}.pcapng", "a.pcapng")
        assert "udcfcro" in tshark(tmp_path / "a.pcapng", "frame.comment")[0][0]


def test_a_label_steers_no_terminal_through_a_plot_or_a_warning():
    Path("log.csv").write_text(f"responder,Ra,Db\n{HOSTILE},64002000,64000000\n")
    result = command("range", "log.csv", "--plot", "a.svg", text=False)
    assert not CONTROL.search(result.stdout + result.stderr) and b"warning" not in result.stderr
    Path(f"{HOSTILE}.cf32").write_bytes(bytes(9))
    with pytest.warns(UserWarning) as caught:
        uwbphy.receive_file([f"{HOSTILE}.cf32"], 1e9)
    assert all(str(warning.message).isprintable() for warning in caught)


def test_objects_show_their_values_and_no_key():
    key = "00112233445566778899aabbccddeeff"
    receiver = uwbphy.StreamReceiver(code=9, sts_key=key)
    frame, = receiver.push(np.pad(noisy_frames(1), (0, 50_000)))
    message = uwbphy.RangingMessage(uwbphy.RangingMessage.Kind.poll, "0001", "0002")
    shown = {"good_frames=1": receiver.counts(), "code='9', sts_key=...)": receiver,
             "sample_rate=998400000.0": uwbphy.StreamTransmitter(),
             "fcs_ok=True": frame.core_report(), "name='phy'": uwbphy.option_table()[0],
             "name='802.15.4a'": uwbphy.profiles()[0], "late=0": uwbphy.uhd_status().counts(),
             "source='0001'": message,
             "uwbphy_receiver": uwbphy.receiver(1e9), "rs_encoder": uwbphy.rs_encoder()}
    for expected, thing in shown.items():
        assert expected in repr(thing) and " at 0x" not in repr(thing)
