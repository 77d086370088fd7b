"""The command as a user meets it."""
import csv
import os
import pty
import shutil
import subprocess
from pathlib import Path

import pytest
from gnuradio import uwbphy

from support import PAYLOAD, RATE_HZ, command, json_lines, noise, noisy_frames, reports, tshark

TX = ["tx", "-o", "old.sigmf-meta", "--chips", "old.i8"]
RX = ["rx", "--pcap", "old.pcapng", "--plot", "old.png"]
PER = ["per", "--csv", "old.csv", "--plot", "old.png"]
RATE = ["--sample-rate", "998.4e6"]
PNG = b"\x89PNG"


@pytest.mark.parametrize("words, cause", [
    (RX + ["missing.cf32"] + RATE, "missing.cf32"),
    (RX + ["new\nline.cf32"] + RATE, "line.cf32"),
    (RX + ["a.cf32"], "--sample-rate"),
    (RX + ["a.cf32", "--sample-rate", "fast"], "998.4e6"),
    (RX + ["a.cf32", "--sample-rate", "250e6"], "491.52"),
    (RX + ["a.cf32", "--sample-rate", "998.4"], "998.4e6"),
    (RX + ["old.i8"] + RATE, "--format"),
    (RX + ["."] + RATE, "folder"),
    (RX + ["a.sigmf"], "cannot read"),
    (RX + ["a.cf32", "--code", "99"] + RATE, "1 to 32"),
    (RX + ["a.cf32", "--start-sample", "99"] + RATE, "outside"),
    (RX + ["a.cf32", "--plot", "no/such.png"] + RATE, "no/such.png"),
    (RX + ["a.cf32", "--pcap", "no/such.pcapng"] + RATE, "no/such.pcapng"),
    (RX + ["a.cf32", "--pcap", "a.cf32"] + RATE, "two things"),
    (RX + ["a.cf32", "--pcap", "-", "--json"] + RATE, "standard output"),
    (TX + ["--hex", "00"], "--sample-rate"),
    (TX + RATE, "--hex"),
    (TX + ["--hex", "00", "--chips", "old.sigmf-data"] + RATE, "two things"),
    (TX + ["--hex", "00", "--impulse-response", "a.cf32", "-o", "a.cf32"] + RATE, "two things"),
    (TX + ["--hex", "00", "--amplitude", "1e-4", "--format", "ci8"] + RATE, "--amplitude"),
    (TX + ["--hex", "00", "--sp", "auto"] + RATE, "receivers"),
    (TX + ["--hex", "00", "--phy", "hprf", "--fec", "ldpc"] + RATE, "--phr dynamic"),
    (TX + ["--hex", "00", "--phy", "hprf", "--phr", "dynamic", "--rate", "6.81"] + RATE, "7.8"),
    (TX + ["--hex", "00", "--phy", "hprf", "--psr-by-rate", "7.8=300"] + RATE, "256"),
    (TX + ["--hex", "00", "--phr", "dynamic"] + RATE, "--phy hprf"),
    (TX + ["--hex", "00", "--rate", "7.8"] + RATE, "--phy hprf"),
    (TX + ["--random", "4094", "--phy", "hprf"] + RATE, "4095"),
    (TX + ["--random", "1022", "--phy", "hprf", "--sts-gap", "1,2,3,4"] + RATE, "1023"),
    (TX + ["--hex", "00", "--sts-gap", "1,2"] + RATE, "one or four"),
    (TX + ["--hex", "00", "--each", "channel=5"] + RATE, "frame to frame"),
    (TX + ["--hex", "00", "--count", "2", "--each=rate=0.85", "--each=rate=3"] + RATE, "--rate"),
    (TX + ["--hex", "0g"] + RATE, "hex"),
    (TX + ["--hex", "00", "--hex", "00" * 126] + RATE, "--phr extended"),
    (TX + ["--random", "1022", "--phr", "extended"] + RATE, "1023"),
    (TX + ["--hex", "00", "--rate", "1.7"] + RATE, "--prf 64"),
    (TX + ["--hex", "00", "--code", "3", "--preamble-id", "3"] + RATE, "--preamble-id"),
    (TX + ["--hex", "00", "--pulse", "gauss"] + RATE, "butterworth"),
    (TX + ["--hex", "00", "--dc", "3"] + RATE, "--ep-n0"),
    (TX + ["--hex", "00", "--format", "mp3"] + RATE, "ci16"),
    (PER + ["--ep-n0", "3:1"], "range"),
    (PER + ["--ep-n0", "nan"], "--ep-n0"),
    (PER + ["--octets", "1"], "FCS"),
    (["demo", "-o", "old.csv"], "folder"),
    (["demo", "--sample-rate", "2e8"], "491.52"),
    (["profiles", "nokia"], "uwbphy profiles"),
    ([], "--help"),
])
def test_bad_input_gets_status_2_and_one_line_and_loses_nothing(words, cause):
    uwbphy.write_recording("old.sigmf-meta", [1j])
    uwbphy.write_pcap("old.pcapng", [])
    for name, content in {"a.cf32": b"precious", "old.csv": b"ep_n0_db,frames", "old.i8": b"\1",
                          "old.png": PNG}.items():
        Path(name).write_bytes(content)
    before = {name: Path(name).read_bytes() for name in os.listdir()}
    result = command(*words, status=2)
    line, = result.stderr.splitlines()
    assert cause in line and result.stdout == ""
    assert {name: Path(name).read_bytes() for name in os.listdir()} == before


def test_the_demo_needs_no_environment(tmp_path):
    result = subprocess.run([shutil.which("uwbphy"), "demo"], capture_output=True, text=True,
                            env={}, check=True)
    assert "5 good frames" in result.stdout
    assert Path("uwbphy-demo/frame.png").read_bytes().startswith(PNG)
    assert tshark(tmp_path / "uwbphy-demo/frames.pcapng", "wpan.seq_no", "wpan.fcs_ok",
                  "_ws.malformed") == [[str(n), "1", ""] for n in range(1, 6)]


def test_rx_ends_with_counts_and_advice():
    uwbphy.write_recording("frames.cf32", noisy_frames())
    uwbphy.write_recording("noise.cf32", noise(500_000, 0))
    Path("empty.cf32").touch()
    text = command("rx", "frames.cf32", *RATE).stdout
    assert text.count(PAYLOAD.hex()) == 2
    assert "2 preambles, 2 SFDs, 2 headers, 2 good frames" in text
    assert "nterference" not in text
    assert "no samples" in command("rx", "empty.cf32", *RATE, "--plot").stdout
    assert not Path("uwbphy-rx.png").exists()
    assert "No preamble" in command("rx", "noise.cf32", *RATE, "--plot").stdout
    assert Path("uwbphy-rx.png").read_bytes().startswith(PNG)


def test_a_plot_changes_no_report_and_json_has_pythons_keys():
    uwbphy.write_recording("a.sigmf-meta", uwbphy.transmit(PAYLOAD))
    plain = reports("a.sigmf-meta")
    assert reports("a.sigmf-meta", "--plot", "a.png") == plain
    assert Path("a.png").read_bytes().startswith(PNG)
    frame, = uwbphy.receive_file("a.sigmf-meta")
    assert plain[0] == {**frame, "psdu": frame.psdu.hex(),
                        "rmarker_s": pytest.approx(frame.rmarker_s, abs=1e-13),
                        "start_s": pytest.approx(frame.start_s, abs=1e-13),
                        "end_s": pytest.approx(frame.end_s, abs=1e-13)}


def test_a_value_that_rounds_to_zero_has_no_minus_sign():
    command("tx", "--hex=cafe", *RATE, "--ppm=-0.002", "--ep-n0=60", "-o", "a.sigmf-meta")
    frame, = reports("a.sigmf-meta")
    assert -50 < frame["cfo_hz"] < 0 and -0.005 < frame["clock_ppm"] < 0
    cells = command("scan", "a.sigmf-meta", "--phy=bpm").stdout.split()
    assert {"+0.0", "+0.00"} <= set(cells) and not {"-0.0", "-0.00"} & set(cells)


def test_hex_as_people_paste_it():
    command("tx", "--hex", "0xCA, 0xfe", "ca:fe", "--hex=CA FE", "-o", "a.ci8", *RATE)
    assert [frame["psdu"][:-4] for frame in reports("a.ci8", *RATE)] == ["cafe"] * 3


def test_an_unlisted_combination_is_sent_with_a_warning():
    result = command("tx", "--hex", "00", "--code", 3, "--prf", 64, "--chips", "a.i8")
    assert "warning" in result.stderr and Path("a.i8").stat().st_size > 0


def test_a_full_disk_is_status_1():
    assert "No space" in command("tx", "--hex", "00", "--chips", "/dev/full", status=1).stderr


def test_per_writes_its_curve():
    command("per", "--ep-n0", "-11:-3:4", "--frames", 50, "--csv", "a.csv", "--plot", "a.png")
    low, middle, high = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert float(low["per"]) > 0.9 and float(low["ideal_per"]) > 0.9
    assert float(middle["per_low"]) < float(middle["ideal_per"]) < float(middle["per_high"])
    assert (high["ep_n0_db"], high["frames"], high["lost"]) == ("-3", "50", "0")
    assert Path("a.png").read_bytes().startswith(PNG)


def test_long_work_shows_a_bar_on_a_terminal():
    ours, theirs = pty.openpty()
    with subprocess.Popen(["uwbphy", "rx", "-", *RATE], stdin=subprocess.PIPE, stderr=theirs,
                          env={**os.environ, "TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        while b"Decoding" not in shown:  # the work lasts until its input is closed
            shown += os.read(ours, 4096)
        process.stdin.close()
    assert process.returncode == 0


def test_the_portable_code_can_be_chosen_and_gives_the_same_frames():
    noisy_frames(3, ep_n0=-3).tofile("a.cf32")
    words = ["rx", "a.cf32", "--sample-rate", RATE_HZ, "--json"]
    portable = {"env": {**os.environ, "UWBPHY_SIMD": "scalar"}}
    assert "emu128" in command("--version", **portable).stdout.lower()
    assert [frame["psdu"] for frame in json_lines(command(*words, **portable).stdout)] == \
        [frame["psdu"] for frame in json_lines(command(*words).stdout)] != []
    unknown = command("--version", env={**os.environ, "UWBPHY_SIMD": "mmx"})
    assert "no SIMD target 'mmx'" in unknown.stderr and ", scalar" in unknown.stderr
    assert unknown.stderr.startswith("uwbphy: warning: ") and unknown.stderr.count("\n") == 1
