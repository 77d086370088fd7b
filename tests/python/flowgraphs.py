"""What the tests of the blocks share."""
import threading
import time

import pmt
from gnuradio import blocks, gr, uwbphy


def run(graph):
    thread = threading.Thread(target=graph.run, daemon=True)
    thread.start()
    thread.join(120)
    assert not thread.is_alive(), "the flowgraph did not end"


def post(block, message, port="in"):
    block.to_basic_block()._post(pmt.intern(port), message)


def pdu(payload, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.init_u8vector(len(payload), list(payload)))


def tag(offset, key, value):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": pmt.to_pmt(value),
                             "srcid": pmt.PMT_F})


def store_of(graph, block, port="out"):
    store = blocks.message_debug()
    graph.msg_connect(block, port, store, "store")
    return store


def frames_in(store):
    """Each PDU's metadata and bytes."""
    messages = [store.get_message(n) for n in range(store.num_messages())]
    return [(pmt.to_python(pmt.car(message)), bytes(pmt.u8vector_elements(pmt.cdr(message))))
            for message in messages]


def received_by(receiver, *upstream):
    """Runs the chain to its end."""
    graph = gr.top_block()
    graph.connect(*upstream, receiver)
    store = store_of(graph, receiver)
    run(graph)
    return frames_in(store)


def wait_for(condition):
    deadline_s = time.monotonic() + 100
    while not condition():
        assert time.monotonic() < deadline_s, "it never happened"
        time.sleep(0.01)


def run_until(graph, condition):
    graph.start()
    try:
        wait_for(condition)
    finally:
        graph.stop()
        graph.wait()


def end_after_messages(block):
    """As a source of PDUs says that it is done."""
    post(block, pmt.cons(pmt.intern("done"), pmt.from_long(1)), "system")


def sending_stages(messages, rate_hz, **options):
    """Only the first is told the mode."""
    first = uwbphy.fcs_encoder(**options)
    for message in messages:
        post(first, message)
    end_after_messages(first)
    modulator = getattr(uwbphy, options.get("phy", "bpm") + "_modulator")
    keys = {name: value for name, value in options.items() if name.startswith("sts_")}
    chip_rate = {name: options[name] for name in ("phy", "piconet", "band") if name in options}
    return [first, uwbphy.rs_encoder(), uwbphy.ldpc_encoder(), uwbphy.phr_encoder(),
            uwbphy.conv_encoder(), modulator(**keys), uwbphy.pulse_shaper(rate_hz, **chip_rate)]


def receiving_stages(rate_hz, **options):
    demodulator = getattr(uwbphy, options.get("phy", "bpm") + "_demodulator")
    decoder = uwbphy.ldpc_decoder if options.get("fec") == "ldpc" else uwbphy.viterbi_decoder
    finders = [uwbphy.preamble_correlator, uwbphy.sfd_detector] if options.get("phy", "bpm") in (
        "bpm", "hprf") else []
    return [*(finder(rate_hz, **options) for finder in finders),
            demodulator(rate_hz, **options), uwbphy.phr_decoder(), decoder(), uwbphy.rs_decoder(),
            uwbphy.fcs_checker()]
