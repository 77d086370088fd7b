"""What an output may replace, and what a run that fails leaves."""
import json
import os
import re
import resource
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr, uwbphy
from gnuradio.uwbphy import _core

from flowgraphs import pdu, post, run
from support import ROOT, command, json_lines, noisy_frames, simulated, tshark

STORED = ROOT / "tests/data/stored"
BEACON = simulated(beacon=1e-3)
NO_RADIO = "soapy:driver=uwbsim,model=nonsense"  # opening it gives another error than ours
TX = "tx --hex cafe --sample-rate 1G"
RX = "rx in.sigmf-meta"
KEY = "00112233445566778899aabbccddeeff"


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """A file of each kind."""
    folder = tmp_path_factory.mktemp("originals")
    samples = noisy_frames(2, 20)
    uwbphy.write_recording(folder / "in.sigmf-meta", samples, format="ci16")
    uwbphy.write_recording(folder / "raw.cf32", samples)
    uwbphy.write_pcap(folder / "made.pcapng", uwbphy.receive(samples))
    command("rx", "--radio", BEACON, "--count", 1, "--around-frames", "--record", "air.sigmf-meta",
            "--pcap", "air.pcapng", cwd=folder, env=os.environ | {"TMPDIR": str(folder)})
    for name in ("chips.i8", "per.csv", "senders.json", "timestamps.csv", "calibration.json"):
        shutil.copy(STORED / name, folder)
    np.save(folder / "array.npy", samples[:99])
    for name, text in {"keyed.json": json.dumps({"sp": 1, "sts-key": KEY}), "keys.lst": KEY,
                       "names.json": '{"pulse": "pulse.cf32"}', "page.html": "<!DOCTYPE html>",
                       "plain.json": '{"code": 9}', "plot.svg": "<svg/>", "notes": "text"}.items():
        (folder / name).write_text(text)
    np.array([0.2, 1, 0.2], np.complex64).tofile(folder / "pulse.cf32")
    shutil.copy(folder / "raw.cf32", folder / "samples.pcapng")
    shutil.copy(folder / "made.pcapng", folder / "frames.cf32")
    return folder


@pytest.fixture(autouse=True)
def files(originals, in_empty_folder):
    shutil.copytree(originals, ".", dirs_exist_ok=True)
    os.symlink("raw.cf32", "link.cf32")
    os.link("raw.cf32", "hard.cf32")
    os.symlink("air.sigmf-data", "half.ci16")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def refusal(line):
    before = contents()
    result = subprocess.run(f"uwbphy {line}", shell=True, capture_output=True, text=True)
    assert result.returncode == 2 and contents() == before, result.stderr
    return result.stderr


def packets(path):
    return len(list(iter(_core.PcapReader(path).next, None)))


@pytest.mark.parametrize("line", [
    "check - --sample-rate 998.4M --html raw.cf32 < raw.cf32",
    "rx - --sample-rate 1G --format ci16 --record in.sigmf-meta < in.sigmf-data",
    "rx raw.cf32 --sample-rate 1G --pcap - >> raw.cf32",
    "rx in --record in.sigmf-data",
    f"{TX} --impulse-response raw.cf32 -o link.cf32",
    f"{TX} --impulse-response raw.cf32 -o hard.cf32",
    f"{TX} --profile names.json -o pulse.cf32",
    f"{TX} --sp 1 --sts-keys keys.lst --chips keys.lst",
    f"{TX} -o new.sigmf-meta --chips ./new.sigmf-data",
    "scan in --senders new.json --save-profile new.json",
    "scan in --pcap /dev/fd/1 --json",
    f"{RX} --pcap made.pcapng >> made.pcapng",
    "per --profile plain.json --csv plain.json"])
def test_no_file_serves_two_purposes(line):
    assert "two things" in refusal(f"{line} --overwrite")


@pytest.mark.parametrize("line", [
    "rx --pcap *.sigmf-data", f"{RX} --pcap samples.pcapng", f"{TX} -o made.pcapng --format ci8",
    f"{TX} --chips raw.cf32", "scan in --senders plain.json", "scan in --save-profile senders.json",
    "check in --html air.sigmf-meta", "per --csv timestamps.csv", "range --pcap timestamps.csv",
    "range timestamps.csv --calibrate 5 timestamps.csv"])
def test_no_command_replaces_a_file_of_another_kind(line):
    assert re.search("is not a|another kind", refusal(f"{line} --overwrite"))


def test_each_kind_replaces_only_its_own():
    own = {"samples": {"raw.cf32", "link.cf32", "hard.cf32", "pulse.cf32", "in.sigmf-data",
                       "air.sigmf-data"},
           "capture": {"made.pcapng", "air.pcapng", "frames.cf32"}, "chips": {"chips.i8"},
           "picture": {"plot.svg"}, "page": {"page.html"}, "error_rates": {"per.csv"},
           "senders": {"senders.json"},
           "profile": {"keyed.json", "names.json", "plain.json", "calibration.json"}}
    for kind, expected in own.items():
        allowed = set()
        for name in os.listdir():
            try:
                _core.OutputFile(name, getattr(_core.FileKind, kind),
                                 _core.OutputPolicy(overwrite=True))
                allowed.add(name)
            except uwbphy.InputError:
                pass
        assert allowed == expected, kind


@pytest.mark.parametrize("line", [
    f"rx --radio {NO_RADIO} --pcap made.pcapng", f"scan --radio {NO_RADIO} --record in.sigmf-data",
    f"range --radio {NO_RADIO} --pcap made.pcapng", "rx air.sigmf-meta --record in.sigmf-meta",
    f"{RX} --pcap air.pcapng", f"{TX} -o air.sigmf-meta", "scan in --save-profile keyed.json",
    "scan in --save-profile calibration.json"])
def test_what_cannot_be_made_again_needs_overwrite(line):
    assert "give --overwrite" in refusal(line)


@pytest.mark.parametrize("is_detached", [False, True])
def test_a_file_meta_sinks_recording_needs_overwrite(is_detached):
    sink = blocks.file_meta_sink(gr.sizeof_gr_complex, "meta.cf32", 1e9,
                                 detached_header=is_detached)
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c([1j] * 999), sink)
    graph.run()
    sink.close()
    assert "give --overwrite" in refusal(f"{TX} -o meta.cf32")


def test_overwrite_allows_it():
    command("rx", "--radio", BEACON, "--count", 3, "--pcap", "air.pcapng", "--around-frames",
            "--record", "air.sigmf-meta", "--overwrite")
    assert packets("air.pcapng") == len(uwbphy.receive_file("air.sigmf-meta")) == 3
    command(*TX.split(), "-o", "air.sigmf-meta", "--overwrite")
    assert [frame.psdu[:2].hex() for frame in uwbphy.receive_file("air")] == ["cafe"]


def test_the_functions_follow_the_same_rules():
    Path("other.sigmf-meta").write_text('{"global": {"core:datatype": "ci8"}}')
    Path("other.sigmf-data").write_bytes(b"\2\3")
    uwbphy.write_pcap("dated.pcapng", uwbphy.receive_file("in"), 1_800_000_000 * 10 ** 9)
    section = (STORED / "tap.pcapng").read_bytes()[:28]  # as release 0.1 wrote it
    dated = Path("dated.pcapng").read_bytes()
    Path("dated.pcapng").write_bytes(section + dated[dated[4]:])
    before = contents()
    for name in ("air.sigmf-data", "other.sigmf-meta", "frames.cf32"):
        with pytest.raises(uwbphy.InputError, match="exists"):
            uwbphy.write_recording(name, [1j])
    for name in ("air.pcapng", "dated.pcapng", "raw.cf32"):
        with pytest.raises(uwbphy.InputError, match="exists"):
            uwbphy.write_pcap(name, [])
    assert contents() == before

    shutil.copy(STORED / "tap.pcapng", "undated.pcapng")
    uwbphy.write_pcap("undated.pcapng", [])
    uwbphy.write_pcap("air.pcapng", [], overwrite=True)
    uwbphy.write_recording("other.sigmf-meta", [1j], overwrite=True)
    assert packets("undated.pcapng") == packets("air.pcapng") == 0
    assert os.path.getsize("other.sigmf-data") == 8


@pytest.mark.parametrize("line", [
    f"{TX} -o new.sigmf-meta --chips new.ci8", f"{TX} -o new.bin --format cu8 --ep-n0 30",
    f"scan in --phy bpm --sts-key {KEY} --rx-delay 1n --pcap new --senders s --save-profile p",
    "range --count 1 --pcap new.pcapng --calibrate 10 plain.json --profile plain.json",
    f"rx --radio {BEACON} --count 1 --pcap /dev/null"])
def test_a_command_that_loses_nothing_runs_twice(line):
    command(*line.split())
    names = set(os.listdir())
    command(*line.split())
    assert set(os.listdir()) == names


def test_an_empty_file_and_standard_output_take_the_air():
    Path("empty").touch()
    command("rx", "--radio", BEACON, "--count", 1, "--pcap", "empty")
    with open("redirected", "w") as file:
        subprocess.run(["uwbphy", "rx", "--radio", BEACON, "--count", "1", "--pcap", "/dev/stdout"],
                       stdout=file, check=True)
    assert packets("empty") == packets("redirected") == 1


def test_frames_from_a_pipe_keep_the_earlier_capture_under_a_number():
    air = Path("air.pcapng").read_bytes()
    for _ in range(2):
        result = command("rx", "-", "--sample-rate", "998.4M", "--pcap", "air.pcapng", text=False,
                         input=Path("raw.cf32").read_bytes())
    assert b"air.2.pcapng" in result.stderr and Path("air.1.pcapng").read_bytes() == air
    assert packets("air.2.pcapng") == packets("air.pcapng") == 2


def run_sinks(frames_by_sink, path, **keywords):
    graph = gr.top_block()
    receiver = uwbphy.receiver(1e9)
    graph.connect(blocks.vector_source_c([0] * 9), receiver)
    sinks = [uwbphy.pcap_sink(path, **keywords) for _ in frames_by_sink]
    for sink, frames in zip(sinks, frames_by_sink):
        graph.msg_connect(receiver, "out", sink, "in")
        for _ in range(frames):
            post(sink, pdu(b"abcd"))
    run(graph)


def test_a_flowgraph_loses_no_capture():
    before = contents()
    run_sinks([0], "air.pcapng", overwrite=True)
    with pytest.raises(uwbphy.InputError, match="is not a capture"):
        uwbphy.pcap_sink("raw.cf32", overwrite=True)
    assert contents() == before
    run_sinks([3], "air.pcapng")
    assert Path("air.1.pcapng").read_bytes() == before["air.pcapng"] and packets("air.pcapng") == 3
    run_sinks([4], "air.pcapng", overwrite=True)
    assert packets("air.pcapng") == 4 and not Path("air.2.pcapng").exists()
    run_sinks([1, 2], "both.pcapng")
    assert sorted(map(packets, Path().glob("both*"))) == [1, 2]


@pytest.mark.parametrize("source, status", [(["--radio", simulated(vanish=0)], 1),
                                            (["-", "--sample-rate", "1G"], 0)])
def test_a_run_with_nothing_to_write_leaves_the_old_files(source, status):
    before = contents()
    result = command("scan", *source, "--pcap", "air.pcapng", "--record", "air.sigmf-meta",
                     "--senders", "senders.json", "--overwrite", stdin=subprocess.DEVNULL,
                     status=status)
    assert contents() == before and "Wrote" not in result.stderr


def test_a_whole_run_without_frames_leaves_no_stale_ones(tmp_path):
    command(*RX.split(), "--code", 10, "--pcap", "made.pcapng")
    assert tshark(tmp_path / "made.pcapng", "frame.number") == []


@pytest.mark.parametrize("words", [[], ["--around-frames"]])
def test_a_full_disk_keeps_every_frame_that_was_reported_or_counted(words):
    noisy_frames(20, 20).tofile("long.cf32")
    room_bytes = 9_000_003
    result = command(
        "rx", "long.cf32", "--sample-rate", "998.4M", "--json", "--record", "air.sigmf-meta",
        "--overwrite", *words, status=1, restore_signals=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room_bytes, room_bytes)))
    reported = [frame["rmarker_s"] for frame in json_lines(result.stdout)]
    assert len(reported) >= 6 and f" {len(reported)} good frames" in result.stderr
    assert os.path.getsize("air.sigmf-data") == 9_000_000
    saved = [frame.rmarker_s for frame in uwbphy.receive_file("air.sigmf-meta") if frame.fcs_ok]
    assert saved[:len(reported)] == pytest.approx(reported, abs=2e-12)
