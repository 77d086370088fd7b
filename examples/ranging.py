"""Ten double-sided exchanges between two simulated radios that stand 12.5 m apart."""
import secrets

from gnuradio import blocks, gr, uwbphy

air = "soapy:driver=uwbsim,air=ranging-script,ep_n0=10"
secure = {"sp": 1, "sts_key": secrets.token_hex(16)}  # both devices need the same secret key
initiator = uwbphy.initiator(f"{air},ppm=11", count=10, **secure)
responder = uwbphy.responder(f"{air},ppm=-17,distance=12.5", count=10, duration=1, **secure)
graph = gr.top_block()
graph.msg_connect(initiator, "range", blocks.message_debug(), "print")
graph.msg_connect(responder, "frames", uwbphy.pcap_sink("ranging.pcapng"), "in")
graph.run()
