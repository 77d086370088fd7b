"""Ten frames through the transmitter, a channel and the receiver, as GNU Radio blocks."""
import pmt
from gnuradio import blocks, gr, uwbphy

RATE_HZ = 998.4e6

transmitter = uwbphy.transmitter(RATE_HZ, stop_after=10, code=10)
receiver = uwbphy.receiver(RATE_HZ, code=10)
graph = gr.top_block()
graph.connect(transmitter, uwbphy.channel_model(RATE_HZ, ep_n0=3, ppm=15, multipath="cm1"),
              receiver)
graph.msg_connect(receiver, "out", blocks.message_debug(), "print")
for number in range(10):
    transmitter.to_basic_block()._post(
        pmt.intern("in"), pmt.cons(pmt.make_dict(), pmt.init_u8vector(4, [*b"UWB", number])))
graph.run()
