"""The blocks as GRC knows them. Their option fields come from the option table."""
from dataclasses import dataclass, field

from gnuradio.uwbphy.cli.scan import OPTIONS as SCAN_OPTIONS
from grc_fields import BOKS, MMS as IS_MMS, OQPSK, Entry, check, spelt, unset_label

SAMPLE_RATE = {"id": "sample_rate", "label": "Sample rate", "dtype": "real", "default": "998.4e6"}
PORT_TYPES = {"cf32": "complex", "ci16": "sc16", "ci8": "sc8", "rf32": "float"}
INPUT_TYPE = {"id": "format", "label": "Input type", "dtype": "raw", "default": "'cf32'",
              "hide": "part", "options": [repr(name) for name in PORT_TYPES],
              "option_labels": ["Complex float", "Complex int16", "Complex int8", "Float"]}
TYPED_SAMPLES = {"domain": "stream", "dtype": f"${{ {PORT_TYPES}.get(str(format), 'complex') }}"}
HAS_TYPE = check(f"Input type takes {', '.join(PORT_TYPES)}", f"format in {list(PORT_TYPES)}")
SAMPLES = {"domain": "stream", "dtype": "complex"}
BYTES = {"domain": "stream", "dtype": "byte"}
SOFT = {"domain": "stream", "dtype": "float"}
PDUS_IN = {"domain": "message", "id": "in"}
PDUS_OUT = {"domain": "message", "id": "out", "optional": True}
KEYS_IN = {"domain": "message", "id": "sts", "optional": True}
DROPPED = {"domain": "message", "id": "dropped", "optional": True}
CAN_SEND = check("The sample rate must be 100e6 or more", "sample_rate >= 1e8")
CAN_RECEIVE = check("The sample rate must be 491.52e6 or more", "sample_rate >= 491.5e6")


def _or_narrowband(lowest: str, lowest_hz: float) -> str:
    return check(f"The sample rate must be {lowest} or more, or 2e6 for oqpsk",
                 f"sample_rate >= (2e6 if {OQPSK} or profile else {lowest_hz:g})")


ANY_CAN_SEND = _or_narrowband("100e6", 1e8)
ANY_CAN_RECEIVE = _or_narrowband("491.52e6", 491.5e6)
CAN_DETECT = ANY_CAN_RECEIVE.replace("or profile",
                                     f"or profile or {spelt('detector')} == 'energy'")

BAND = ("profile", "channel", "pac-channel", "carrier")
PULSE = (*BAND, "pulse", "pulse-rate", "pulse-bandwidth")
CODING = ("phy", "profile", "prf", "rate", "phr", "fec")
HEADER = (*CODING, "psr", "psr-by-rate", "ranging", "sp", "sts-gap", "sts-gap-index")
LAYOUT = (*HEADER, "code", "preamble-id", "equal-pulses", "sfd", "fast-phr", "fcs", "sts-segments",
          "sts-length")
PREAMBLE = (*PULSE, *CODING, "code", "preamble-id", "psr", "psr-by-rate", "sfd", "max-ppm",
            "swap-iq")
MMS = ("mmrs", "gap", "msr", "rsf", "rif", "shr")
PAC = ("channel", "pac-channel", "psr", "rate", "phr", "ranging", "fcs")
HRP = (*PAC, "code", "sfd", "*sts")
BOK = ("piconet", "band", "seed-id", "bok", "training", "power-step", "fec")
PICONET = ("phy", "profile", "piconet", "band", "codewords")
# The options that only some PHYs have.
OWN_OPTIONS = {"mms": MMS, "oqpsk": ("nb-channel",), "ook": (*PAC, "preamble-id"),
               "bpm": (*HRP, "prf", "fast-phr", "preamble-id", "equal-pulses"),
               "hprf": (*HRP, "fec", "psr-by-rate"), "dsuwb": (*BOK, "spread", "gray", "burst"),
               "mbok": (*BOK, "codewords", "qpsk")}
TAGS_WIN = " A frame's tags beat this block's fields."
SET_ALIKE = " Give preamble correlator, SFD detector and demodulator the same settings."


@dataclass
class Block:
    name: str
    label: str
    about: str
    inputs: list[Entry]
    outputs: list[Entry]
    options: tuple[str, ...] = ()  # by name, or all of a group by its name after a *
    parameters: list[Entry] = field(default_factory=list)
    asserts: list[str] = field(default_factory=list)
    folder: str = ""
    phy: str | None = None
    sends: bool = False
    takes_new_options: bool = False
    callbacks: list[str] = field(default_factory=list)
    after_make: str = ""


def _encoder(name: str, label: str, about: str, options: tuple[str, ...],
             phy: str | None = None) -> Block:
    return Block(name, label, about + TAGS_WIN,
                 [PDUS_IN if name in ("fcs_encoder", "frame_encoder") else BYTES],
                 [BYTES, DROPPED], options, folder="Transmit stages", phy=phy, sends=True,
                 takes_new_options=True)


def _decoder(name: str, label: str, about: str, ports: tuple[Entry, Entry],
             options: tuple[str, ...] = CODING) -> Block:
    return Block(name, label, about + TAGS_WIN, [ports[0]], [ports[1], DROPPED], options,
                 folder="Receive stages", takes_new_options=True)


def _tagger(name: str, label: str, about: str) -> Block:
    return Block(name, label, about + SET_ALIKE, [SAMPLES], [SAMPLES, DROPPED], PREAMBLE,
                 [SAMPLE_RATE], [CAN_RECEIVE], "Receive stages")


def _modulator(phy: str) -> Block:
    return _encoder(f"{phy}_modulator", f"UWB {phy.upper()} Modulator",
                    "Coded bits to the chips of a whole frame, as signed bytes, with its SYNC, SFD "
                    "and any STS. The STS's keys are set here, or in a PDU's metadata.",
                    (*LAYOUT, *BAND, "*sts"), phy)


def _demodulator(phy: str, values: str) -> Block:
    return Block(f"{phy}_demodulator", f"UWB {phy.upper()} Demodulator",
                 f"From each sfd tag on, soft values for the header and the data: {values}. It "
                 "reads the header itself to learn the length, checks the STS, and tags the frame "
                 "with its report." + SET_ALIKE, [SAMPLES, KEYS_IN], [SOFT, DROPPED],
                 ("*phy", "*sts", "max-ppm", "swap-iq", "rx-delay", "cir"), [SAMPLE_RATE],
                 [CAN_RECEIVE], "Receive stages", phy)


def _searching_demodulator(phy: str, values: str, *options: str) -> Block:
    return Block(f"{phy}_demodulator", f"UWB {phy.upper()} Demodulator",
                 "The first stage of its PHY: finds the frames, and gives soft values for the "
                 f"header and the data: {values}. It reads the header itself to learn the length, "
                 "and tags the frame with its report.", [SAMPLES], [SOFT, DROPPED],
                 ("*phy", "max-ppm", "swap-iq", "rx-delay", "cir", *options), [SAMPLE_RATE],
                 [CAN_SEND], "Receive stages", phy)


WHOLE = [
    Block("transmitter", "UWB Transmitter",
          "Sends each PDU, a payload without its FCS, as one burst: the frame and a gap of "
          "silence, with the tags packet_len, tx_sob and tx_eob. Options in its metadata, such as "
          "rate, fec or sts_iv, hold for that frame alone, and tx_rmarker or tx_time there makes "
          "the burst a timed one. With Stop after at 0, it ends when the PDUs' source does.",
          [PDUS_IN], [SAMPLES, DROPPED], ("*phy", "*sts", "*transmit"),
          [SAMPLE_RATE, {"id": "stop_after", "label": "Stop after (frames)", "dtype": "int",
                         "default": "0", "hide": "part"}],
          [ANY_CAN_SEND], sends=True, takes_new_options=True),
    Block("receiver", "UWB Receiver",
          "Finds and decodes frames, and needs no threshold or gain. Each PDU holds the PSDU with "
          "its FCS, good or bad; its metadata have the keys of uwbphy rx --json. Times follow a "
          "radio's rx_time tags. A message at the port sts announces the sts_key and sts_iv of a "
          "frame to come.",
          [TYPED_SAMPLES, KEYS_IN], [PDUS_OUT],
          ("*phy", "*sts", "*receive"),
          [SAMPLE_RATE, INPUT_TYPE], [HAS_TYPE, CAN_DETECT], takes_new_options=True),
    Block("scanner", "UWB Scanner",
          "A receiver that finds each frame's settings by itself, as uwbphy scan does. The PDUs "
          "are the receiver's, with the number of their sender. Each new sender leaves the port "
          "senders as a dictionary, with its rx flags. A PHY keeps it to one family, and a key "
          "lets it check an STS.",
          [TYPED_SAMPLES, KEYS_IN],
          [PDUS_OUT, {"domain": "message", "id": "senders", "optional": True}], SCAN_OPTIONS,
          [SAMPLE_RATE, INPUT_TYPE],
          [HAS_TYPE, check("The sample rate must be 2e6 or more", "sample_rate >= 2e6")],
          takes_new_options=True),
    Block("channel_model", "UWB Channel Model",
          "Multipath, clock offset, noise and a radio's front end. Give it the transmitter's "
          "channel, pulse and amplitude, so that it knows the energy of a pulse. Ep/N0 can change "
          "while the flowgraph runs.",
          [SAMPLES], [SAMPLES],
          ("*channel", "phy", *PULSE, "nb-channel", "amplitude", "preamble-id", "prf",
           "equal-pulses", "piconet", "band"),
          [SAMPLE_RATE], [ANY_CAN_SEND], callbacks=["self.${id}.set_ep_n0(${ep_n0})"]),
    Block("pcap_sink", "UWB PCAP Sink",
          "Writes each PDU to a pcapng file or a named pipe, with the 802.15.4 TAP header, for "
          "Wireshark. Start time is the date at which rmarker_s is 0, such as time.time_ns(). "
          "The capture of an earlier run is kept under a numbered name, such as frames.1.pcapng, "
          "unless Overwrite is set.",
          [PDUS_IN], [], (),
          [{"id": "path", "label": "File", "dtype": "file_save", "default": "frames.pcapng"},
           {"id": "start_unix_ns", "label": "Start time (ns since 1970)", "dtype": "raw",
            "default": "0", "hide": "part"},
           {"id": "overwrite", "label": "Overwrite", "dtype": "raw", "default": "False",
            "options": ["False", "True"], "hide": "part",
            "option_labels": ["No (keep both)", "Yes"]}],
          [check("Name a file", "path"),
           check("Start time takes a whole number", "isinstance(start_unix_ns, int)"),
           check("Overwrite takes True or False", "overwrite in (False, True)")]),
    Block("frame_monitor", "QT GUI UWB Frame Monitor",
          "Lists the latest frames, and draws the impulse response of the newest or of the one "
          "that you click. For that, set the receiver's Report the CIR.",
          [PDUS_IN], [], (),
          [{"id": "rows", "label": "Frames kept", "dtype": "int", "default": "200"},
           {"id": "gui_hint", "label": "GUI Hint", "dtype": "gui_hint", "hide": "part"}],
          [check("It must keep a frame", "rows > 0")],
          after_make="\n${gui_hint() % ('self.%s.widget' % id)}")]


def _unset_number(default: str) -> Entry:
    return {"dtype": "raw", "default": "None", "hide": "part", "options": ["None"],
            "option_labels": [unset_label(default)]}


RADIO_ADDRESS = {"id": "radio", "label": "Radio", "dtype": "string", "default": ""}
RADIO_SETTINGS = [
    {"id": "gain", "label": "Gain (dB)", **_unset_number("as the driver leaves it")},
    {"id": "antenna", "label": "Antenna", "dtype": "string", "hide": "part"},
    {"id": "clock_source", "label": "Clock source", "dtype": "string", "hide": "part"}]
HAS_GAIN = check("Gain takes a number", "gain is None or gain == float(gain)")
IS_NAMED = check("Name the radio, as soapy:driver=NAME or uhd:ARGS",
                 "radio.startswith(('soapy:', 'uhd:'))")


def _ranger(name: str, about: str) -> Block:
    return Block(
        name, f"UWB Ranging {name.capitalize()}",
        about + " It drives its radio itself. Each range is a dictionary with the keys of uwbphy "
        "range --json, and the frames that it hears are PDUs. With the PHY mms the exchange is "
        "narrowband-assisted, and a real radio needs a narrowband one beside it. It ends after "
        "its exchanges or its seconds, where those are not 0.",
        [], [{"domain": "message", "id": port, "optional": True} for port in ("range", "frames")],
        ("*phy", "*sts", "method", "messages", "address", "reply", "final-reply", "period",
         "lead-time", "nb-allowed", "nb-seed", "calibrated-for", "amplitude", "tx-delay",
         "rx-delay", "max-ppm", "start-doubt", "ppm-doubt", "cir", "detector", "answer",
         *(["responders"] if name == "initiator" else [])),
        [RADIO_ADDRESS,
         {"id": "nb_radio", "label": "Narrowband radio", "dtype": "string", "category": "MMS",
          "hide": f"${{ 'part' if phy is None or {IS_MMS} or nb_radio else 'all' }}"},
         {"id": "count", "label": "Exchanges", "dtype": "int", "default": "0"},
         {"id": "duration", "label": "Seconds", "dtype": "real", "default": "0", "hide": "part"},
         {**SAMPLE_RATE, **_unset_number("the radio picks one")}, *RADIO_SETTINGS],
        [IS_NAMED, HAS_GAIN], "Ranging", sends=True)


RADIO = [
    Block("burst_sink", "UWB Burst Sink",
          "Sends tagged bursts through a SoapySDR radio at their tx_time, which the Soapy Sink "
          "ignores. It tunes to the channel, and counts late bursts and underflows in the log and "
          "at the port status. Radio is soapy:ARGS or uhd:ARGS; soapy:driver=uwbsim is the "
          "simulated one. UWB may be radiated at -41.3 dBm/MHz at the most.",
          [SAMPLES], [{"domain": "message", "id": "status", "optional": True}],
          ("phy", *BAND, "nb-channel"), [RADIO_ADDRESS, SAMPLE_RATE, *RADIO_SETTINGS],
          [IS_NAMED, HAS_GAIN, ANY_CAN_RECEIVE], "Radios"),
    _ranger("initiator", "Polls its responders in turn, and gives a range for each exchange."),
    _ranger("responder", "Answers polls, and gives a range for each double-sided or MMS exchange."),
    Block("uhd_status", "UWB UHD Status",
          "Counts and logs late bursts and underflows. Connect the USRP Sink's async_msgs to it.",
          [PDUS_IN], [], folder="Radios")]

TRANSMIT_STAGES = [
    _encoder("fcs_encoder", "UWB FCS Encoder",
             "The first stage: appends the FCS to each PDU, and puts out its bits, one a byte. Set "
             "the mode here; it goes on to the later stages as tags, with the PDU's metadata.",
             LAYOUT),
    _encoder("rs_encoder", "UWB Reed-Solomon Encoder",
             "Adds RS(63,55) parity. Frames whose mode has none pass as they are.", CODING),
    _encoder("ldpc_encoder", "UWB LDPC Encoder",
             "Adds LDPC parity. Frames whose mode has none pass as they are.", CODING),
    _encoder("phr_encoder", "UWB PHR Encoder",
             "Puts the header, with its check bits or CRC, before the data.", HEADER),
    _encoder("conv_encoder", "UWB Convolutional Encoder",
             "Applies the K = 3 or K = 7 code, with its tails, to the header and to any data "
             "that have it.", CODING),
    _modulator("bpm"), _modulator("hprf"), _modulator("ook"),
    Block("pulse_shaper", "UWB Pulse Shaper",
          "The last stage: chips to a burst of samples, with the same tags and timing as the UWB "
          "Transmitter gives. For chips other than BPM's and HPRF's, give it the PHY.", [BYTES],
          [SAMPLES, DROPPED], ("phy", *PULSE, "piconet", "band", "*transmit"), [SAMPLE_RATE],
          [CAN_SEND], "Transmit stages", takes_new_options=True)]

RECEIVE_STAGES = [
    _tagger("preamble_correlator", "UWB Preamble Correlator",
            "The first stage: passes the samples on, with a tag preamble wherever it finds one."),
    _tagger("sfd_detector", "UWB SFD Detector",
            "Estimates clock and channel from each tagged preamble, finds its SFD, and passes the "
            "samples on with a tag sfd at the RMARKER."),
    _demodulator("bpm", "two for a symbol, the amplitudes at its early and its late position"),
    _demodulator("hprf", "one for a burst"),
    _searching_demodulator("ook", "one for a coded bit", "detector"),
    _decoder("phr_decoder", "UWB PHR Decoder",
             "Decodes the header, and passes the soft values on with what it says as tags.",
             (SOFT, SOFT)),
    _decoder("viterbi_decoder", "UWB Viterbi Decoder",
             "Soft values to the data's bits, for the K = 3 and K = 7 codes. It leaves frames with "
             "LDPC to an LDPC decoder beside it.", (SOFT, BYTES)),
    _decoder("ldpc_decoder", "UWB LDPC Decoder",
             "Soft values to the PSDU's bits. It leaves frames without LDPC to a Viterbi decoder "
             "beside it.", (SOFT, BYTES)),
    _decoder("rs_decoder", "UWB Reed-Solomon Decoder",
             "Corrects the bits, and takes the parity off. Frames whose mode has none pass as "
             "they are.", (BYTES, BYTES)),
    _decoder("fcs_checker", "UWB FCS Checker",
             "The last stage: checks the FCS, and puts out PDUs as the UWB Receiver does.",
             (BYTES, PDUS_OUT), ("profile", "fcs"))]


def _monitor(name: str, label: str, about: str, *options: str) -> Block:
    return Block(name, label, about + " The PHY is dsuwb unless you name mbok.", [SAMPLES],
                 [PDUS_OUT], (*PICONET, "max-ppm", "swap-iq", *options),
                 [{**SAMPLE_RATE, "default": "2626e6"}],
                 [check("The sample rate must be 1.2 times the chip rate or more",
                        "sample_rate >= 1.56e9")], "DS-UWB and M-BOK")


GIGABIT = [
    _encoder("frame_encoder", "UWB Frame Encoder",
             "The first stage of dsuwb and mbok: each PDU, a MAC header and its payload, to the "
             "bits of its headers and body, checked and scrambled. Set the mode here.",
             (*PICONET, *BOK, "spread", "gray", "burst", "qpsk")),
    _encoder("fec_encoder", "UWB FEC Encoder",
             "Codes, punctures and interleaves the body, as the header says.", PICONET),
    *(_encoder(f"{phy}_modulator", f"UWB {phy.upper()} Modulator",
               "Coded bits to the chips of a whole frame, as signed bytes. Give it the piconet.",
               (*PICONET, "spread", "bok", "training", "power-step"), phy) for phy in BOKS),
    *(_searching_demodulator(phy, "one for a bit", "fingers", "equaliser") for phy in BOKS),
    _decoder("fec_decoder", "UWB FEC Decoder",
             "Soft values to the body's bits, as the header says.", (SOFT, BYTES), PICONET),
    _decoder("frame_decoder", "UWB Frame Decoder",
             "The last stage of dsuwb and mbok: descrambles, splits a burst, checks each FCS, and "
             "puts out PDUs as the UWB Receiver does.", (BYTES, PDUS_OUT), PICONET),
    _monitor("cca", "UWB Clear Channel Assessment",
             "Gives a dictionary each time that the channel turns busy, by the piconet's preamble "
             "or by energy, or clear.", "cca-threshold"),
    _monitor("piconet_detector", "UWB Piconet Detector",
             "Squares the samples, and gives a dictionary for each piconet's carrier that shows. "
             "Carrier is the stream's centre, by default the piconet's.", "carrier")]
for _block in GIGABIT:
    _block.folder = "DS-UWB and M-BOK"
    _block.parameters = [{**entry, "default": "2730e6" if _block.phy == "mbok" else "2626e6"}
                         for entry in _block.parameters]

BLOCKS = WHOLE + RADIO + TRANSMIT_STAGES + RECEIVE_STAGES + GIGABIT
