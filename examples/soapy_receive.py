"""10 ms of channel 9 from a SoapySDR radio: soapy_receive.py [ARGUMENTS]. The default is
simulated."""
import sys

from gnuradio import blocks, gr, soapy, uwbphy

device = (sys.argv[1:] or ["driver=uwbsim,beacon=1e-3"])[0]
radio = soapy.source(device, "sc16", 1, "", "", [""], [""])
radio.set_sample_rate(0, 998.4e6)
radio.set_frequency(0, 7987.2e6)
rate_hz = radio.get_sample_rate(0)
receiver = uwbphy.receiver(rate_hz, "ci16", channel=9)
graph = gr.top_block()
graph.connect(radio, blocks.head(2 * gr.sizeof_short, int(0.01 * rate_hz)), receiver)
graph.msg_connect(receiver, "out", blocks.message_debug(), "print")
graph.run()
