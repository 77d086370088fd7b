"""10 ms of channel 9 from a USRP: uhd_receive.py [UHD ARGUMENTS]. The default is simulated."""
import sys

from gnuradio import blocks, gr, uhd, uwbphy

SIMULATED = "type=soapy,driver=uwbsim,model=x410,master_clock_rate=500e6,beacon=1e-3"

radio = uhd.usrp_source((sys.argv[1:] or [SIMULATED])[0], uhd.stream_args("sc16"))
radio.set_samp_rate(500e6)
radio.set_center_freq(7987.2e6)
rate_hz = radio.get_samp_rate()
receiver = uwbphy.receiver(rate_hz, "ci16", channel=9)
graph = gr.top_block()
graph.connect(radio, blocks.head(2 * gr.sizeof_short, int(0.01 * rate_hz)), receiver)
graph.msg_connect(receiver, "out", blocks.message_debug(), "print")
graph.run()
