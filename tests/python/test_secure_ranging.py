"""`trusted`, on samples. tests/ranging/security_test.cc attacks the messages a thousand times."""
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy

from exchanges import KEY, MMS, distances, over_radios, ranges, record_exchanges
from support import RATE_HZ, command, json_lines, reports, simulated, tshark

SECURE = ("--sp", 1, "--sts-key", KEY)
DEFAULT_IV = "362eeb34c44fa8fbd37ec3ca1f9a3de4"


def verdicts(found):
    """Each range's `trusted`, or else the cause."""
    assert all(each["trusted"] is (each["untrusted_because"] is None) for each in found)
    return [each["untrusted_because"] or True for each in found]


def captured(path):
    """The payloads, without their FCS."""
    sent = command("tx", "--pcap", path, "--json", "-o", "sent.ci8", "--sample-rate", RATE_HZ)
    return [bytes.fromhex(frame["psdu"])[:-2] for frame in json_lines(sent.stdout)]


def overheard(payloads, sent_with=KEY, **options):
    sender = uwbphy.StreamTransmitter(sp=1, sts_key=sent_with)
    samples = np.concatenate([np.zeros(9000, "c8"), *map(sender.send, payloads)])
    uwbphy.write_recording("made.sigmf-meta", uwbphy.apply_channel(samples, ep_n0=15), RATE_HZ)
    return uwbphy.read_ranges("made.sigmf-meta", sp=1, **options)


@pytest.mark.parametrize("words", [
    ("--sp", 1), ("--sp", 2), ("--sp", 1, "--method", "ss"), ("--profile", "hprf-6"),
    ("--sp", 1, "--sts-advance", "--distance", "10,10"), MMS])
def test_a_secret_key_alone_gives_trusted_ranges_from_the_first_on(words):
    found = ranges(*words, "--sts-key", KEY, "--count", 2)
    assert set(verdicts(found)) == {True}
    assert distances(found) == pytest.approx([10] * len(found), abs=0.03)


def test_a_list_of_keys_serves_too():
    Path("keys.txt").write_text(f"{KEY}\n{KEY[::-1]}\n")
    assert verdicts(ranges("--sp", 1, "--sts-keys", "keys.txt", "--count", 2)) == [True] * 2


@pytest.mark.parametrize("words, cause", [
    (("--sp", 1), "public"), (MMS, "public"),
    (("--sp", 1, "--sts-advance", "--sts-iv", KEY), "public"),
    (("--sp", 1, "--sts-key", "00" * 16), "public"),
    (("--sp", 1, "--sts-key", "14148674D1D336AAF86050A814EB220F"), "public"),
    (("--sp", 1, "--fira-session", 7, "--fira-vupper64", KEY[:16]), "public"),
    ((*SECURE, "--sts-advance", "--messages", "dw1000"), "not authenticated")])
def test_what_is_not_secure_is_not_trusted_and_says_why(words, cause):
    found = ranges(*words, "--count", 2)
    assert distances(found) == pytest.approx([10] * 2, abs=0.03)
    assert all(cause in verdict for verdict in verdicts(found))


def test_the_table_gives_the_cause():
    text = command("range", "--sp", 1, "--count", 2).stdout
    assert "2 ranges not trusted: the STS key is public; give a secret --sts-key." in text


@pytest.mark.parametrize("words", [("--sp", 1), MMS])
def test_a_range_is_not_trusted_with_another_key(words):
    found = over_radios((*words, "--sts-key", KEY), ["--sts-key", KEY[::-1]], count=2)
    assert distances(found) == pytest.approx([20] * 2, abs=0.02)
    assert all("keys differ" in verdict for verdict in verdicts(found))


def test_a_listener_trusts_a_recording_only_with_the_key():
    assert verdicts(record_exchanges(SECURE, 1, "--sp", 1, duration_s=0.01)) == [True]
    assert [frame["sts_ok"] for frame in reports("air.sigmf-meta", *SECURE)] == [True] * 4
    for key, cause in ((), "public"), (("--sts-key", "5a" * 16), "MIC"):
        found = ranges("air.sigmf-meta", "--sp", 1, *key)
        assert cause in verdicts(found)[0] and distances(found) == pytest.approx([20], abs=0.01)
    assert verdicts(ranges("air.sigmf-meta", *SECURE)) == [True]
    command("range", "air.sigmf-meta", "--sp", 1, "--sts-key", "5a" * 16, "--check", 20, status=1)


def test_a_listener_trusts_no_repeat_no_change_and_no_foreign_sts():
    command("range", *SECURE, "--count", 2, "--pcap", "a.pcapng")
    sent = captured("a.pcapng")
    assert verdicts(overheard(sent * 2, sts_key=KEY)) == \
        [True, True] + ["the same exchange was heard before"] * 2
    assert verdicts(overheard(sent, "5a" * 16, sts_key=KEY)) == ["an STS is not valid"] * 2

    final = uwbphy.RangingMessage.parse(sent[2])
    final.stamps = [final.stamps[0], final.stamps[1] - 2000, final.stamps[2]]
    changed = overheard([*sent[:2], final.build(), *sent[3:]], sts_key=KEY)
    assert changed[0]["distance_m"] < 9 and "MIC" in verdicts(changed)[0]
    assert changed[1]["trusted"]


def test_a_table_of_frames_keeps_a_failed_sts():
    command("range", *SECURE, "--count", 1, "--pcap", "a.pcapng")
    for sts_ok, verdict in ("true", True), ("false", "an STS is not valid"):
        rows = (f"{frame.hex()},{sts_ok}\n" for frame in captured("a.pcapng"))
        Path("frames.csv").write_text("psdu,sts_ok\n" + "".join(rows))
        assert verdicts(uwbphy.read_ranges("frames.csv", sts_key=KEY)) == [verdict]


def test_a_listener_takes_the_reports_of_mms_in_either_order():
    command("range", *MMS, "--count", 1, "--pcap", "a.pcapng")
    frames = [frame.hex() for frame in captured("a.pcapng")]
    found = []
    for order in frames, [*frames[:-2], frames[-1], frames[-2]]:
        Path("frames.csv").write_text("\n".join(["psdu", *order]))
        found += [(each["initiator"], each["distance_m"])
                  for each in uwbphy.read_ranges("frames.csv")]
    assert found[0] == found[1] and found[0][1] == pytest.approx(10, abs=1)


def test_a_key_without_an_sts_earns_a_warning():
    assert "--sp 1" in command("range", "--sts-key", KEY, "--count", 1).stderr


def test_the_fixed_sts_of_the_key_does_not_pass_on_a_secured_message():
    command("range", *SECURE, "--count", 1, "--pcap", "a.pcapng")
    poll = captured("a.pcapng")[0]
    own, fixed = (uwbphy.transmit(payload, sp=1, sts_key=KEY)
                  for payload in (poll, bytes(len(poll))))
    frame, = uwbphy.receive(own, sp=1, sts_key=KEY)
    sts_end = round(dict((name, end) for name, _, end in frame.fields())["STS"] * RATE_HZ)
    spliced, = uwbphy.receive(np.concatenate([fixed[:sts_end], own[sts_end:]]), sp=1, sts_key=KEY)
    assert (frame.sts_ok, spliced.sts_ok, spliced.psdu) == (True, False, frame.psdu)


def test_messages_without_a_mic_give_their_distance_untrusted():
    command("range", "--count", 1, "--pcap", "a.pcapng")
    vouching = [payload[:13] + b"\1" + payload[14:] for payload in captured("a.pcapng")]
    found = overheard(vouching, sts_key=KEY)
    assert distances(found) == pytest.approx([10], abs=0.01)
    assert verdicts(found) == ["its messages are not authenticated"]


def derived(key, label, context):
    """As docs/ranging.md gives it, with OpenSSL's own program."""
    return subprocess.run(
        ["openssl", "mac", "-cipher", "AES-128-CBC", "-macopt", f"hexkey:{key}", "CMAC"],
        input=b"\0\0\0\1" + label + context + b"\0\0\0\x80", capture_output=True,
        check=True).stdout.decode().strip()


def test_the_manuals_derivation_gives_the_sts_and_a_mic_that_wireshark_accepts(tmp_path):
    command("range", "--radio", simulated(peers=1), *SECURE, "--count", 1, "--address",
            "0102030405060708", "--responders", "1112131415161718", "--pcap", "a.pcapng")
    poll, = captured("a.pcapng")
    header, key_source = poll[:35], poll[26:34]
    master = derived(KEY, b"UwbphyMK", bytes.fromhex(DEFAULT_IV))
    sts_alone = uwbphy.chips(sp=3, sts_key=derived(master, b"FrameSTS", header), sts_iv="00" * 16)
    assert np.array_equal(uwbphy.chips(poll, sp=1, sts_key=KEY)[:len(sts_alone)], sts_alone)

    def key_numbers(key):
        folder = tmp_path / ".config/wireshark"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "ieee802154_keys").write_text(f'"{key}","85","No hash"\n')
        return tshark(tmp_path / "a.pcapng", "wpan.aux_sec.sec_level", "wpan.key_number")

    assert key_numbers(derived(master, b"FrameMIC", key_source)) == [["0x02", "0"]]
    assert key_numbers(KEY) == [["0x02", ""]]
