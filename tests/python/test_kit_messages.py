"""Overheard exchanges of the ranging examples in Qorvo's API, whose times have four octets."""
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy

from support import RATE_HZ

COUNTS_PER_S, FLIGHT_S = 128 * 499.2e6, 7 / 299702547
WRAP_S = 2**32 / COUNTS_PER_S


def stamps(*times_s):
    return b"".join((round(t * COUNTS_PER_S) % 2**32).to_bytes(4, "little") for t in times_s)


def exchange(method, clock_s, sequence=0):
    """Each frame without its FCS, and when the listener hears it. `clock_s` is the other device's
    time at the poll."""
    out, back = (bytes([0x41, 0x88, sequence, 0xCA, 0xDE]) + pair for pair in (b"WAVE", b"VEWA"))
    if method == "ss":
        return [(out + b"\xe0", 0), (back + b"\xe1" + stamps(clock_s, clock_s + 4e-4),
                                     4e-4 + 2 * FLIGHT_S)]
    final = stamps(clock_s, clock_s + 4e-4 + 2 * FLIGHT_S, clock_s + 7e-4)
    return [(out + b"\x21", 0), (back + b"\x10\2\0\0", 4e-4), (out + b"\x23" + final, 7e-4)]


@pytest.mark.parametrize("method", ["ds", "ss"])
def test_a_table_of_their_frames_gives_the_distance_wherever_the_times_wrap(method):
    rows = [f"{frame.hex()}0000,{0.01 * n + time_s:.13f}\n"
            for n, clock_s in enumerate([0.01, WRAP_S - 2e-4, WRAP_S - 5e-4])
            for frame, time_s in exchange(method, clock_s, n)]
    Path("log.csv").write_text("psdu,rmarker_s\n" + "".join(rows))
    found = uwbphy.read_ranges("log.csv")
    assert [each["distance_m"] for each in found] == pytest.approx([7] * 3, abs=0.005)
    assert {each["method"] for each in found} == {f"{method}-overheard"}
    # A table has no clock offset, and over this reply 20 ppm are worth more than a metre.
    assert found[0]["deviation_m"] == (pytest.approx(1.2, abs=0.01) if method == "ss" else None)


@pytest.mark.parametrize("method", ["ds", "ss"])
def test_a_recording_of_their_frames_gives_the_distance(method):
    samples = np.zeros(round(1e-3 * RATE_HZ), "c8")
    for frame, time_s in exchange(method, 0.02):
        whole, fraction = divmod(1e4 + time_s * RATE_HZ, 1)
        burst = uwbphy.transmit(frame)
        late = np.exp(-2j * np.pi * np.fft.fftfreq(len(burst)) * fraction)
        samples[int(whole):int(whole) + len(burst)] += np.fft.ifft(np.fft.fft(burst) * late)
    uwbphy.write_recording("a.sigmf-meta", uwbphy.apply_channel(samples, ep_n0=20), RATE_HZ)
    found, = uwbphy.read_ranges("a.sigmf-meta")
    assert found["distance_m"] == pytest.approx(7, abs=0.01)


@pytest.mark.parametrize("method", ["ds", "ss"])
def test_they_are_built_again_octet_for_octet(method):
    frame = exchange(method, 0.02)[-1][0]
    assert uwbphy.RangingMessage.parse(frame).build() == frame


def test_a_6lowpan_fragment_is_no_ranging_message():
    assert uwbphy.RangingMessage.parse(exchange("ss", 0)[0][0] + bytes(40)) is None
