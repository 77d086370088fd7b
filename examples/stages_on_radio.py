"""Ten frames from the sending stages through a radio, and from a radio through the receiving
stages: stages_on_radio.py uhd|soapy [ARGUMENTS]. One radio does both, so connect its output to its
input through an attenuator. The default is simulated."""
import sys
import time

import pmt
from gnuradio import blocks, gr, soapy, uhd, uwbphy

RATE_HZ, CARRIER_HZ, MODE = 500e6, 6489.6e6, {"channel": 5}
SIMULATED = "driver=uwbsim,model=x410,master_clock_rate=500e6"

if sys.argv[1:2] == ["soapy"]:
    device = (sys.argv[2:] or [SIMULATED])[0]
    sink = uwbphy.burst_sink("soapy:" + device, RATE_HZ, **MODE)
    source = soapy.source(device, "fc32", 1, "", "", [""], [""])
    source.set_sample_rate(0, RATE_HZ)
    source.set_frequency(0, CARRIER_HZ)
else:
    device = (sys.argv[2:] or ["type=soapy," + SIMULATED])[0]
    sink = uhd.usrp_sink(device, uhd.stream_args("fc32"), "packet_len")
    source = uhd.usrp_source(device, uhd.stream_args("fc32"))
    for radio in (sink, source):
        radio.set_samp_rate(RATE_HZ)
        radio.set_center_freq(CARRIER_HZ)

first, last, frames = uwbphy.fcs_encoder(**MODE), uwbphy.fcs_checker(), blocks.message_debug()
graph = gr.top_block()
graph.connect(first, uwbphy.rs_encoder(), uwbphy.phr_encoder(), uwbphy.conv_encoder(),
              uwbphy.bpm_modulator(), uwbphy.pulse_shaper(RATE_HZ, **MODE), sink)
graph.connect(source, uwbphy.preamble_correlator(RATE_HZ, **MODE),
              uwbphy.sfd_detector(RATE_HZ, **MODE), uwbphy.bpm_demodulator(RATE_HZ, **MODE),
              uwbphy.phr_decoder(), uwbphy.viterbi_decoder(), uwbphy.rs_decoder(), last)
graph.msg_connect(last, "out", frames, "store")
graph.start()
for number in range(10):
    first.to_basic_block()._post(pmt.intern("in"), pmt.init_u8vector(4, [*b"UWB", number]))
deadline_s = time.monotonic() + 60
while frames.num_messages() < 10 and time.monotonic() < deadline_s:
    time.sleep(0.1)
graph.stop()
graph.wait()
for number in range(frames.num_messages()):
    print(frames.get_message(number))
