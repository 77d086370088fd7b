"""Records 10 ms of channel 5 from a USRP into uhd_record.sigmf-meta, and then decodes that file:
uhd_record.py [UHD ARGUMENTS]. The default is simulated."""
import sys

from gnuradio import blocks, gr, uhd, uwbphy

SIMULATED = "type=soapy,driver=uwbsim,model=x410,master_clock_rate=500e6,beacon=1e-3"
PATH = "uhd_record.sigmf-meta"

radio = uhd.usrp_source((sys.argv[1:] or [SIMULATED])[0], uhd.stream_args("sc16"))
radio.set_samp_rate(500e6)
radio.set_center_freq(6489.6e6)
rate_hz = radio.get_samp_rate()
recording = gr.top_block()
recording.connect(radio, blocks.head(2 * gr.sizeof_short, int(0.01 * rate_hz)),
                  uwbphy.sigmf_sink(PATH, rate_hz, "ci16"))
recording.run()

source = uwbphy.recording_source(PATH)
receiver = uwbphy.receiver(source.sample_rate(), channel=5)
decoding = gr.top_block()
decoding.connect(source, receiver)
decoding.msg_connect(receiver, "out", blocks.message_debug(), "print")
decoding.run()
