"""Writes the fuzzers' first inputs, one folder a target: seeds.py FOLDER."""
import gzip
import io
import json
import random
import struct
import sys
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import scipy.io
import scipy.io.wavfile

VALUES = np.sin(np.arange(48.0))
FRAME = bytes.fromhex("418807cade01000200") + b"data"
META = json.dumps({
    "global": {"core:datatype": "ci16_le", "core:sample_rate": 998.4e6, "core:num_channels": 1,
               "core:trailing_bytes": 2, "core:offset": 0, "core:description": "text",
               "core:dataset": "a.sigmf-data", "core:extensions": [{"optional": True}]},
    "captures": [{"core:sample_start": 0, "core:header_bytes": 3, "core:frequency": 6.4896e9,
                  "core:datetime": "2024-01-31T12:00:00.25+01:00"},
                 {"core:sample_start": 50, "core:global_index": 900},
                 {"core:sample_start": 70, "uwbphy:time_whole_s": 5,
                  "uwbphy:time_fraction_s": 0.5}],
    "annotations": [{"core:sample_start": 1}]}).encode()


def saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def archives():
    members = {"b/a.sigmf-meta": META, "b/a.sigmf-data": bytes(64)}

    def tar(file, mode):
        with tarfile.open(fileobj=file, mode=mode, format=tarfile.USTAR_FORMAT) as archive:
            for name, data in members.items():
                member = tarfile.TarInfo(name)
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))

    def zipped(file):
        with zipfile.ZipFile(file, "w") as archive:
            for name, data in members.items():
                archive.writestr(name, data)
    return [saved(lambda file: tar(file, "w"))[:3584], saved(lambda file: tar(file, "w:gz")),
            saved(zipped)]


def tables():
    rows = "".join(f"{n * 1e-9:.4e},{value:.3f},{-value:.3f}\n" for n, value in enumerate(VALUES))
    texts = ["Time (s),I,Q\n" + rows, "x-axis,CH1,CH2\nsecond,Volt,Volt\n" + rows,
             "fs;998,4 MHz\n" + rows.replace(",", ";").replace(".", ","),
             "X,CH1,Start,Increment,\nSequence,Volt,0,1e-9\n"
             + "".join(f"{n},{n % 3},\r\n" for n in range(12)),
             '"Sample Interval",1e-9,s,0,1\n' + ",,,1e-9,0.5\n", "# t\n(1+2j)\n(3-1e-3j)\n",
             "Waveform Type,IQ\nSample Interval,1e-9\nRecord Length,48\nTIME,A,B\n" + rows,
             "Format;polar\nNumberOfChannels;2\nCh1_Clock[Hz];1,5E+009\nCh1_Samples;1\n"
             "A_I;A_Q;B_I;B_Q\n1,5;2;3;4\n;;1.000,5;6\n"]
    return [text.encode() for text in texts] + [texts[0].encode("utf-16")]


IQ_TAR_XML = b"""<RS_IQ_TAR_FileFormat><Samples>12</Samples><Clock unit="Hz">1e9</Clock>
<Format>complex</Format><DataType>int16</DataType><ScalingFactor>0.5</ScalingFactor>
<NumberOfChannels>2</NumberOfChannels><DataFilename>a.bin</DataFilename><UserData><RohdeSchwarz>
<A><CenterFrequency>6e9</CenterFrequency><ChannelNames><ChannelName>a</ChannelName></ChannelNames>
</A></RohdeSchwarz></UserData></RS_IQ_TAR_FileFormat>"""


def file_meta_segment(seconds, item_type=5, rate_hz=1e9):
    """A header of GNU Radio's File Meta Sink, as PMT serialises it, and 16 bytes of samples."""
    def entry(key, form, *values):
        return b"\x09\x07\x02\0" + bytes([len(key)]) + key + struct.pack(">B" + form, *values)
    extras = entry(b"rx_freq", "d", 4, 6e9) + b"\6"
    return b"".join([entry(b"strt", "Q", 11, 149 + len(extras)), entry(b"bytes", "Q", 11, 16),
                     entry(b"rx_time", "IBQBd", 12, 2, 11, seconds, 4, 0.5), entry(b"cplx", "", 0),
                     entry(b"type", "i", 3, item_type), entry(b"size", "i", 3, 8),
                     entry(b"rx_rate", "d", 4, rate_hz), entry(b"version", "i", 3, 0), b"\6",
                     extras, bytes(range(16))])


def packets():
    """By link type, in the order of the harness."""
    zep = b"EX\x02\x01" + bytes(27) + bytes([len(FRAME)]) + FRAME
    udp = b"\x08\x00\x45" + bytes(8) + b"\x11" + bytes(18) + zep
    return {195: FRAME, 1: bytes(12) + b"\x81\x00\0\0" + udp, 113: bytes(14) + udp,
            147: bytes(10), 215: bytes(6) + FRAME, 230: FRAME, 276: b"\x80\x9a" + bytes(18) + FRAME,
            283: struct.pack("<HHHHIHHI", 0, 20, 0, 1, 1, 2, 4, 6810000) + FRAME}


def captures():
    def block(kind, body):
        body += bytes(-len(body) % 4)
        return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)
    old = [struct.pack("<IHH8xII4I", 0xa1b2c3d4, 2, 4, 65535, link, 1, 2, len(data), len(data))
           + data for link, data in packets().items()]
    new = (block(0x0a0d0d0a, struct.pack("<IIq", 0x1a2b3c4d, 1, -1))
           + block(1, struct.pack("<II", 195, 0))
           + block(6, struct.pack("<5I", 0, 1, 2, len(FRAME), len(FRAME)) + FRAME))
    return [*old, new, gzip.compress(new, mtime=0)]


def ranging_exchanges():
    def exchange(bodies):
        frames = [b"\x41\x88\x00\xca\xde" + (b"\2\0\1\0", b"\1\0\2\0")[n % 2] + body
                  for n, body in enumerate(bodies)]
        return b"".join(bytes([len(frame)]) + b"\0\0\x10" + frame for frame in frames)
    return [exchange([b"\x21", b"\x10\x02\0\0", b"\x29" + bytes(range(15))]),
            *(exchange([bytes([0x3f, 0x50 | method << 2 | kind, 1, 0, 1, 9, *range(15)])
                        for kind in range(4)]) for method in range(3))]


def whole_rounds():
    """Three blocks of each session, keyed or not, with its frames intact or sealed again."""
    return [bytes([session, has_keys]) + b"".join(
        bytes([block, slot, 1, damage]) + b"\0" * (damage == 1 and slot in with_data)
        for block in range(3) for slot in range(slots))
        for session, (slots, with_data) in enumerate([(6, (0, 4, 5)), (6, (0, 5)),
                                                      (8, (0, 5, 6, 7))])
        for has_keys, damage in ((0, 2), (1, 1))]


def seeds():
    """A recording's first byte is the user's hints: 0 none, 1 a rate, 7 a rate and I,Q."""
    arrays = [VALUES + 1j, VALUES.astype(">f4").reshape(-1, 2), VALUES.astype("i2"),
              np.asfortranarray(VALUES.reshape(-1, 3))]
    waves = [saved(lambda file: scipy.io.wavfile.write(file, 998_400_000, array)) for array in
             (VALUES.astype("f4"), VALUES.astype("i2").reshape(-1, 2))]
    waves.append(b"RF64\xff\xff\xff\xffWAVEds64" + struct.pack("<IQQQI", 28, 0, 64, 0, 0)
                 + waves[1][12:])
    variables = [{"x": VALUES + 1j, "fs": 1e9}, {"a": {"Data": VALUES, "XInc": 1e-9}, "b": "text"}]
    chance = random.Random(1)
    choices = [b"\0", *(chance.randbytes(size) for size in range(2, 90, 8))]
    texts = {
        "numbers": ["998.4 MS/s", "0x1p3", "1700000000.123456789 ", "5 us", "0x41:88 ca", "1-2j"],
        "options": ["phy=hprf\nphr=dynamic\npsr-by-rate=1.95:ldpc=200,7.8=48\nrate=7.8",
                    "sp=2\nsts-gap=1,2,3,4\nsts-step=5\npulse=0.2,1,0.3-0.1j\npulse-rate=1G",
                    "channels=9\ncentre=7987.2 MHz\nnb-allowed=0-3,60\nmax-ppm=20",
                    "profile=dw1000", "fira-session=1\nfira-vupper64=0102030405060708\nsp=3",
                    "phy=mms\nmmrs=stand-in\nrsf=2\nrif=1\nstart-hint=1m\nppm-hint=3",
                    "phy=dsuwb\nspread=3\npiconet=7\noffset=0", "phy=ook\npac-channel=2",
                    "phy=mbok\nbok=8\nband=high", "phy=oqpsk\ncarrier=5.8e9",
                    "antennas=0,0;0.018,0\nantenna-phases=0,1\nantenna-delays=0,1e-9\n"
                    "antenna-gains=0,-2", "field-levels=sync=-3,data:2\nchain-response=0.1,1,0.2"],
        "channel_options": [
            "ep-n0=9\nwifi=20\nwifi-width=80\nwifi-duty=0.5\nwifi-start=0\nwifi-stop=1\ntone=3",
            "ep-n0=9\nimpulses=9\nimpulse-rate=1e6\nhopper=3\nchirp=5\nchirp-length=1e-6\nbits=8",
            "other-senders=code=10,level=-3,duty=0.5,octets=9,start=0:1e-6;phy:ook ppm:3",
            "antennas=0,0;0.018,0\nazimuth=30\nangle-spread=5\nmultipath=cm1\nfield-levels=sfd=1",
            "phase-noise=-90\npull=1\ndrift=1e6\nripple=1\niq-gain=1\nclip=3\nppm=20\ncfo=1e3",
            "impulse-response=1,0.5j,0,1\nresponse-taps=2\nresponse-rate=1e9",
            "environment=office\nep-n0=9\ndc=3\ndc-wander=1e3"],
        "session_options": [
            "fira-session=1\nfira-vupper64=0102030405060708\nresponders=0002,0003\nfira-rframe=1",
            f"fira-session=1\nfira-key={'1' * 32}\nfira-rotation=2\nfira-hopping=true\n"
            "fira-skip=1\nfira-block=96\nfira-round-slots=8\nfira-slot=1000\nfira-round=1",
            f"fira-session=1\nfira-key={'1' * 64}\nfira-responder-keys=0002{'2' * 32}\n"
            "fira-dynamic=true",
            f"ccc-ursk={'1' * 64}\nccc-config=0100000012345678075bcd150201060600\nccc-hopping=7",
            "address=0005\nresponders=0002 0003\nreply=5 ms\nperiod=1\nmethod=ss",
            "messages=fira\nfira-session=1\nfira-vupper64=0102030405060708", "messages=dw1000"],
        "profile": ['{"format": 1, "about": "x", /* y */ "code": 10, "ranging": true, "sfd": "0"}',
                    '{"TX_delay": 2e-9, // x\n"antennas": "0,0;1,0", "about": "\\""}', "{}"],
        "pulse": ["\0Q;I\n0,1;1\n1;0\n", "\0# x\n0.2\n(1+2j)\n", "\1abcdefgh", "\x020.2, 1, 2j"],
        "chips": ["+-" * 64, "title\n[" + "1, −1, 0, " * 8 + "] # x"],
        "sts_keys": ["iv,key\n" + "0f" * 16 + "," + "a1" * 16 + "\n", "0x" + "12" * 16 + " # x"],
        "timestamp_log": ["poll_tx,poll_rx,resp_tx,resp_rx,final_tx,final_rx,anchor\n"
                          "0,500,100500,101000,201000,201500,12.0\n",
                          "Ra;Db;Ra\ns;s;s\n1.304.264;1 300 000,5;1.304\n",
                          "Ra [us];Db [us];ppm;time\n1000,1;1000;2;0,5\n",
                          "time psdu fcs_ok\n" + "".join(
                              f"{n}e-3 418800cade{body} 1\n" for n, body in enumerate(
                                  ["0200010021", "0100020010020000", "0200010029" + "01" * 15]))],
        "frame_table": ["time,psdu\n0.5,492b0100\n0.502,\n", "label " + "49" * 30 + "\n"],
        "places": ["0,0;0.018,0,1", "anchor;x [cm];y_m;heading\nA;1,5;2;90\nB;3;4;0\n",
                   "1 2\n3 4\n"],
        "location_log": ["\0range0,range1,range2,range3,range4\n5,5.1,5,5.4,3\n",
                         "\1t,anchor_a,anchor_b,b_minus_a_m\n" + "".join(
                             f"0.1,0,{n},0.{n}\n" for n in range(1, 5)),
                         '\0{"anchor": 1, "distance_m": 4, "azimuth_deg": -40, "nlos": true}\n'],
        "device_options": ["air=a\npeers=2\nmodel=x410\ntime=17.5\nmultipath=cm1\nseed=3\nlate=2",
                           "master_clock_rate=500M\nbeacon=1 ms\noverflow=1\ndelay=4n\nppm=-3",
                           "environment=office\nwifi_duty=0.2\npull=3\nother_senders=code:10",
                           "model=x440\nfpga=X4_1600\nuhd=4.10\nantennas=0:0;0.02:0:1\nmemory=1M\n"
                           "clock_source=external\ntime_source=external\nloopback=30\nlink=10"]}
    return {
        "sigmf": [b"\0" + META, b"\x05" + META.replace(b'channels": 1', b'channels": 2')],
        "archive": [b"\0" + each for each in archives()],
        "raw": [b"\1" + VALUES.astype("f4").tobytes() * 16],
        "npy": [hints + saved(lambda file: np.save(file, array))
                for array in arrays for hints in (b"\1", b"\7")],
        "wav": [b"\0" + each for each in waves],
        "csv": [hints + each for each in tables() for hints in (b"\0", b"\7")],
        "mat": [b"\1" + saved(lambda file: scipy.io.savemat(file, each, do_compression=packed))
                for each in variables for packed in (False, True)],
        "wv": [b"\0{TYPE:SMU-WV}{CLOCK:1e9}{MWV_SEGMENT_CLOCK:1e9,1e9}{EMPTYTAG-3:#  }"
               b"{WAVEFORM-9:#12345678}{SAMPLES:2}"],
        "iq_tar": [b"\4" + IQ_TAR_XML,
                   b"\4" + IQ_TAR_XML.replace(b"complex", b"polar").replace(b"int16", b"float32")
                   .replace(b">12<", b">6<")],
        "file_meta": [b"\0" + file_meta_segment(0) + file_meta_segment(1),
                      b"\1" + file_meta_segment(5) + file_meta_segment(5, rate_hz=2e9),
                      b"\4" + file_meta_segment(0, item_type=1)],
        "capture": captures(),
        "link_layers": [bytes([n, 0]) + data for n, data in enumerate(packets().values())],
        "old_file": [b"\1" + META, b"\2" + file_meta_segment(0), b"\3<svg>", b"\0" + captures()[-2],
                     b'\0{"tx-delay": 1e-9}', b'\0[{"sender": 1}]', b"\0{TYPE:SMU-WV}"],
        "mac_headers": [FRAME, bytes.fromhex("01ee07cade") + bytes(20)],
        "dsuwb_elements": [bytes([0, kind, size]) + bytes(size) for kind in range(16)
                           for size in (7, 13)] + [b"\1\x12\0\x0c\0\1" + bytes(11)],
        "ranging_messages": ranging_exchanges(),
        "round_messages": [bytes.fromhex(each) for each in (
            "0b90ff185a0301000003000000", "0990ff185a050109000000",
            "0f90ff185a04040100000002000100000000", "0b90ff185a0301000003020000",
            "492b0200261300ff185a" + "08" * 16 + "003f" + "00" * 8,
            "492b0200160000000000000000aa050069df04010d803f" + "00" * 21,
            "00" * 17 + "01" + "00" * 7)],
        "rounds": whole_rounds() + choices,
        **{name: [text.encode() for text in each] for name, each in texts.items()},
        **{name: choices for name in ("mat_variables", "packing", "scan", "cca", "rx_bpm",
                                      "rx_energy", "rx_hprf", "rx_ook", "rx_mms", "rx_oqpsk",
                                      "rx_dsuwb", "rx_mbok")}}


if __name__ == "__main__":
    for target, inputs in seeds().items():
        folder = Path(sys.argv[1], target)
        folder.mkdir(parents=True, exist_ok=True)
        for number, data in enumerate(inputs):
            (folder / f"seed-{number}").write_bytes(data)
