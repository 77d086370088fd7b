"""Samples as text, as oscilloscopes and spreadsheets save them."""
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy

from recordings import PAIRS, SAMPLES, refusal, stored
from support import PAYLOAD, RATE_HZ, noise, reports

SCOPE_RATE_HZ = 12.5e9
VOLTS = np.round(noise(3000, 10).real.astype(float), 4)
TIMES_S = (np.arange(len(VOLTS)) - 1000) / SCOPE_RATE_HZ


def rows(form):
    return "".join(form.format(n=n, t=time, ns=time * 1e9, v=volts, w=-volts) + "\n"
                   for n, (time, volts) in enumerate(zip(TIMES_S, VOLTS)))


def beside(header, text):
    lines = text.splitlines(keepends=True)
    return "".join(left + line for left, line in zip(header + [",,,"] * len(lines), lines))


SCOPE_FILES = {
    "Tektronix MSO": "Model,MSO64\nChannel,CH1\nHorizontal Units,s\nSample Interval,8e-11\n"
                     "Record Length,3000\n\nTIME,CH1\n" + rows("{t:.8e},{v}"),
    "Tektronix DPO": beside(['"Record Length",3000,"Points",', '"Sample Interval",8e-11,s,',
                             '"Trigger Point",1000,"Samples",'], rows("{t:.8e},{v},")),
    "Keysight InfiniiVision": "x-axis,1\nsecond,Volt\n" + rows("{t:+.6E},{v:+.5E}"),
    "Keysight Infiniium": ",Channel 1\nPoints:,3000\nXInc:,8.0E-11\nXOrg:,-8.0E-08\n"
                          "Date:,19 NOV 2025\nTime:,14:23:42\n" + rows("{v}"),
    "R&S RTB": "in s,C1 in V\n" + rows("{t:.5E},{v:.4E}"),
    "LeCroy": "LECROYWM820Zi,1,Waveform\nSegments,1,SegmentSize,3000\n"
              "Segment,TrigTime,TimeSinceSegment1\n#1,24-Feb-2016 16:34:36,0   \nTime,Ampl\n"
              + rows("{t:.7g},{v}"),
    "Rigol": "X,CH1,Start,Increment,\nSequence,Volt,-8.0e-08,8.000000e-11\n" + rows("{n},{v:.4e},"),
    "Rigol MSO": "CH1V,t0 = -8e-08, tInc = 8e-11,\n" + rows("{v:.4e},,"),
    "units in a row": "Time\tChannel A\n(ns)\t(V)\n\n" + rows("{ns:.2f}\t{v}"),
    "times with few digits": rows("{t:.2e} {v}"),
    "a column of words": "t,v,remark\ns,-,-\n" + rows("{t},{v},fine"),
    "pandas": ",time_ns,volts\n" + rows("{n},{ns},{v}"),
    "decimal commas": ("Zeit [s];Spannung [V]\n" + rows("{t:.6E};{v}")).replace(".", ","),
    "decimal commas in quotes": rows('"{t:.6E}","{v}"').replace(".", ","),
    "one column with decimal commas": "Sample rate: 12,5 GS/s\n" + rows("{v}").replace(".", ",")}


@pytest.mark.parametrize("style", SCOPE_FILES)
@pytest.mark.parametrize("encoding, newline", [("ascii", "\n"), ("utf-8-sig", "\r\n"),
                                               ("utf-16", "\r\n"), ("ascii", "\r")])
def test_oscilloscope_text(style, encoding, newline):
    Path("a.csv").write_text(SCOPE_FILES[style], encoding, newline=newline)
    assert stored("a.csv") == ("rf32_le", SCOPE_RATE_HZ, VOLTS.astype("f4").tobytes(), [])


def test_oscilloscope_text_with_its_header_in_another_file():
    Path("a.csv").write_text("SignalFormat:FLOAT:\nResolution:8e-011:\nRecordLength:3000:\n")
    Path("a.Wfm.csv").write_text(rows("{w};{v}"))
    for name in ("a.csv", "a.Wfm.csv"):
        assert stored(name, select=1)[1:] == (SCOPE_RATE_HZ, VOLTS.astype("f4").tobytes(), [])


def test_text_of_i_and_q():
    for array, keywords in ((PAIRS, {}), (SAMPLES, {"fmt": "%.9g%+.9gj"}), (SAMPLES, {}),
                            (PAIRS[:, ::-1], {"header": "imag,real", "delimiter": ","})):
        np.savetxt("a.txt", array, **keywords)
        assert stored("a.txt", RATE_HZ) == ("cf32_le", RATE_HZ, SAMPLES.tobytes(), [])


def test_text_with_several_channels_needs_a_choice():
    Path("a.csv").write_text("TIME,CH1,CH2\n" + rows("{t},{w},{v}"))
    assert "'CH1', 'CH2', or with two as I,Q" in refusal("a.csv")
    assert stored("a.csv", select="ch2")[2] == VOLTS.astype("f4").tobytes()
    assert stored("a.csv", select="CH2,CH1")[2] == (VOLTS - 1j * VOLTS).astype("c8").tobytes()


@pytest.mark.parametrize("line, text, cause", [
    (2, "n/a,1", "'n/a' on line 2"),
    (2, "-8e-8,oops", "'oops' on line 2"), (900, "#DIV/0!,1", "line 900"), (900, "1", "line 900"),
    (900, "", "time jumps to '-8.08"), (2999, "-8e-8,1", "time jumps to '-8e-8' on line 2999")])
def test_damaged_text_is_refused_with_its_line(line, text, cause):
    lines = ("TIME,CH1\n" + rows("{t:.6e},{v}")).splitlines()
    lines[line - 1] = text
    Path("a.csv").write_text("\n".join(lines) + "\n")
    assert cause in refusal("a.csv", None)


def test_marks_between_thousands_are_not_taken_for_decimal_marks():
    Path("a.csv").write_text("I;Q\n" + "1.234;5\n-567;6\n" * 9)
    assert "'1.234' seems to have a thousands separator" in refusal("a.csv")


def test_text_with_an_empty_cell_and_a_cut_last_line():
    Path("a.csv").write_text("TIME,CH1\n-8.008e-8,\n" + rows("{t:.6e},{v}") + "1.6")
    _, _, data, (cut, empty) = stored("a.csv")
    assert data == np.append(0, VOLTS).astype("f4").tobytes()
    assert "last line" in cut and "on line 2" in empty


def test_a_frame_in_an_oscilloscopes_real_samples():
    sent = uwbphy.transmit(PAYLOAD, 10e9, psr=16, channel=2, rate=27.24, frame_gap=2e-6)
    times_s = np.arange(len(sent)) / 10e9
    volts = (sent * np.exp(2j * np.pi * 3993.6e6 * times_s)).real + noise(len(sent), 30).real
    Path("a.csv").write_text("TIME,CH1\n" + "".join(map("{:.6e},{:.3f}\n".format, times_s, volts)))
    frame, = reports("a.csv", "--channel", 2, "--psr", 16)
    assert frame["fcs_ok"] and frame["psdu"].startswith(PAYLOAD.hex())
