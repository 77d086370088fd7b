"""Ten double-sided exchanges between two simulated radios that stand 12.5 m apart."""
from gnuradio import blocks, gr, uwbphy

air = "soapy:driver=uwbsim,air=ranging-script,ep_n0=10"
initiator = uwbphy.initiator(f"{air},ppm=11", count=10, sp=1)
responder = uwbphy.responder(f"{air},ppm=-17,distance=12.5", count=10, duration=1, sp=1)
graph = gr.top_block()
graph.msg_connect(initiator, "range", blocks.message_debug(), "print")
graph.msg_connect(responder, "frames", uwbphy.pcap_sink("ranging.pcapng"), "in")
graph.run()
