"""SigMF recordings and their archives."""
import shutil
from pathlib import Path

import numpy as np
import pytest
from gnuradio.uwbphy import _core

from containers import write_archive, write_sigmf
from recordings import CLEAN, OTHER, PAIRS, SAMPLES, frames_in, refusal, stored
from support import PAYLOAD, payloads, shared


@pytest.mark.parametrize("name", ["f64", "f32", "i32", "u32", "i16", "u16", "i8", "u8"])
@pytest.mark.parametrize("order", ["le", "be"])
def test_every_datatype_and_byte_order_in_a_channel_of_several(name, order):
    kind, bits = name[0], int(name[1:])
    numbers = np.dtype(f"{'<' if order == 'le' else '>'}{kind}{bits // 8}")
    scale = 1 if kind == "f" else 2 ** (bits - 1) - 1
    values = PAIRS.astype(float) * scale + (scale + 0.5 if kind == "u" else 0)
    values = (values if kind == "f" else values.round()).astype(numbers)
    suffix = f"_{order}" if bits > 8 else ""
    write_sigmf(values.tobytes(), datatype=f"c{name}{suffix}")
    alone = frames_in("a")
    assert payloads(alone) == [PAYLOAD]
    assert alone[0].level_dbfs == pytest.approx(CLEAN[0].level_dbfs, abs=0.1)

    rows = np.hstack([values[::-1], values, values[::-1]]).astype(numbers)
    write_sigmf(b"abc" + rows[:999].tobytes() + b"12345" + rows[999:].tobytes(),
                [{"sample_start": 0, "header_bytes": 3}, {"sample_start": 999, "header_bytes": 5}],
                datatype=f"c{name}{suffix}", num_channels=3)
    assert frames_in("a.sigmf-data", select=1) == alone
    write_sigmf(rows.tobytes(), datatype=f"r{name}{suffix}", num_channels=6)
    assert frames_in("a.sigmf-meta", select=(2, 3)) == alone
    assert stored("a", select=3)[::2] == (f"r{name}{suffix}", values[:, 1].tobytes())


@pytest.mark.parametrize("select, cause", [
    (None, "2 channels; give --select with one of 0 to 1"), (2, "0 to 1"), ("0,1", "0 to 1")])
def test_several_channels_need_a_choice(select, cause):
    write_sigmf(bytes(64), num_channels=2)
    assert cause in refusal("a", select=select)


@pytest.mark.parametrize("name", ["a.sigmf", "a.sigmf.gz", "a.sigmf.xz", "a.tar.bz2", "a.zip"])
def test_archives(name):
    write_sigmf(np.stack([0 * OTHER, SAMPLES], 1).tobytes(), stem="two", num_channels=2)
    write_sigmf(SAMPLES.tobytes(), [{"sample_start": 0, "datetime": "2026-01-01T00:00:00Z"}])
    for extra in ("._a.sigmf-meta", "notes.txt"):
        Path(extra).write_text("no recording")
    write_archive(name, "notes.txt", "._a.sigmf-meta", "a.sigmf-data", "a.sigmf-meta")
    assert frames_in(name) == CLEAN
    assert _core.Recording(name, None, "").info().start_unix_ns == 1767225600 * 10 ** 9
    Path(name).write_bytes(Path(name).read_bytes()[:20_000])
    assert "not a complete tar or zip archive" in refusal(name)

    write_archive(name, "two.sigmf-meta", "two.sigmf-data", "a.sigmf-meta")
    assert "'lab/two', 'lab/a'; give --select" in refusal(name)
    assert "lacks the .sigmf-data" in refusal(name, select="a")
    assert frames_in(name, select="two:1") == CLEAN


def test_indices_from_an_offset_and_captures_that_do_not_fit():
    write_sigmf(SAMPLES.tobytes(), [{"sample_start": 10 ** 6, "frequency": 7987.2e6},
                                    {"sample_start": 10 ** 6 + 9, "frequency": 6489.6e6},
                                    {"sample_start": 10 ** 9}], offset=10 ** 6)
    _, _, data, (retuned, cut) = stored("a")
    assert data == SAMPLES.tobytes()
    assert "changes at sample 9," in retuned and "before their last capture" in cut


@pytest.mark.parametrize("name, expected", [
    ("1876954_7680KSPS_srsRAN_Project_gnb_short", ("ci32_le", 7.68e6, 1876954000, 1689853188680)),
    ("V16-beacon-NB-IoT-uplink", ("ci16_le", 640e3, 832344126, 1763228072232)),
    ("rs_realistic_recording", ("cf32_le", 32e3, 16804500, 1784193262000)),
    ("rs_minimal", "no sample rate"), ("ntia_meta", "extension 'ntia-algorithm'")])
def test_other_programs_metadata(name, expected):
    shutil.copy(shared(f"data/sigmf/{name}.sigmf-meta"), "a.sigmf-meta")
    Path("a.sigmf-data").write_bytes(bytes(800))
    if isinstance(expected, str):
        assert expected in refusal("a", None)
    else:
        info = _core.Recording("a", None, "").info()
        assert (info.format, info.sample_rate_hz, info.frequency_hz,
                info.start_unix_ns // 10 ** 6) == expected
