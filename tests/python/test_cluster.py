"""Many recordings, and a Dask cluster on loopback."""
import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import uwbphy
from gnuradio.uwbphy import _core
from gnuradio.uwbphy.cluster import Cluster
from gnuradio.uwbphy.decoding import Work
from support import command, reports, started, tshark

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", scheduler_port=0,
            dashboard_address=None, worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path_factory.mktemp("dask"))) as cluster:
        with distributed.Client(cluster, set_as_default=False) as connection:
            yield connection


def send(path, count, gap_s, *words):
    command("tx", "--random", 18, "--count", count, "--frame-gap", gap_s, "--sample-rate", 499.2e6,
            "--ep-n0", 5, "--format", "ci8", "-o", path, *words)
    return path


def test_a_cluster_gives_a_single_pass(client):
    sts = ["--sp", 1, "--sts-advance", "--sts-window", 4, "--sts-key", "5a" * 16]
    words = [send("a.sigmf-meta", 40, 5e-4, *sts), *sts, "--cir"]
    whole = reports(*words)
    assert [frame["sts_frame"] for frame in whole] == list(range(40))
    assert reports(*words, "--scheduler", client.scheduler.address, "--slice-samples", 1) == whole


def test_a_frame_that_outlasts_several_slices(client):
    options = {"rate": 0.11, "phr": "extended", "sfd": "0"}
    command("tx", "--rate", 0.11, "--phr", "extended", "--sfd", 0, "--random", 300, "--count", 2,
            "--sample-rate", 499.2e6, "--ep-n0", 0, "--format", "ci8", "-o", "a.sigmf-meta")
    whole = uwbphy.receive_file("a.sigmf-meta", **options)
    assert len(whole) == 2
    assert uwbphy.receive_file("a.sigmf-meta", scheduler=client, slice_samples=1,
                               **options) == whole


def test_recordings_are_merged_by_their_dates(client):
    dates = {"late": "2030-01-01T00:00:09Z", "one": "2030-01-01T00:00:00Z",
             "other": "2030-01-01T00:00:00.000300Z"}
    paths = [send(f"{name}.sigmf-meta", 3, 9e-4, "--seed", n) for n, name in enumerate(dates)]
    for path, date in zip(paths, dates.values()):
        meta = json.loads(Path(path).read_text())
        meta["captures"][0]["core:datetime"] = date
        Path(path).write_text(json.dumps(meta))
    merged = reports(*paths, "--scheduler", client.scheduler.address, "--pcap", "all.pcapng")
    assert [frame["recording"] for frame in merged] == paths[1:] * 3 + paths[:1] * 3
    assert merged == reports(*paths, "late.sigmf-data", "--jobs", 2)
    assert merged[6:] == [frame | {"recording": paths[0]} for frame in reports(paths[0])]
    times = [float(time) for time, in tshark(Path("all.pcapng").resolve(), "frame.time_relative")]
    assert times == sorted(times) and (times[1], times[6]) == pytest.approx((3e-4, 9), abs=1e-7)
    assert [frame.psdu.hex() for frame in uwbphy.receive_file(paths)] == \
        [frame["psdu"] for frame in merged]
    assert "9 good frames" in command("scan", *paths, "--phy", "bpm").stdout


def test_per_gives_the_same_figures_however_it_is_shared(client):
    words = ["per", "--ep-n0=-8,-6", "--frames", 55, "--max-lost", 15, "--sp", 1, "--sts-advance",
             "--sts-window", 16, "--seed", 5]
    tables = [command(*words, *more).stdout
              for more in ([], ["--jobs", 3], ["--scheduler", client.scheduler.address])]
    assert len(tables[0].splitlines()) == 3 and len(set(tables)) == 1


def test_a_worker_that_cannot_read_the_file_says_so(client):
    decoder = Work(cluster=Cluster(client)).open(send("a.sigmf-meta", 1, 1e-4), _core.Settings({}),
                                                 None, "")
    os.remove("a.sigmf-meta")
    with pytest.raises(OSError, match="a worker failed.*a.sigmf-"):
        while not decoder.done():
            decoder.step()


def test_a_worker_that_dies_costs_no_frame(client):
    path = send("a.sigmf-meta", 60, 5e-4)
    victim = next(iter(client.run(os.getpid).values()))
    decoder = Work(cluster=Cluster(client), slice_samples=1).open(path, _core.Settings({}), None,
                                                                  "")
    os.kill(victim, signal.SIGSTOP)  # so that it dies with slices on its hands
    try:
        decoder.start()
        while not all(client.processing().values()):
            pass
    finally:
        os.kill(victim, signal.SIGKILL)
    frames = []
    while not decoder.done():
        frames += map(uwbphy.Frame, decoder.step())
    assert len(frames) == 60 and frames == uwbphy.receive_file(path) and decoder.slices() > 3


def test_an_unreachable_scheduler_gets_one_line():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        line, = command("rx", send("a.sigmf-meta", 1, 1e-4), "--scheduler", address,
                        status=1).stderr.splitlines()
    assert f"no Dask scheduler answers at {address}" in line


@pytest.mark.parametrize("address", ["foo://127.0.0.1:1", "tcp://127.0.0.1:x"])
def test_a_malformed_address_gets_one_line(address):
    line, = command("rx", "a.cf32", "--scheduler", address, status=2).stderr.splitlines()
    assert "tcp://HOST:8786" in line


def test_tls_without_certificates_gets_one_line():
    line, = command("rx", "a.cf32", "--scheduler", "tls://127.0.0.1:1",
                    status=2).stderr.splitlines()
    assert "needs certificates" in line


@pytest.fixture
def waiting_for_a_worker():
    """A scheduler's process, and that of a command which has given it work."""
    scheduler = subprocess.Popen(
        [sys.executable, "-m", "distributed.cli.dask_scheduler", "--host=127.0.0.1", "--port=0",
         "--no-dashboard", "--dashboard-address=127.0.0.1:0"], stderr=subprocess.PIPE, text=True)
    processes = [scheduler]
    try:
        address = next(line.split()[-1] for line in scheduler.stderr if "Scheduler at:" in line)
        processes.append(started("rx", send("a.sigmf-meta", 1, 1e-4), "--scheduler", address))
        with distributed.Client(address, set_as_default=False) as watcher:
            while not watcher.who_has():
                assert processes[-1].poll() is None
        yield processes
    finally:
        for process in processes:
            process.kill()
            process.communicate()


def test_a_lost_scheduler_gets_one_line(waiting_for_a_worker):
    scheduler, receiver = waiting_for_a_worker
    scheduler.kill()
    messages = receiver.communicate()[1]
    assert receiver.returncode == 1 and "Traceback" not in messages
    assert "scheduler was lost" in messages.splitlines()[-1]


def test_an_interrupted_wait_does_not_blame_the_recording(waiting_for_a_worker):
    receiver = waiting_for_a_worker[1]
    receiver.terminate()
    said = "".join(receiver.communicate())
    assert "Interrupted" in said and "no samples" not in said


def test_without_dask_the_error_names_the_package():
    program = ("import sys; sys.modules['distributed'] = None; from gnuradio.uwbphy import cli; "
               "sys.exit(cli.main(['rx', 'a.cf32', '--scheduler', 'tcp://127.0.0.1:1']))")
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 2 and "install python3-distributed" in result.stderr
