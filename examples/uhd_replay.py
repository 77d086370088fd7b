"""Sends a recording or a capture file on channel 5 through a USRP: uhd_replay.py FILE [UHD
ARGUMENTS]. The default is simulated. UWB may be radiated at -41.3 dBm/MHz at the most."""
import sys

from gnuradio import gr, uwbphy

SIMULATED = "type=soapy,driver=uwbsim,model=x410"
RATE_HZ = 500e6

path = sys.argv[1]
radio = uwbphy.burst_sink("uhd:" + (sys.argv[2:] or [SIMULATED])[0], RATE_HZ, channel=5)
whole_s, fraction_s = radio.now()
start_time = (whole_s + 1, fraction_s)
graph = gr.top_block()
if path.endswith((".pcap", ".pcapng")):
    transmitter = uwbphy.transmitter(RATE_HZ, channel=5, frame_gap=1e-6)
    graph.msg_connect(uwbphy.pcap_source(path, start_time), "out", transmitter, "in")
    graph.connect(transmitter, radio)
else:
    graph.connect(uwbphy.replay_source(path, RATE_HZ, start_time), radio)
graph.run()
print(f"{radio.counts().bursts} bursts, {radio.counts().late} of them late")
sys.exit(radio.failure() or 0)
