"""SigMF, raw samples, pipes, profiles and pcapng."""
import json
import signal
import subprocess
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from gnuradio import uwbphy

from containers import write_sigmf
from support import PAYLOAD, RATE_HZ, command, noisy_frames, payloads, reports, shared, tshark


@pytest.mark.parametrize("datatype, numpy_type, scale, offset", [
    ("cf32_be", ">f4", 1, 0), ("cf64_le", "<f8", 1, 0), ("ci32_le", "<i4", 2 ** 31 - 1, 0),
    ("ci16_le", "<i2", 32767, 0), ("ci16_be", ">i2", 32767, 0), ("cu16_le", "<u2", 32767, 32768),
    ("ci8", "i1", 127, 0), ("cu8", "u1", 127, 127.5)])
def test_every_datatype_reads_alike(datatype, numpy_type, scale, offset):
    samples = noisy_frames()
    values = samples.view(np.float32).astype(float) * scale + offset
    write_sigmf((values if "f" in numpy_type else values.round()).astype(numpy_type).tobytes(),
                datatype=datatype)
    for name in ("a.sigmf-meta", "a.sigmf-data", "a"):
        frames = uwbphy.receive_file(name)
        assert payloads(frames) == [PAYLOAD] * 2
    assert frames[1].level_dbfs == pytest.approx(uwbphy.receive(samples)[1].level_dbfs, abs=0.1)


def test_header_bytes_and_several_captures():
    samples = noisy_frames()
    write_sigmf(b"", [{"sample_start": 0, "header_bytes": 3},
                      {"sample_start": 50_000, "header_bytes": 10}],
                dataset="odd.bin", trailing_bytes=5)
    Path("odd.bin").write_bytes(b"abc" + samples[:50_000].tobytes() + b"0123456789"
                                + samples[50_000:].tobytes() + b"end!!")
    assert uwbphy.receive_file("a.sigmf-meta") == uwbphy.receive(samples)


def test_metadata_give_the_channel_and_flags_beat_them():
    write_sigmf(noisy_frames().tobytes(), [{"sample_start": 0, "frequency": 6489.6e6}],
                sample_rate=1)
    assert reports("a.sigmf-meta", "--sample-rate", RATE_HZ)[0]["channel"] == 5
    assert reports("a.sigmf-meta", "--sample-rate", RATE_HZ, "--channel", 9)[0]["channel"] == 9


@pytest.mark.parametrize("fields, cause", [
    ({"num_channels": 2}, "2 channels"), ({"datatype": "rf32_le"}, "real"),
    ({"sample_rate": None}, "--sample-rate"), ({"sample_rate": []}, "core:sample_rate"),
    ({"metadata_only": True}, "metadata only"), ({"trailing_bytes": -1}, "trailing_bytes"),
    ({"extensions": [{"name": "odd", "optional": False}]}, "odd")])
def test_sigmf_that_cannot_be_read_is_refused_by_name(fields, cause):
    write_sigmf(b"", **fields)
    assert cause in command("rx", "a.sigmf-meta", status=2).stderr


def test_what_tx_writes_passes_the_sigmf_schema():
    command("tx", "--random", 9, "--count", 3, "-o", "a.sigmf-meta", "--sample-rate", "500M")
    meta = json.loads(Path("a.sigmf-meta").read_text())
    assert [note["core:comment"] for note in meta["annotations"]] == \
        [frame["psdu"] for frame in reports("a.sigmf-meta")]
    jsonschema.validate(meta, json.loads(shared("data/sigmf/sigmf-schema.json").read_text()))


def test_a_pipe_gives_the_files_reports_from_the_start_and_from_the_middle():
    words = ["--random", 20, "--count", 8, "--sample-rate", RATE_HZ, "--ep-n0", 0, "--ppm", 5]
    command("tx", *words, "-o", "a.ci16")
    piped = command("tx", *words, "-o", "-", "--format", "ci16", text=False).stdout
    whole = reports("a.ci16", "--sample-rate", RATE_HZ)
    assert len(whole) == 8 and piped == Path("a.ci16").read_bytes()
    for start, expected in ((0, whole), (400_001, whole[3:])):
        assert reports("a.ci16", "--sample-rate", RATE_HZ, "--start-sample", start) == expected
        result = command("rx", "-", "--format", "ci16", "--sample-rate", RATE_HZ, "--json",
                         "--start-sample", start, input=piped + b"x", text=False)
        assert [json.loads(line) for line in result.stdout.splitlines()] == expected
        assert b"part of a sample" in result.stderr


def test_integers_read_as_floats_earn_a_warning():
    uwbphy.write_recording("a.ci16", noisy_frames())
    assert "do not look like cf32" in command("rx", "a.ci16", "--format", "cf32",
                                              "--sample-rate", RATE_HZ).stderr


@pytest.mark.parametrize("encoding, newline", [("utf-8", "\n"), ("utf-8-sig", "\r\n"),
                                               ("utf-16", "\r\n")])
def test_a_saved_profile_reads_back(encoding, newline):
    Path("mine.json").write_text(command("profiles", "dw1000").stdout, encoding, newline=newline)
    assert np.array_equal(uwbphy.chips(PAYLOAD, profile="mine.json", code=10),
                          uwbphy.chips(PAYLOAD, psr=128, sfd="dw8", code=10))


@pytest.mark.parametrize("text, cause", [
    ('{"code": 9,\n"sfd" 2}', "line 2"), ('{"colour": 1}', "colour"), ('{"code": 99}', "1 to 32"),
    ('{"format": 2}', "format"), ("[]", "object"), ('{"profile": "mine.json"}', "another")])
def test_a_bad_profile_is_refused_with_its_cause(text, cause):
    Path("mine.json").write_text(text)
    assert cause in command("profiles", "mine.json", status=2).stderr


@pytest.mark.parametrize("fcs", ["16", "32"])
def test_wireshark_sees_good_and_bad_frames_at_their_times(tmp_path, fcs):
    good = uwbphy.transmit(PAYLOAD, fcs=fcs)
    bad = uwbphy.transmit(PAYLOAD + b"oops", fcs="none")
    write_sigmf(np.concatenate([good, bad]).tobytes(),
                [{"sample_start": 0, "datetime": "2026-01-01T01:00:00.25+01:00"}])
    frames = reports("a", "--fcs", fcs, "--pcap", "a.pcapng")
    times = [f"1767225600.{250_000_000 + round(frame['rmarker_s'] * 1e9)}" for frame in frames]
    assert tshark(tmp_path / "a.pcapng", "frame.time_epoch", "wpan.fcs_ok", "wpan-tap.ch_num",
                  "wpan-tap.ch_page", "wpan-tap.bit_rate") == \
        [[times[0], "1", "9", "4", "6810000"], [times[1], "0", "9", "4", "6810000"]]
    assert reports("a", "--fcs", fcs, "--good-only") == frames[:1]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_whole_capture(tmp_path, stop):
    words = ["uwbphy", "rx", "-", "--sample-rate=998.4M", "--json", "--pcap=a.pcapng"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(noisy_frames().tobytes())
        process.stdin.flush()
        assert process.stdout.readline() and process.stdout.readline()
        process.send_signal(stop)
        assert process.wait(timeout=60) == 128 + stop
    assert tshark(tmp_path / "a.pcapng", "wpan.fcs_ok") == [["1"], ["1"]]
