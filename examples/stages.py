"""Ten HPRF frames through every stage block. Their code changes from frame to frame, so a Viterbi
and an LDPC decoder stand side by side."""
import pmt
from gnuradio import blocks, gr, pdu, uwbphy

RATE_HZ = 998.4e6
MODE = {"phy": "hprf", "phr": "dynamic"}

tags = [gr.python_to_tag({"offset": 4 * number, "key": pmt.intern(key), "value": pmt.to_pmt(value),
                          "srcid": pmt.PMT_F})
        for number in range(10)
        for key, value in {"packet_len": 4, "fec": "ldpc" if number % 2 else "k7"}.items()]
payloads = pdu.tagged_stream_to_pdu(gr.types.byte_t, "packet_len")
first, header = uwbphy.fcs_encoder(rate=31.2, **MODE), uwbphy.phr_decoder()

graph = gr.top_block()
graph.connect(blocks.vector_source_b(list(b"UWB!") * 10, tags=tags), payloads)
graph.msg_connect(payloads, "pdus", first, "in")
graph.connect(first, uwbphy.ldpc_encoder(), uwbphy.phr_encoder(), uwbphy.conv_encoder(),
              uwbphy.hprf_modulator(), uwbphy.pulse_shaper(RATE_HZ),
              uwbphy.channel_model(RATE_HZ, ep_n0=5, ppm=15),
              uwbphy.preamble_correlator(RATE_HZ, **MODE), uwbphy.sfd_detector(RATE_HZ, **MODE),
              uwbphy.hprf_demodulator(RATE_HZ, **MODE), header)
for decoder in (uwbphy.viterbi_decoder(), uwbphy.ldpc_decoder()):
    last = uwbphy.fcs_checker()
    graph.connect(header, decoder, last)
    graph.msg_connect(last, "out", blocks.message_debug(), "print")
graph.run()
