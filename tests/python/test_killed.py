"""Killed at any moment, a run leaves files that open, and has damaged none that existed.

A kill runs none of the command's code, so it leaves what is on the disk at that moment. Each
command is stopped around every call that changes a file, and its folder is judged there. Then it
is run again, and is really killed at seeded ones of those moments.
"""
import csv
import itertools
import json
import os
import random
import shutil
import signal
import subprocess
from pathlib import Path

import matplotlib.image
import numpy as np
import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core

from support import ROOT, command, noisy_frames, started, tshark

LOG = "Ra,Db\n" + "64002000,64000000\n" * 3
# The words, the files that they write, and how often to kill; a plot takes a second a run.
RUNS = {
    "tx": ("tx --random 9 --count 2 --psr 16 --sample-rate 5e8 -o a.sigmf-meta --chips a.chips",
           "a.sigmf-meta a.chips", 8),
    "tx raw": ("tx --random 9 --psr 16 --sample-rate 5e8 -o a.ci8", "a.ci8", 4),
    "rx": ("rx ../in.sigmf-meta --pcap a.pcapng --record a.sigmf-meta --around-frames --overwrite",
           "a.pcapng a.sigmf-meta", 8),
    "rx plot": ("rx ../in.sigmf-meta --count 1 --plot a.png", "a.png", 1),
    "scan": ("scan ../in.sigmf-meta --phy bpm --count 2 --pcap a.pcapng --senders senders.json "
             "--save-profile b.json --plot a.png", "a.pcapng senders.json b.json a.png", 1),
    "check": ("check ../in.sigmf-meta --psr 32 --frames 1 --html a.html", "a.html", 1),
    "per": ("per --ep-n0 5 --frames 1 --psr 16 --csv a.csv --plot a.png", "a.csv a.png", 1),
    "range": ("range --count 1 --pcap a.pcapng --calibrate 10 a.json", "a.pcapng a.json", 1),
    "range log": ("range ../log.csv --calibrate 4 a.json --plot a.png", "a.json a.png", 1),
    "demo": ("demo -o . --psr 32", "frames.sigmf-meta frames.pcapng frame.png", 1),
    "extcap": ("extcap", ".config/wireshark/extcap/uwbphy .local/lib/wireshark/extcap/uwbphy", 4)}
OLD_CONTENTS = {".chips": b"\1\0", ".ci8": b"\2\3", ".png": b"\x89PNG", "senders.json": b"[]",
                ".json": b"{}", ".html": b"<html>", ".csv": b"ep_n0_db,frames"}
GROWING = {"a.pcapng", "frames.pcapng"}


@pytest.fixture(scope="module")
def halting_library(tmp_path_factory):
    path = tmp_path_factory.mktemp("halt") / "halt.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", path, ROOT / "tests/python/halt_at_writes.c",
                    "-ldl"], check=True)
    return path


def opened(path):
    """What a reader gets from the file, or None if there is none. It fails unless that opens."""
    if path.is_symlink():
        return os.readlink(path)
    if not path.exists():
        return None
    if path.suffix == ".sigmf-meta":
        source = _core.Recording(path, None, "")
        info = source.info()
        assert os.path.getsize(info.paths[0]) == info.samples * int(info.format[2:4]) // 4
        return (info.format, info.sample_rate_hz), Path(info.paths[0]).read_bytes()
    if path.suffix == ".pcapng":
        reader = _core.PcapReader(path)
        frames = [frame.payload for frame in iter(reader.next, None)]
        assert reader.warnings() == []
        return len(frames)
    if path.suffix == ".html":  # no two pages are alike
        return path.read_bytes()[-30:]
    return path.read_bytes()


def assert_whole(path):
    if path.suffix == ".png":
        assert matplotlib.image.imread(path).size
    elif path.suffix == ".json":
        assert json.loads(path.read_text())
    elif path.suffix == ".csv":
        assert len(list(csv.reader(path.open()))) == 2
    elif path.suffix == ".html":
        assert path.read_text().rstrip().endswith("</html>")
    assert opened(path)


def fresh_folder(names, has_old_files):
    folder = Path("run").absolute()
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for path in (folder / name for name in names if has_old_files):
        if path.suffix == ".sigmf-meta":
            uwbphy.write_recording(path, np.ones(99), 1e6, format="cf64")
        elif path.suffix == ".pcapng":
            uwbphy.write_pcap(path, uwbphy.receive_file("in", psr=32) * 9)
        elif path.suffix:
            path.write_bytes(OLD_CONTENTS.get(path.name) or OLD_CONTENTS[path.suffix])
        else:
            path.parent.mkdir(parents=True)
            path.symlink_to("/usr/bin/true")
    return folder


def halted_run(words, folder, library, kill_at=None):
    """Yields at each halt, or else once after the kill."""
    environment = {**os.environ, "LD_PRELOAD": str(library), "PYTHONDONTWRITEBYTECODE": "1"}
    if words == "extcap":
        environment["HOME"] = str(folder)
    process = subprocess.Popen(["uwbphy", *words.split()], cwd=folder, env=environment,
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        for moment in itertools.count():
            status = os.waitpid(process.pid, os.WUNTRACED)[1]
            if not os.WIFSTOPPED(status):
                assert os.waitstatus_to_exitcode(status) in (0, 1)
                break
            if moment == kill_at:
                process.kill()
                assert process.wait() == -signal.SIGKILL
                break
            if kill_at is None:
                yield
            os.kill(process.pid, signal.SIGCONT)
    finally:
        process.kill()
    yield


def is_on_the_way(name, state, old, new, words):
    """Captures and recordings of the air grow; all else is the old file or the whole new one."""
    if state in (old, new):
        return True
    if name in GROWING:
        return state is not None and state < new
    return "--record" in words and state and state[0] == new[0] and new[1].startswith(state[1])


@pytest.mark.parametrize("run, has_old_files", [*((run, True) for run in RUNS), ("tx", False),
                                                ("rx", False)])
def test_a_killed_run_leaves_the_old_file_or_one_that_opens(run, has_old_files, halting_library):
    words, names, kills = RUNS[run]
    names = names.split()
    uwbphy.write_recording("in.sigmf-meta", noisy_frames(14 if run == "rx" else 2, 20, psr=32),
                           format="ci16")
    Path("log.csv").write_text(LOG)
    folder = fresh_folder(names, has_old_files)

    def look():
        return [opened(folder / name) for name in names]
    old = look()
    states, strays = [], []
    for _ in halted_run(words, folder, halting_library):
        state = look()
        states.append(states[-1] if states and state == states[-1] else state)
        strays.append(list(folder.glob(".*.part")))
    new = states[-1]
    for name, before, after in zip(names, old, new):
        assert_whole(folder / name)
        assert before != after
    # A hidden name lasts only while files change places.
    assert len(states) > 2 * len(names) and not strays[-1]
    assert sum(map(bool, strays)) <= 16 * len(names)

    for moment in random.Random(run).sample(range(len(states) - 1), kills):
        fresh_folder(names, has_old_files)
        for _ in halted_run(words, folder, halting_library, moment):
            states.append(look())
    for moment, state in enumerate(states):
        for name, *versions in zip(names, state, old, new):
            is_fine = is_on_the_way(name, *versions, words)
            assert is_fine, f"{name} at moment {moment}"


def test_wireshark_opens_the_capture_of_a_run_that_was_killed_before_its_first_frame(tmp_path):
    with subprocess.Popen(["uwbphy", "rx", "-", "--sample-rate=1G", "--pcap=a.pcapng",
                           "--plot=a.png"], stdin=subprocess.PIPE) as process:
        process.stdin.write(bytes(4 << 20))  # more than the pipe holds, so the run has begun
        process.kill()
    assert tshark(tmp_path / "a.pcapng", "frame.number") == []
    assert os.listdir() == ["a.pcapng"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_sets_the_status_and_leaves_no_simulated_air(number, tmp_path):
    ranging = started("range", "--count", 10 ** 6, env=os.environ | {"TMPDIR": str(tmp_path)})
    assert ranging.stdout.readline() and list(tmp_path.glob("uwbsim-*"))
    ranging.send_signal(number)
    ranging.communicate(timeout=60)
    assert ranging.returncode == 128 + number and not list(tmp_path.glob("uwbsim-*"))


def test_the_next_run_removes_the_simulated_air_of_a_killed_one(tmp_path):
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    ranging = started("range", "--count", 10 ** 6, env=environment)
    assert ranging.stdout.readline()
    in_use, = tmp_path.glob("uwbsim-*")
    command("range", "--count", 1, env=environment)
    ranging.kill()
    ranging.communicate()
    assert in_use.exists()
    command("range", "--count", 1, env=environment)
    assert not in_use.exists()
