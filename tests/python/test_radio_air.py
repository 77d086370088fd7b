"""The interferers and faults that the simulated radio hears."""
import re
import uuid

import numpy as np
import pytest
from gnuradio import blocks, gr, soapy, uwbphy

from flowgraphs import run
from measures import assert_turned_by, db, density_db, power, spectrum, transient_rad
from support import CHIP_RATE_HZ, RATE_HZ, command, heard, simulated, simulated_arguments

# The noise in 499.2 MHz at an Ep/N0 of 0 dB: the square of the default amplitude.
NOISE_POWER = 0.4 ** 2


def radio_samples(count, most_per_read=1 << 15, **arguments):
    """In units of the noise in 499.2 MHz at an Ep/N0 of 20 dB, behind the radio's path gain."""
    address = simulated_arguments(air=uuid.uuid4().hex, **arguments)
    source = soapy.source(address, "fc32", 1, "", "", [""], [""])
    source.set_sample_rate(0, RATE_HZ)
    source.set_frequency(0, 6489.6e6)
    source.set_max_noutput_items(most_per_read)
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(source, blocks.head(gr.sizeof_gr_complex, count), sink)
    run(graph)
    return np.array(sink.data()) / np.sqrt(NOISE_POWER / 100 * 0.125 ** 2)


def test_the_radio_hears_wifi_through_its_filter():
    wifi = radio_samples(200_000, wifi=20, wifi_width=320, bandwidth=300e6)
    flat_db = db(100 / 311.25e6 + 1 / CHIP_RATE_HZ)
    assert density_db(wifi, -130e6, 90e6) == pytest.approx(flat_db, abs=0.15)
    assert density_db(wifi, 100e6, 130e6) < flat_db - 20
    assert density_db(wifi, -220e6, -180e6) < flat_db - 50


@pytest.mark.parametrize("arguments", [
    {"impulses": 30, "impulse_rate": 1e5}, {"hopper": 20}, {"chirp": 20},
    {"dc": 9, "dc_wander": 1e5}, {"other_senders": "code:10 level:3 duty:1"}])
def test_the_radio_hears_the_same_interferers_as_the_model(arguments):
    expected = uwbphy.apply_channel(np.zeros(150_000, np.complex64), ep_n0=20, channel=5,
                                    **arguments)
    expected -= uwbphy.apply_channel(np.zeros(150_000, np.complex64), ep_n0=20)
    expected /= np.sqrt(NOISE_POWER / 100)
    measured = radio_samples(150_000, **arguments) - radio_samples(150_000)
    assert power(measured - expected) < 1e-6 * power(expected)


def test_the_radio_has_the_faults_of_a_front_end():
    quiet = {"ep_n0": 100, "beacon": 200e-6}
    clean = radio_samples(180_000, **quiet)[100_000:]
    is_pulse = np.abs(clean) > 5

    def faulty(**arguments):
        return radio_samples(180_000, **quiet, **arguments)[100_000:]

    since_start = np.flatnonzero(is_pulse) + 100_000 - round(100e-6 * RATE_HZ)
    assert_turned_by((faulty(pull=4, drift=1e8) / clean)[is_pulse],
                     transient_rad(90_000, pull=4, drift=1e8)[since_start])
    assert np.var(np.angle(faulty(phase_noise=-85) / clean)[is_pulse]) == pytest.approx(
        np.pi * 1e6 * 10 ** -8.5, rel=0.25)
    assert np.abs(faulty(iq_phase=30).imag - clean.real / 2).max() < 0.01
    assert faulty(clip=6).real.max() == pytest.approx(clean[:50_000].real.max() / 2, rel=0.02)
    assert db(power(faulty(field_levels="sync:-6")[:50_000]) / power(clean[:50_000])) == \
        pytest.approx(-6, abs=0.01)
    frequencies_hz, rippled = spectrum(faulty(ripple=2), size=512)
    in_band = np.abs(frequencies_hz) < 250e6
    assert db(rippled / spectrum(clean, size=512)[1])[in_band] == pytest.approx(
        2 * np.cos(2 * np.pi * frequencies_hz[in_band] / 100e6), abs=0.4)


def test_the_radios_samples_do_not_depend_on_the_reads():
    arguments = {"environment": "cheap-radio", "wifi": 20, "other_senders": "duty:1",
                 "bandwidth": 400e6, "beacon": 200e-6}
    assert np.array_equal(radio_samples(130_000, **arguments),
                          radio_samples(130_000, 777, **arguments))


def test_a_radio_pulls_each_burst_that_it_sends():
    """A pull that settles slowly is a carrier offset: here of −1000 / (2π × 0.01) Hz."""
    frames, _ = heard(lambda: command(
        "tx", "--hex", "cafe", "--count", 2, "--frame-gap", 5e-3, "--radio",
        simulated(peers=2, pull=1000, pull_time=0.01)), "--count", 2)
    assert [frame["cfo_hz"] for frame in frames] == pytest.approx([-15.85e3] * 2, rel=0.02)


def test_the_radio_refuses_a_bad_argument_in_one_line():
    said = command("rx", "--radio", simulated(other_senders="code:99"), "--count", 1, status=2)
    assert re.fullmatch(r".*sender 1 of --other-senders, --code cannot be '99'.*\n", said.stderr)
