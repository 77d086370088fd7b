"""The transmitter's speed and memory, and the stage chain beside the whole receiver.

    tools/with python3 bench/blocks.py
"""
import argparse
import math
import os
import resource
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, filter, gr, uwbphy

from harness import print_heading, print_row, run_uwbphy

RATE_HZ = 998.4e6
REPEATS = 3
PAYLOAD = bytes(range(18))
PDU = pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(PAYLOAD), list(PAYLOAD)))
Options = dict[str, Any]
Arrival = tuple[bytes, int, float]  # a PSDU, and its RMARKER to the last bit
DYNAMIC: Options = {"phy": "hprf", "phr": "dynamic"}


def seconds_to_run(*chain: Any) -> float:
    graph = gr.top_block()
    graph.connect(*chain, blocks.null_sink(gr.sizeof_gr_complex))
    started_s = time.perf_counter()
    graph.run()
    return time.perf_counter() - started_s


def filter_rate_hz(options: Options) -> float:
    """interp_fir_filter_ccf on the same frames' chips, with the pulse over 12 chips."""
    chips = uwbphy.chips(PAYLOAD, **options).astype(np.complex64)
    count = 200 * len(chips)
    taps = filter.firdes.root_raised_cosine(1, 2, 1, 0.5, 24)
    return 2 * count / seconds_to_run(
        blocks.vector_source_c(chips, True), blocks.head(gr.sizeof_gr_complex, count),
        filter.interp_fir_filter_ccf(2, taps))


def block_rate_hz(options: Options) -> float:
    frames = 2000
    transmitter = uwbphy.transmitter(RATE_HZ, stop_after=frames, frame_gap=0, **options)
    for _ in range(frames):
        transmitter.to_basic_block()._post(pmt.intern("in"), PDU)
    return frames * len(uwbphy.transmit(PAYLOAD, frame_gap=0, **options)) / seconds_to_run(
        transmitter)


def time_the_transmitter() -> None:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    print_heading("Frames, with no gap", "`interp_fir_filter_ccf`, MS/s", "`transmitter`, MS/s",
                  "Ratio")
    cases: list[tuple[str, Options]] = [("BPRF", {}),
                                        ("HPRF with an STS", {"phy": "hprf", "sp": 1})]
    for name, options in cases:
        peer_hz, own_hz = (max(rate(options) for _ in range(REPEATS))
                           for rate in (filter_rate_hz, block_rate_hz))
        print_row([name, f"{peer_hz / 1e6:.0f}", f"{own_hz / 1e6:.0f}", f"{own_hz / peer_hz:.1f}"])
    os.sched_setaffinity(0, cores)


def flood_a_slow_sink() -> None:
    transmitter, graph = uwbphy.transmitter(RATE_HZ), gr.top_block()
    graph.connect(transmitter, blocks.throttle(gr.sizeof_gr_complex, 10e6),
                  blocks.null_sink(gr.sizeof_gr_complex))
    graph.start()
    peaks_mb = []
    for posted in range(1, 100_001):
        transmitter.to_basic_block()._post(
            pmt.intern("in"), pmt.cons(pmt.make_dict(), pmt.make_u8vector(125, posted % 256)))
        if posted in (10_000, 100_000):
            peaks_mb.append(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024e-6:.1f}")
    graph.stop()
    graph.wait()
    print_heading("Posted", "Sent", "Reported dropped", "Peak MB after 10 000", "After 100 000")
    print_row([posted, transmitter.frames_sent(), transmitter.frames_dropped(), *peaks_mb])


def good_frames(path: Path, options: Options) -> tuple[set[Arrival], set[Arrival]]:
    """Of the whole receiver, and of the stages, on the same samples."""
    is_ldpc = options.get("fec") == "ldpc"
    demodulator = getattr(uwbphy, options.get("phy", "bpm") + "_demodulator")
    chains = [[uwbphy.receiver(RATE_HZ, **options)],
              [uwbphy.preamble_correlator(RATE_HZ, **options),
               uwbphy.sfd_detector(RATE_HZ, **options), demodulator(RATE_HZ, **options),
               uwbphy.phr_decoder(), uwbphy.ldpc_decoder() if is_ldpc else uwbphy.viterbi_decoder(),
               uwbphy.rs_decoder(), uwbphy.fcs_checker()]]
    found = []
    for chain in chains:
        graph, store = gr.top_block(), blocks.message_debug()
        graph.connect(blocks.file_source(gr.sizeof_gr_complex, str(path)), *chain)
        graph.msg_connect(chain[-1], "out", store, "store")
        graph.run()
        reports = [pmt.to_python(pmt.car(store.get_message(n)))
                   for n in range(store.num_messages())]
        found.append({(bytes(report["psdu"]), report["rmarker_sample"], report["rmarker_fraction"])
                      for report in reports if report["fcs_ok"]})
    return found[0], found[1]


def compare_the_stages(frames: int) -> None:
    cases: list[tuple[str, Options, float, str]] = [
        ("BPRF", {}, -7, "none"), ("BPRF, CM3", {}, -6.5, "cm3"),
        ("HPRF 6.81", {"phy": "hprf"}, -10, "none"),
        ("HPRF 7.8, K = 7", {"phy": "hprf", "rate": 7.8}, -9.5, "none"),
        ("HPRF 7.8, LDPC", {**DYNAMIC, "fec": "ldpc"}, -11.5, "none")]
    print_heading("Mode", "Ep/N0, dB", f"Of {frames}, `receiver` lost", "Stages lost",
                  "Frames that only one got")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "air.cf32")
        for name, options, ep_n0_db, multipath in cases:
            run_uwbphy("tx", "--random", 18, "--count", frames, "-o", path, "--sample-rate",
                       RATE_HZ, "--frame-gap", math.pi * 1e-5, "--ppm", 33, "--ep-n0", ep_n0_db,
                       "--multipath", multipath,
                       *(f"--{key}={value}" for key, value in options.items()))
            whole, staged = good_frames(path, options)
            print_row([name, ep_n0_db, frames - len(whole), frames - len(staged),
                       len(whole ^ staged)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=1500, help="through the stages")
    arguments = parser.parse_args()
    gr.logging().set_default_level(gr.log_levels.err)
    flood_a_slow_sink()
    time_the_transmitter()
    compare_the_stages(arguments.frames)


if __name__ == "__main__":
    main()
