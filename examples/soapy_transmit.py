"""Ten timed frames on channel 9 through a SoapySDR radio: soapy_transmit.py [ARGUMENTS]. The
default is simulated. UWB may be radiated at -41.3 dBm/MHz at the most."""
import sys

import pmt
from gnuradio import gr, uwbphy

RATE_HZ = 998.4e6

radio = uwbphy.burst_sink("soapy:" + (sys.argv[1:] or ["driver=uwbsim"])[0], RATE_HZ, channel=9)
transmitter = uwbphy.transmitter(RATE_HZ, stop_after=10, channel=9)
graph = gr.top_block()
graph.connect(transmitter, radio)
whole_s, fraction_s = radio.now()
for number in range(10):
    metadata = pmt.to_pmt({"tx_rmarker": (whole_s, fraction_s + 0.1 + number * 1e-3)})
    transmitter.to_basic_block()._post(pmt.intern("in"),
                                       pmt.cons(metadata, pmt.init_u8vector(4, [*b"UWB", number])))
graph.run()
print(f"{radio.counts().bursts} bursts, {radio.counts().late} of them late")
sys.exit(radio.failure() or 0)
