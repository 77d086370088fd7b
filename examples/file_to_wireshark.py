"""Decodes a cf32 recording at 998.4 MS/s into a capture: file_to_wireshark.py RECORDING CAPTURE.

    uwbphy tx --random 18 --count 10 -o frames.cf32 --sample-rate 998.4e6    # makes one
"""
import sys

from gnuradio import blocks, gr, uwbphy

recording, capture = sys.argv[1:] or ("frames.cf32", "frames.pcapng")
receiver = uwbphy.receiver(998.4e6)
graph = gr.top_block()
graph.connect(blocks.file_source(gr.sizeof_gr_complex, recording), receiver)
graph.msg_connect(receiver, "out", uwbphy.pcap_sink(capture), "in")
graph.run()
print(f"{receiver.counts().good_frames} good frames are in {capture}")
