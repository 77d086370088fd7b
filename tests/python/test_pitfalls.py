"""The rows of docs/pitfalls.md that no other file holds, and that page itself."""
import os
import re
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from gnuradio import gr, uwbphy

from families import OQPSK
from flowgraphs import end_after_messages, frames_in, pdu, post, store_of, wait_for
from support import (PAYLOAD, RATE_HZ, ROOT, command, json_lines, noisy_frames,
                     simulated, started, tshark)


def test_every_test_that_the_page_names_exists():
    rows = re.findall(r"^\| (\d+) \|(.*)$", (ROOT / "docs/pitfalls.md").read_text(), re.MULTILINE)
    assert [int(number) for number, _ in rows] == list(range(1, 41))
    for number, row in rows:
        named = re.findall(r"`([\w.]*)::([\w.]+)`", row)
        assert named, number
        for file, test in named:
            if file:
                path, = (ROOT / "tests").rglob(file)
            pattern = rf"^def {test}\(" if path.suffix == ".py" else \
                r"^TEST\w*\({}, {}\)".format(*test.split("."))
            assert re.search(pattern, path.read_text(), re.MULTILINE), (path.name, test)


def test_a_small_soak_delivers_its_frames_and_no_false_one():
    result = subprocess.run([sys.executable, ROOT / "bench/soak.py", "--frames=2000", "--seed=1"],
                            capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    rows = [line.strip("| ").split(" | ") for line in result.stdout.splitlines()]
    *links, whole = (row for row in rows if len(row) == 9 and row[1].isdigit())
    assert all(int(link[2]) > 0 for link in links) and len(links) > 9
    sent, delivered, twice, garbage, wrong_checks, false = map(int, whole[1:7])
    assert sent == 2000 and delivered == sent and (twice, false) == (0, 0)
    assert garbage > 300 and wrong_checks > 30


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("detector", ["coherent", "energy"])
def test_an_ook_frame_that_is_cut_in_its_data_is_no_frame_of_zeros(detector):
    options = {"phy": "ook", "psr": 8, "rate": 0.437, "frame_gap": 0}

    def good_psdus(sent):
        air = uwbphy.apply_channel(np.pad(sent, (10_000, 200_000)), 500e6, ep_n0=20, **options)
        return [frame.psdu for frame in uwbphy.receive(air, 500e6, detector=detector, **options)
                if frame.fcs_ok]
    whole = uwbphy.transmit(bytes([255] * 13), 500e6, **options)
    frame, = uwbphy.receive(whole, 500e6, **options)
    data_start = round(frame.fields()[-1][1] * 500e6)
    for microseconds in (-4, 0, 10, 30, 50):
        assert good_psdus(whole[:data_start + 500 * microseconds]) == []
    # Under the CRC-16 a whole frame of zeros is the same signal as one that is cut at its header.
    assert good_psdus(uwbphy.transmit(bytes(13), 500e6, **options)) == []
    options["fcs"] = 32
    assert [psdu[:-4] for psdu in good_psdus(uwbphy.transmit(bytes(13), 500e6, **options))] == \
        [bytes(13)]


def test_new_settings_within_a_frame_spare_it_in_the_stages_and_the_channel():
    first, shaper = uwbphy.fcs_encoder(), uwbphy.pulse_shaper(RATE_HZ)
    air, receiver = uwbphy.channel_model(RATE_HZ, ep_n0=5), uwbphy.receiver(RATE_HZ)
    is_held, may_go = threading.Event(), threading.Event()

    class Gate(gr.sync_block):
        def __init__(self):
            super().__init__("gate", [np.complex64], [np.complex64])

        def work(self, inputs, outputs):
            is_held.set()
            may_go.wait()
            outputs[0][:] = inputs[0]
            return len(inputs[0])

    graph, gate = gr.top_block(), Gate()
    graph.connect(first, uwbphy.rs_encoder(), uwbphy.phr_encoder(), uwbphy.conv_encoder(),
                  uwbphy.bpm_modulator(), shaper, air, gate, receiver)
    store = store_of(graph, receiver)
    post(first, pdu(bytes(range(125))))
    graph.start()
    try:
        wait_for(is_held.is_set)
        first.set_options(rate=27.24)
        shaper.set_options(amplitude=0.1)
        air.set_ep_n0(25)
    finally:
        may_go.set()
    post(first, pdu(PAYLOAD))
    end_after_messages(first)
    graph.wait()
    (old, _), (new, data) = frames_in(store)
    assert (old["fcs_ok"], old["rate"], new["rate"], data[:-2]) == (True, 6.81, 27.24, PAYLOAD)
    assert new["level_dbfs"] == pytest.approx(old["level_dbfs"] - 12, abs=0.5)
    assert new["ep_n0_db"] > old["ep_n0_db"] + 6


def test_a_slow_reader_of_a_file_loses_no_frame_and_fills_no_memory():
    frames = OQPSK.through_channel(np.tile(OQPSK.frame(b"\1"), 1000), ep_n0=20)

    def stalled_kib(thousands, reads_on):
        np.tile(frames, thousands).tofile("a.cf32")
        with started("rx", "a.cf32", "--phy=oqpsk", "--sample-rate=4M", "--json") as process:
            lines = [process.stdout.readline()]
            time.sleep(1)
            status = Path(f"/proc/{process.pid}/status").read_text()
            if reads_on:
                assert len(lines + process.stdout.readlines()) == 1000 * thousands
            process.kill()
        return int(re.search(r"RssAnon:\s*(\d+)", status)[1])

    assert stalled_kib(20, False) < 1.1 * stalled_kib(10, True)


def test_a_capture_on_standard_output_has_each_frame_at_once_and_nothing_else(tmp_path):
    with subprocess.Popen(["uwbphy", "rx", "-", "--sample-rate=998.4M", "--pcap=-"], bufsize=0,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        process.stdin.write(noisy_frames(2).tobytes())
        capture = b""
        while PAYLOAD not in capture:  # while its input is still open
            capture += os.read(process.stdout.fileno(), 4096)
        rest, messages = process.communicate()
    Path("a.pcapng").write_bytes(capture + rest)
    assert tshark(tmp_path / "a.pcapng", "wpan.fcs_ok") == [["1"]] * 2
    assert b"2 good frames" in messages


def test_an_unknown_start_is_named():
    uwbphy.write_recording("a.cf32", noisy_frames(1))
    result = command("rx", "a.cf32", "--sample-rate", RATE_HZ, "--pcap", "a.pcapng")
    assert "has no date" in result.stdout + result.stderr


def test_ranging_messages_do_not_look_malformed_in_wireshark(tmp_path):
    command("range", "--count", 20, "--pcap", "a.pcapng")
    rows = subprocess.run(["tshark", "-r", "a.pcapng", "-Tfields", "-eframe.protocols"],
                          capture_output=True, text=True, check=True,
                          env={"HOME": str(tmp_path), "PATH": os.environ["PATH"]}).stdout.split()
    assert set(rows) == {"wpan-tap:data"} and len(rows) >= 40


def test_a_mirrored_recording_gives_the_same_range():
    devices = [started("range", "--role", "responder", "--method", "ss", "--radio",
                       simulated(peers=3, ppm=-20, distance=20)),
               started("range", "--count", 1, "--method", "ss", "--radio",
                       simulated(peers=3, ppm=20))]
    try:
        command("rx", "--radio", simulated(peers=3, serial="third"), "--record", "air.sigmf-meta",
                "--around-frames", "--duration", 0.01)
    finally:
        for device in devices:
            device.terminate()
            device.communicate(timeout=100)
    plain, = json_lines(command("range", "air.sigmf-meta", "--json").stdout)
    np.fromfile("air.sigmf-data", np.int16).reshape(-1, 2)[:, ::-1].copy().tofile("air.sigmf-data")
    mended, = json_lines(command("range", "air.sigmf-meta", "--json", "--swap-iq").stdout)
    assert plain["distance_m"] == pytest.approx(20, abs=0.05)
    assert (mended["distance_m"], mended["clock_ppm"]) == \
        pytest.approx((plain["distance_m"], plain["clock_ppm"]), abs=0.002)
