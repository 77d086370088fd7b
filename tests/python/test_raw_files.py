"""Files of bare samples, whose format and rate come from a name or a flag."""
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy

from containers import write_sigmf
from recordings import INTEGERS, OTHER, SAMPLES, frames_in, refusal, stored
from support import PAYLOAD, RATE_HZ, command, json_lines, payloads


@pytest.mark.parametrize("format, names", [
    ("cf32", "cfile fc32 CF32 complex"), ("ci16", "sc16 cs16 c16 complex32s"),
    ("ci8", "cs8 sc8 c8 complex16s"), ("cu8", "cu8 complex16u")])
def test_raw_files_under_their_usual_names(format, names):
    uwbphy.write_recording("clean.sigmf-meta", SAMPLES, format=format)
    for name in names.split():
        shutil.copy("clean.sigmf-data", f"a.{name}")
        assert stored(f"a.{name}", RATE_HZ) == stored("clean")


def test_nothing_is_guessed_and_the_origins_are_printed():
    uwbphy.write_recording("a.ci16", SAMPLES)
    shutil.copy("a.ci16", "a.bin")
    write_sigmf(INTEGERS.tobytes(), sample_rate=5e8)
    assert "give --sample-rate" in refusal("a.ci16", None) and "give --format" in refusal("a.bin")
    for words, said in (
            ("a.ci16 --sample-rate 1G", "(from the file's name) at 1000 MS/s (from --sample-rate)"),
            ("a --format ci16", "ci16_le (from --format) at 500 MS/s (from the metadata)")):
        assert said in command("rx", *words.split()).stderr
    assert payloads(frames_in("a", RATE_HZ, format="ci16")) == [PAYLOAD]


@pytest.mark.parametrize("true, named, advice", [
    ("ci16", "cf32", "ci16"), ("cf32", "ci16", "cf32"), ("cf32", "cu8", "cf32"),
    ("ci8", "cu8", "ci8"), ("cu8", "ci8", "cu8"), ("ci16_be", "ci16", "ci16_be"),
    ("cf32_be", "cf32", "cf32_be"), ("cf64", "cf32", "cf64")])
def test_another_format_or_a_part_of_a_sample_earns_a_warning(true, named, advice):
    uwbphy.write_recording("a.bin", np.concatenate([np.zeros(9), OTHER]), format=true)
    assert stored("a.bin", RATE_HZ, format=true)[3] == []
    assert f"try --format {advice}" in stored("a.bin", RATE_HZ, format=named)[3][0]
    os.truncate("a.bin", 1001)
    assert "part of a sample" in stored("a.bin", RATE_HZ, format=true)[3][-1]


@pytest.mark.parametrize("piped", [False, True])
def test_a_frame_beyond_sample_2_to_the_32(piped):
    """The zeros before it are a hole in the file. The pipe carries them all."""
    first = 2 ** 32 + 12345
    uwbphy.write_recording("near.ci8", SAMPLES)
    near, = frames_in("near.ci8", RATE_HZ)
    with open("far.ci8", "wb") as file:
        file.seek(2 * first)
        file.write(Path("near.ci8").read_bytes())
    words = ["/usr/bin/time", "-f%M", "uwbphy", "rx", "-" if piped else "far.ci8", "--format=ci8",
             "--psr=32", "--json", "--sample-rate=998.4M", f"--start-sample={2 ** 32 - 10 ** 7}"]
    feed = f"dd if=/dev/zero bs=1M count={2 * first} iflag=count_bytes status=none; cat near.ci8"
    with subprocess.Popen(feed if piped else "true", shell=True, stdout=subprocess.PIPE) as feeder:
        run = subprocess.run(words, stdin=feeder.stdout, capture_output=True, text=True, check=True)
    far, = json_lines(run.stdout)
    assert far["psdu"] == near.psdu.hex()
    assert far["rmarker_s"] - first / RATE_HZ == pytest.approx(near.rmarker_s, abs=2e-11)
    assert int(run.stderr.split()[-1]) < 200_000  # KiB
