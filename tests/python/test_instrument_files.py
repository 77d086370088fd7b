"""Files of instruments and of GNU Radio give their own samples, rate and centre, or a cause."""
import io
import os
import tarfile
from pathlib import Path

import numpy as np
import pmt
import pytest
import scipy.io
from gnuradio import blocks, gr, uwbphy
from gnuradio.uwbphy import _core
from gnuradio.uwbphy.storage import Storage

from containers import write_mat73
from support import PAYLOAD, RATE_HZ, noise, noisy_frames, payloads, shared

CENTRE_HZ = 7987.2e6
A, B = (noise(400, 20, seed).astype("c8") for seed in (1, 2))


def opened(name, rate_hz=None, **storage):
    """The values as they are stored, what the recording says of itself, and its warnings."""
    source = _core.Recording(name, rate_hz, Storage(**storage))
    pieces = []
    while not source.ended():
        pieces.append(source.read().tobytes())
    kind = source.info().format.partition("_")[0]
    values = np.frombuffer(b"".join(pieces), f"{kind[1]}{int(kind[2:]) // 8}").astype(float)
    return values.view(complex) if kind[0] == "c" else values, source.info(), source.warnings()


def assert_holds(name, expected, rate_hz=RATE_HZ, centre_hz=CENTRE_HZ, **storage):
    values, info, warnings = opened(name, **storage)
    assert (info.sample_rate_hz, info.frequency_hz, warnings) == (rate_hz, centre_hz, [])
    assert values.dtype.kind == expected.dtype.kind.replace("i", "f")
    np.testing.assert_allclose(values, expected, rtol=2e-6)


def refusal(name, rate_hz=None, **storage):
    with pytest.raises(uwbphy.InputError) as caught:
        opened(name, rate_hz, **storage)
    return str(caught.value)


def columns_of(samples, form):
    return {"complex": [samples.real, samples.imag], "real": [samples.real],
            "polar": [abs(samples), np.angle(samples)]}[form]


@pytest.mark.parametrize("name, select, rate_hz, centre_hz, count", [
    ("FG_Sine_0.35MHz.wv", None, 35e6, None, 100),
    ("FromFSW_1ch_WithPreview.iq.tar", None, 32e6, 13.25e9, 1001),
    ("MultiChannel_Mosaik.csv", 0, 32e6, 13.25e9, 7),
    ("MultiChannel_Mosaik.csv", "Kanal1", 32e6, 13.25e9, 5),
    ("ReadGenuineMatFiles_v4.mat", "Ch1_Data", 1.1, 0.1, 1001),
    ("ReadGenuineMatFiles_v4.mat", "RealerKanal2", 2.2, 0.2, 1001)])
def test_real_files_of_rohde_and_schwarz(name, select, rate_hz, centre_hz, count):
    values, info, warnings = opened(shared(f"data/instruments/rohde-schwarz/{name}"), select=select)
    assert (info.sample_rate_hz, info.frequency_hz, len(values), warnings) == \
        (rate_hz, centre_hz, count, [])


def test_both_real_files_of_tektronix_hold_the_same_samples():
    stem = shared("data/instruments/tektronix/iq_waveform.mat").with_suffix("")
    expected = scipy.io.loadmat(f"{stem}.mat")
    for suffix in (".csv", ".mat"):
        assert_holds(f"{stem}{suffix}", expected["IQData"].ravel(), centre_hz=1e6,
                     rate_hz=pytest.approx(expected["sampleRate"].item(), rel=1e-9))


def write_iq_tar(data, mode="w", centres_hz=(CENTRE_HZ,), **elements):
    elements = {"Samples": len(A), "Clock": RATE_HZ, "Format": "complex", "DataType": "float32",
                "ScalingFactor": 1, "DataFilename": "File.data", **elements}
    about = "".join(f"<{name}>{value}</{name}>" for name, value in elements.items())
    own = "".join(f'<App><CenterFrequency unit="Hz">{each}</CenterFrequency></App>'
                  for each in centres_hz)
    own += "<Data><ChannelNames><ChannelName>L &amp; R</ChannelName></ChannelNames></Data>"
    xml = (f"<?xml version='1.0'?><!-- a --><RS_IQ_TAR_FileFormat>{about}<UserData><RohdeSchwarz>"
           f"{own}</RohdeSchwarz></UserData></RS_IQ_TAR_FileFormat>")
    with tarfile.open("a.iq.tar", mode) as archive:
        for name, content in ("File.data", data), ("view.xslt", b"<a"), ("File.xml", xml.encode()):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))


@pytest.mark.parametrize("form, kind, factor", [
    ("complex", "float32", 1), ("complex", "float64", 3.5), ("complex", "int8", 0.01),
    ("complex", "int16", 2 ** -15), ("real", "int32", 1e-9), ("real", "float32", 1),
    ("polar", "float32", 1), ("polar", "float64", 2)])
def test_an_iq_tar_gives_the_volts_of_any_channel(form, kind, factor):
    rows = np.stack(columns_of(A, form) + columns_of(B, form), 1)
    stored = (rows / factor if kind[0] == "i" else rows).astype(kind)
    write_iq_tar(stored.tobytes(), "w:gz" if kind == "int8" else "w", Format=form, DataType=kind,
                 ScalingFactor=factor, NumberOfChannels=2)
    for select, own in zip(("L & R", 1), np.hsplit(stored.astype(float), 2)):
        volts = {"real": own[:, 0], "complex": own[:, 0] + 1j * own[:, -1],
                 "polar": own[:, 0] * np.exp(1j * own[:, -1])}[form]
        assert_holds("a.iq.tar", volts * factor, select=select)
    assert "2 channels" in refusal("a.iq.tar")


def test_a_polar_frame_decodes_alike_from_any_sample():
    samples = noisy_frames(1, ep_n0=20, psr=32)
    write_iq_tar(np.stack(columns_of(samples, "polar"), 1).tobytes(), Format="polar",
                 Samples=len(samples))
    clean, = uwbphy.receive(samples, psr=32)
    for start in (0, 101):
        frame, = uwbphy.receive_file("a.iq.tar", psr=32, start_sample=start)
        assert frame.rmarker_s == pytest.approx(clean.rmarker_s, abs=2e-12)


@pytest.mark.parametrize("change, cause", [
    ({"Samples": 401}, "length of 401, but has one of 400"), ({"Format": "other"}, "'other'"),
    ({"DataType": "int12"}, "'int12'"), ({"ScalingFactor": "x"}, "ScalingFactor"),
    ({"DataFilename": "b"}, "lacks 'b'"), ({"Comment": "<"}, "XML file is damaged"),
    ({"centres_hz": (6e9, 7e9)}, "remove the wrong one"), ({"Clock": ""}, "--sample-rate")])
def test_a_doubtful_iq_tar_is_refused(change, cause):
    write_iq_tar(A.tobytes(), **change)
    assert cause in refusal("a.iq.tar")


INTEGERS = np.round(A.view("f4") * 32767).astype("<i2")


def write_wv(before=b"{CLOCK: 998.4e6}", after=b"", tag=b"WAVEFORM", name="a.wv"):
    Path(name).write_bytes(b"{TYPE: SMU-WV,0}{COMMENT:a-1:#}\r\n{EMPTYTAG-6:#}{a:}}%b{%b-%d:#%b}%b"
                           % (before, tag, INTEGERS.nbytes + 1, INTEGERS.tobytes(), after))


def test_a_wv_file_under_any_name_and_with_its_tags_anywhere():
    write_wv(b"{SAMPLES:400}", b"{CLOCK:998400000}\n", name="a.bin")
    assert_holds("a.bin", INTEGERS.astype(float).view(complex), centre_hz=None)
    write_wv()
    os.truncate("a.wv", os.path.getsize("a.wv") - 41)
    assert opened("a.wv")[2] == ["the file is cut short: it has 390 of its 400 samples"]


@pytest.mark.parametrize("change, cause", [
    ({"after": b"{SAMPLES:399}"}, "length of 399"), ({"tag": b"WWAVEFORM"}, "encrypted"),
    ({"after": b"{MWV_SEGMENT_CLOCK:998.4e6,5e8}"}, "500 MS/s, but"),
    ({"tag": b"DATA LIST"}, "no WAVEFORM"), ({"before": b"oops"}, "no whole tag")])
def test_a_doubtful_wv_file_is_refused(change, cause):
    write_wv(**change)
    assert cause in refusal("a.wv")


def write_rs_text(form, channels, lengths=None, separator=";"):
    lines = ["DataImportExport_MandatoryData;", "Comment;fs", f"Format;{form}",
             f"NumberOfChannels;{len(channels)}"]
    for n, length in enumerate(lengths or map(len, channels), 1):
        lines += [f"Ch{n}_ChannelName;In {n}", f"Ch{n}_Samples;{length}",
                  f"Ch{n}_Clock[Hz];{RATE_HZ * n:.7E}",
                  f"Ch{n}_CenterFrequency[Hz];{CENTRE_HZ / n:.7E}"]
    columns = [column for each in channels for column in columns_of(each, form)]
    lines += ["DataImportExport_EndHeaderSection;", ";".join(["In_I"] * len(columns))]
    lines += [";".join(f"{column[row]:.7E}" if row < len(column) else "" for column in columns)
              for row in range(max(map(len, channels)))]
    text = "\n".join(lines) + "\n"
    Path("a.csv").write_text(text.replace(".", ",") if separator == ";" else text.replace(";", ","),
                             "utf-8-sig")


@pytest.mark.parametrize("form", ["complex", "polar", "real"])
@pytest.mark.parametrize("separator", ";,")
def test_rohde_and_schwarz_text_with_channels_of_their_own_length_and_rate(form, separator):
    first, second = (each.real if form == "real" else each for each in (A[:50], B))
    write_rs_text(form, [A[:50], B], separator=separator)
    assert_holds("a.csv", first, select="In 1")
    assert_holds("a.csv", second, 2 * RATE_HZ, CENTRE_HZ / 2, select=1)
    assert "'In 1', 'In 2'" in refusal("a.csv")
    write_rs_text(form, [B], separator=separator)
    assert_holds("a.csv", second)


def test_rohde_and_schwarz_text_that_contradicts_its_header():
    write_rs_text("complex", [A], [399])
    assert "length of 399" in refusal("a.csv")
    write_rs_text("complex", [A], [401])
    assert "400 of its 401" in opened("a.csv")[2][0]
    Path("a.csv").write_text(Path("a.csv").read_text().replace("complex", "real"))
    assert "2 cells" in refusal("a.csv")
    write_rs_text("real", [A, B])
    assert "1996.8 MS/s" in refusal("a.csv", select="0,1")


@pytest.mark.parametrize("form", ["complex", "polar", "real"])
@pytest.mark.parametrize("version", ["4", "5"])
def test_rohde_and_schwarz_matlab_files(form, version):
    variables = {"Format": form, "NumberOfChannels": 2.0}
    for n, samples in enumerate((A, B), 1):
        variables |= {f"Ch{n}_Data": np.stack(columns_of(samples, form), 1).astype(float),
                      f"Ch{n}_ChannelName": f"In{n}", f"Ch{n}_Clock_Hz": RATE_HZ * n,
                      f"Ch{n}_CFrequency_Hz": CENTRE_HZ / n, f"Ch{n}_Samples": 400.0}
    scipy.io.savemat("a.mat", variables, format=version)
    for select in (1, "in2", "Ch2_Data"):
        assert_holds("a.mat", B.real if form == "real" else B, 2 * RATE_HZ, CENTRE_HZ / 2,
                     select=select)
    variables["Format"] = "complex" if form == "real" else "real"
    scipy.io.savemat("a.mat", variables, format=version)
    assert "Format contradicts" in refusal("a.mat", select=0)


@pytest.mark.parametrize("mark", ["Waveform Type,IQ", "Waveform Type,ANALOG\nIQ_span,5e8"])
def test_tektronix_text_has_i_and_q_in_turn(mark):
    step_s = 0.5 / RATE_HZ
    rows = "".join(f"{(n - 99.5) * step_s:.8e},{value:.8e}\n"
                   for n, value in enumerate(A.view("f4")))
    Path("a.csv").write_text(f"Model,MSO64\n{mark}\nSample Interval,{step_s:.8e}\n"
                             f"Record Length,800\nIQ_centerFrequency,{CENTRE_HZ:.8e}\n\nLabels,\n"
                             f"TIME,CH1\n{rows}")
    assert_holds("a.csv", A)


def test_tektronix_matlab_files():
    variables = {"waveformType": "IQ", "sampleInterval": 0.5 / RATE_HZ, "recordLength": 800.0,
                 "centerFreq": CENTRE_HZ, "IQData": A[:, None]}
    for more in ({}, {"sampleRate": RATE_HZ}, {"IQData": A.view("f4")}):
        scipy.io.savemat("a.mat", variables | more)
        assert_holds("a.mat", A)
    scipy.io.savemat("a.mat", variables | {"sampleRate": 625e6})
    assert "625 MS/s, but the variable 'sampleInterval' gives 998.4" in refusal("a.mat")
    assert opened("a.mat", 625e6)[1].sample_rate_hz == 625e6


def write_times(times_s, form, header=""):
    Path("a.csv").write_text(header + "Time,Ampl\n" + "".join(
        f"{time:{form}},{n % 7}\n" for n, time in enumerate(times_s)))


@pytest.mark.parametrize("rate_hz, first_s, form", [
    (2.5e9, -2e-5 + 3.7e-11, ".6g"), (998.4e6, -1e-5, ".6g"), (40e9, 1.23e-7, ".5e"),
    (737.28e6, 1e-4, ".6g"), (6.25e9, -2e-5, ".5e"),
    (1 / 3e-10, 0, ".6g"), (1996.8e6, 0.01, ".17g"), (12.5e9, -1e-6, ".12f")])
def test_rounded_times_together_give_the_exact_rate(rate_hz, first_s, form):
    write_times(first_s + np.arange(50_000) / rate_hz, form)
    assert opened("a.csv")[1].sample_rate_hz == rate_hz


def test_times_that_were_floats_give_the_exact_rate():
    times_s = (np.arange(20_000) / 2.5e9 - 1e-6).astype("f4")
    write_times(times_s, ".12e")
    scipy.io.savemat("a.mat", {"t": times_s, "x": np.ones(20_000)})
    assert [opened(name)[1].sample_rate_hz for name in ("a.csv", "a.mat")] == [2.5e9] * 2


@pytest.mark.parametrize("form", [".3g", ".4g", ".6f"])
def test_times_with_too_few_digits_need_the_header_or_the_user(form):
    times_s = 1e-3 + np.arange(3000) / RATE_HZ
    write_times(times_s, form)
    assert "too few digits" in refusal("a.csv") and "--sample-rate" in refusal("a.csv")
    assert len(opened("a.csv", RATE_HZ)[0]) == 3000
    write_times(times_s, form, "Sample rate,998.4,MS/s\n")
    assert opened("a.csv")[1].sample_rate_hz == RATE_HZ


@pytest.mark.parametrize("header, cause", [
    ("Sample Interval,1e-9\n", "'Sample Interval' gives 1000 MS/s"),
    ("fs,998.4e6\nXInc,2.0e-9\n", "'XInc' gives 500 MS/s"),
    ("fc,6.4896e9\nCenter Freq (MHz),7987.2\n", "remove the wrong one")])
def test_values_that_disagree_are_refused(header, cause):
    write_times(np.arange(999) / RATE_HZ, ".9e", header)
    assert cause in refusal("a.csv")


def test_values_that_agree_within_their_digits_are_read():
    write_times(np.arange(999) / RATE_HZ, ".9e", "dt,1.00e-9\nfs (MHz),998.4\nResolution,8\n")
    assert opened("a.csv")[1].sample_rate_hz == RATE_HZ


def test_uneven_times_and_a_matlab_file_with_two_rates_are_refused():
    steps = np.arange(400) / RATE_HZ
    write_times(np.append(steps, steps[-1] + 1.2 * steps[1:]), ".9e")
    assert "not evenly spaced" in refusal("a.csv")
    for more, cause in (({"t": steps, "fs": 1e9}, "'t' gives 998.4"),
                        ({"t": steps + (steps > 1e-7) * 1e-8}, "'t' jumps"),
                        ({"dt": 1e-9, "fs": RATE_HZ}, "'dt' gives 1000")):
        write_mat73("a.mat", {"x": A, **more})
        assert cause in refusal("a.mat")
        assert len(opened("a.mat", RATE_HZ)[0]) == 400


def test_columns_with_one_title_are_chosen_by_number():
    Path("a.csv").write_text('"Inverted = ","NO","NO"\n"Time (s)","Voltage (V)","Voltage (V)"\n'
                             + "".join(f"{n * 2e-9:.4G},1,2\n" for n in range(600)))
    for select in (None, "Voltage (V)"):
        assert "one of 0 to 1" in refusal("a.csv", select=select)
    assert_holds("a.csv", np.full(600, 2.0), 500e6, None, select=1)


def write_file_meta(items, tags=(), kind="FLOAT", is_complex=True, detached=False, segment=10 ** 6,
                    relative_rate=1):
    """By GNU Radio itself. An item is a row of `items`; a tag is an index, a key and a value."""
    size = items.nbytes // len(items)
    made = [gr.tag_utils.python_to_tag((at, pmt.intern(key), pmt.make_tuple(
        pmt.from_uint64(value[0]), pmt.from_double(value[1])) if key == "rx_time"
        else pmt.to_pmt(value), pmt.PMT_F)) for at, key, value in tags]
    sink = blocks.file_meta_sink(size, "a.dat", RATE_HZ, relative_rate,
                                 getattr(blocks, f"GR_FILE_{kind}"), is_complex, segment,
                                 pmt.make_dict(), detached)
    graph = gr.top_block()
    graph.connect(blocks.vector_source_b(list(items.tobytes()), False, size, made), sink)
    graph.run()
    sink.close()


@pytest.mark.parametrize("detached", [False, True])
@pytest.mark.parametrize("kind, items, is_complex, expected", [
    ("FLOAT", A, True, A), ("DOUBLE", A.astype("c16"), True, A), ("FLOAT", A.real, False, A.real),
    ("SHORT", INTEGERS.reshape(-1, 2), False, INTEGERS.astype(float).view(complex)),
    ("BYTE", (INTEGERS >> 8).astype("i1"), False, INTEGERS >> 8),
    ("INT", INTEGERS.astype("i4"), False, INTEGERS),
    ("LONG", INTEGERS.astype("i4"), False, INTEGERS),
    ("LONG_LONG", INTEGERS.astype("i8") << 48, False, INTEGERS / 2 ** 15)])
def test_file_meta_sink_of_every_type_in_segments(kind, items, is_complex, expected, detached):
    write_file_meta(items, [(0, "rx_freq", CENTRE_HZ), (90, "note", "any")], kind, is_complex,
                    detached, segment=100)
    assert_holds("a.dat.hdr" if detached and is_complex else "a.dat", expected)


@pytest.mark.parametrize("detached", [False, True])
def test_file_meta_sink_keeps_gaps_and_the_date(detached):
    samples = noisy_frames(1, ep_n0=20, psr=32)
    size = len(samples)
    tags = [(0, "rx_time", (1_700_000_000, 0.75)), (size, "note", 1),
            (2 * size, "rx_time", (1_700_000_002, 0.25))]
    write_file_meta(np.tile(samples, 3), tags, detached=detached, segment=30_001)
    frames = uwbphy.receive_file("a.dat", psr=32)
    assert payloads(frames) == [PAYLOAD] * 3
    assert [frame.rmarker_s - frames[0].rmarker_s for frame in frames] == \
        pytest.approx([0, size / RATE_HZ, 1.5], abs=2e-11)
    assert opened("a.dat")[1].start_unix_ns == 1_700_000_000_750_000_000


def test_file_meta_sink_that_changes_its_rate_or_centre_has_parts():
    write_file_meta(A, [(0, "rx_freq", CENTRE_HZ), (100, "rx_rate", 5e8), (300, "rx_freq", 6e9)])
    assert "from 998.4 MS/s to 500 MS/s; give --select with one of part0 to part2" in \
        refusal("a.dat")
    assert_holds("a.dat", A[:100], select="part0")
    assert_holds("a.dat", A[300:], 5e8, 6e9, select="part2")
    write_file_meta(A, [(100, "rx_rate", 5e8)])
    assert len(opened("a.dat", RATE_HZ)[0]) == 400


def test_file_meta_sink_whose_relative_rate_makes_its_times_disagree():
    write_file_meta(A, segment=150, relative_rate=0.5)
    assert "its rx_time gives 499.2 MS/s, but its rx_rate gives 998.4" in refusal("a.dat")
    assert len(opened("a.dat", RATE_HZ / 2)[0]) == 400


def test_file_meta_sink_of_vectors():
    write_file_meta(np.stack([A, B], 1), segment=150)
    assert "vectors of 2" in refusal("a.dat")
    assert_holds("a.dat", B, centre_hz=None, select=1)
    write_file_meta(A.reshape(-1, 8))
    assert_holds("a.dat", A, centre_hz=None, format="cf32")


def test_file_meta_sink_that_was_killed_cut_or_damaged():
    write_file_meta(A, segment=400)
    whole = Path("a.dat").read_bytes()  # it ends with a header of 150 bytes that lists no samples
    Path("a.dat").write_bytes(whole + B.tobytes())
    assert_holds("a.dat", np.append(A, B), centre_hz=None)
    Path("a.dat").write_bytes(whole[:150 + 80])
    values, _, (warning,) = opened("a.dat")
    assert len(values) == 10 and "cut short" in warning
    Path("a.dat").write_bytes(whole[:-150] + b"\xff" * 150)
    assert "header at byte 3350 is damaged" in refusal("a.dat")
    write_file_meta(A, detached=True)
    Path("a.dat").write_bytes(bytes(8000))
    assert "longer than the headers" in refusal("a.dat")
