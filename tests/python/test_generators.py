"""Waveforms for signal generators, and a device's sensitivity from them."""
import csv
import json
import re
import tarfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.io
from gnuradio import uwbphy
from gnuradio.uwbphy.level_plan import LevelPlan, received_psdus

from support import RATE_HZ, command, json_lines, noise, reports, shared

PERIOD_S = 200.00037e-6  # no whole number of samples


def write(name, *words, rate_hz=RATE_HZ, count=3):
    return command("tx", "--random", 18, "--count", count, "--frame-period", PERIOD_S,
                   "--sample-rate", rate_hz, "-o", name, "--json", *words)


def wv_parts(path):
    head, size, data = re.fullmatch(rb"(.*?)\{WAVEFORM-(\d+):#(.*)\}", Path(path).read_bytes(),
                                    re.DOTALL).groups()
    assert int(size) == len(data) + 1
    return (dict(re.findall(r"\{([^:]+):([^}]*)\}", head.decode())),
            np.frombuffer(data, "<i2").astype(float).view(complex) / 32767)


def level_db(samples):
    return 10 * np.log10(np.mean(abs(samples) ** 2))


@pytest.mark.parametrize("name, words", [
    ("a.wv", []), ("a.iq.tar", []), ("a.iq.tar", ["--format", "ci16"]), ("a.mat", []),
    ("a.npy", []), ("a.npy", ["--format", "ci16"]), ("a.sigmf-meta", [])])
def test_each_format_reads_back_at_its_period(name, words):
    rate_hz = 1.2e9
    write(name, *words, rate_hz=rate_hz, count=1)  # which the next run may replace
    sent = json_lines(write(name, *words, rate_hz=rate_hz).stdout)
    heard = reports(name, *["--sample-rate", rate_hz] * name.endswith(".npy"))
    assert [frame["psdu"] for frame in heard] == [frame["psdu"] for frame in sent] and heard
    assert np.diff([frame["rmarker_s"] for frame in heard]) == pytest.approx(PERIOD_S, abs=1e-11)


def test_a_wv_file_has_the_tags_of_a_real_one_true_levels_and_markers():
    said = write("a.wv")
    tags, samples = wv_parts("a.wv")
    real, _ = wv_parts(shared("data/instruments/rohde-schwarz/FG_Sine_0.35MHz.wv"))
    assert [name for name in tags if name in real] == [name for name in real if name != "COPYRIGHT"]
    assert (tags["TYPE"], float(tags["CLOCK"])) == (real["TYPE"], RATE_HZ)
    assert int(tags["SAMPLES"]) == len(samples) == round(3 * PERIOD_S * RATE_HZ)
    assert list(map(float, tags["LEVEL OFFS"].split(","))) == \
        pytest.approx([-level_db(samples), -20 * np.log10(abs(samples).max())], abs=0.01)
    marks = np.array([mark.split(":") for mark in tags["MARKER LIST 1"].split(";")], int)
    rises = marks[marks[:, 1] == 1, 0]
    assert rises / RATE_HZ == pytest.approx([frame["start_s"] for frame in reports("a.wv")],
                                            abs=30e-9)
    stated_db = float(re.search(r"is (\S+) dB above the RMS", said.stderr)[1])
    assert stated_db == pytest.approx(
        level_db(samples[rises[0] + 1000:rises[0] + 60_000]) - level_db(samples), abs=0.03)


def test_an_iq_tar_has_the_structure_of_a_real_one():
    def parts(path):
        with tarfile.open(path) as archive:
            root = ElementTree.parse(archive.extractfile("File.xml")).getroot()
            return root, archive.extractfile(root.findtext("DataFilename")).read()

    write("a.iq.tar")
    ours, data = parts("a.iq.tar")
    real, _ = parts(shared("data/instruments/rohde-schwarz/FromFSW_1ch_WithPreview.iq.tar"))
    assert (ours.tag, ours.attrib) == (real.tag, real.attrib)
    assert [(each.tag, each.attrib) for each in ours] == \
        [(each.tag, each.attrib) for each in real if each.tag != "PreviewData"]
    assert len(data) == 8 * int(ours.findtext("Samples"))
    assert float(ours.findtext(".//CenterFrequency")) == 7987.2e6


def test_scipy_and_numpy_read_the_same_samples():
    for name in ("a.mat", "a.npy", "a.cf32"):
        write(name)
    saved, samples = scipy.io.loadmat("a.mat"), np.fromfile("a.cf32", "c8")
    assert np.array_equal(saved["Y"][:, 0], samples) and np.array_equal(np.load("a.npy"), samples)
    assert (saved["XDelta"].item(), saved["InputCenter"].item()) == (1 / RATE_HZ, 7987.2e6)


@pytest.mark.parametrize("words, cause", [
    ("-o a.wfm", "cannot"), ("-o a.wv --format cf32", "holds ci16"),
    ("-o a.wv --frame-period 1e-5", "the next one is due"), ("-o a.wv --plan p.json", "--levels")])
def test_what_cannot_be_written_is_refused_and_leaves_nothing(words, cause):
    said = command("tx", "--hex", "cafe", "--count", 2, "--sample-rate", RATE_HZ, *words.split(),
                   status=2)
    assert cause in said.stderr and not list(Path().glob("a.*"))


def test_the_stated_level_holds_when_a_converter_rescales():
    write("a.ci16", "--levels", "0,-6", "--ep-n0", 30, "--amplitude", 0.01, count=1)
    samples = np.fromfile("a.ci16", "<i2").astype(float).view(complex) / 32768
    first, second = reports("a.ci16", "--sample-rate", RATE_HZ)
    assert json.loads(Path("a.ci16.plan.json").read_text())["sync_over_rms_db"] == \
        pytest.approx(first["level_dbfs"] - level_db(samples), abs=0.1)
    assert first["level_dbfs"] - second["level_dbfs"] == pytest.approx(6, abs=0.1)


def test_a_receiver_behind_a_generator_gets_its_true_sensitivity():
    """The device is our receiver with a noise figure of 9 dB, against 6 dB in the simulation."""
    write("steps.wv", "--levels", "0:-8:2", count=20)
    _, samples = wv_parts("steps.wv")
    milliwatts = samples * 10 ** ((-95 - level_db(samples)) / 20)
    heard = milliwatts + noise(len(samples), 174 - 9 - 10 * np.log10(RATE_HZ))
    uwbphy.write_pcap("chip.pcapng", uwbphy.receive(1e3 * heard.astype("c8")))
    command("sensitivity", "steps.wv.plan.json", "chip.pcapng", "--generator-dbm=-95",
            "--frames", 20)
    rows = list(csv.DictReader(Path("uwbphy-sensitivity.csv").open()))

    def half_lost_dbm(prefix):
        return float(rows[-1]["level_dbm"]) + 2 * sum(float(row[f"{prefix}per"]) for row in rows)

    assert [row["device_frames"] for row in rows] == ["20"] * 5
    assert half_lost_dbm("device_") - half_lost_dbm("") == pytest.approx(3, abs=1)


@pytest.mark.parametrize("cut", [0, 4])
def test_a_log_of_several_passes_counts_whole_ones(cut):
    psdus = [frame["psdu"] for frame in json_lines(write("a.wv", "--levels", "0,-3").stdout)]
    heard = [psdus[n] for n in (3, 0, 1, 2, 3, 4, 0, 1, 2, 3)]
    Path("log.csv").write_text("psdu\n" + "\n".join(psdu[:len(psdu) - cut] for psdu in heard))
    said = command("sensitivity", "a.wv.plan.json", "log.csv", "--generator-dbm=-80", "--frames", 1)
    assert "2 passes" in said.stderr
    assert [(row["device_frames"], row["device_lost"])
            for row in csv.DictReader(Path("uwbphy-sensitivity.csv").open())] == \
        [("6", "0"), ("6", "3")]


def test_rows_that_are_swapped_or_doubled_begin_no_new_pass():
    psdus = [frame["psdu"] for frame in
             json_lines(write("a.wv", "--levels", "0:-8:4", count=4).stdout)]
    Path("log.csv").write_text("psdu\n" + "\n".join(psdus[n] for n in (1, 0, 3, 2, 4, 4, 6)))
    said = command("sensitivity", "a.wv.plan.json", "log.csv", "--generator-dbm=-80", "--frames", 1)
    assert [row["device_lost"] for row in csv.DictReader(Path("uwbphy-sensitivity.csv").open())] \
        == ["0", "2", "4"]
    assert "The device loses 1 % somewhere above" in said.stdout


def counted(plan, log):
    losses = LevelPlan.read(plan).losses(received_psdus(log))
    return [point.lost for point in losses.by_level_db.values()]


def small_plan(psdus=("01aaaa", "02bbbb"), level_db=-3, **changes):
    Path("plan.json").write_text(json.dumps({
        "uwbphy_level_plan": 1, "options": {}, "sync_over_rms_db": 3,
        "frames": [{"psdu": psdus[0], "level_db": 0}, {"psdu": psdus[1], "level_db": level_db}],
        **changes}))
    return "plan.json"


@pytest.mark.parametrize("psdus", [("01", "02"), ("01aa", "02bb"), ("01aaaa", "02bbbb")])
def test_frames_shorter_than_the_longest_fcs_are_counted(psdus):
    Path("log.jsonl").write_text(json.dumps({"psdu": psdus[0]}))
    assert counted(small_plan(psdus), "log.jsonl") == [0, 1]


@pytest.mark.parametrize("changes, cause", [
    ({"level_db": 10 ** 400}, "frame 2 has no level_db within"),
    ({"level_db": None}, "frame 2 has no valid level_db"),
    ({"sync_over_rms_db": 1e300}, "no sync_over_rms_db within"),
    ({"psdus": ("01", "0x")}, "frame 2 has no psdu"), ({"frames": []}, "no frames"),
    ({"options": {"pulse": "\ud800"}}, "text is damaged"), ({"options": {"code": "x"}}, "code")])
def test_a_damaged_plan_is_refused_with_its_cause(changes, cause):
    with pytest.raises(uwbphy.InputError, match=f"plan.json.*{cause}"):
        LevelPlan.read(small_plan(**changes))


def test_a_log_of_json_has_its_verdicts_read_and_its_bad_line_named():
    first = b'{"psdu": "01aaaa", "fcs_ok": 1, "note": "25 \xb0C"}\n'
    Path("log.jsonl").write_bytes(first + b'{"psdu": "02bbbb", "fcs_ok": 0}')
    assert counted(small_plan(), "log.jsonl") == [0, 1]
    for second in (b'{"psdu": "02bbbb", "fcs_ok": "false"}', b'{"psdu": "\xff"}'):
        Path("log.jsonl").write_bytes(first + second)
        with pytest.raises(uwbphy.InputError, match="line 2"):
            counted(small_plan(), "log.jsonl")


def test_equal_frames_need_numbers():
    words = ["tx", "--hex", "cafe", "--levels", "0,-3", "--sample-rate", RATE_HZ, "-o", "a.wv"]
    assert "add --numbered" in command(*words).stderr
    assert "add --numbered" not in command(*words, "--numbered").stderr
    assert len({frame["psdu"] for frame in reports("a.wv")}) == 2
