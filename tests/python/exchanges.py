"""What the tests of ranging share."""
from support import command, json_lines, simulated, started

KEY = "00112233445566778899aabbccddeeff"
MMS = ("--phy", "mms", "--code", 27, "--rsf", 2, "--rif", 2)


def ranges(*words):
    return json_lines(command("range", *words, "--json").stdout)


def distances(found):
    return [each["distance_m"] for each in found]


def over_radios(words, responder_words=(), library="soapy", count=3, **arguments):
    """The initiator's ranges, with a responder 20 m away in another process."""
    arguments.setdefault("peers", 2)
    responder = started("range", "--role", "responder", *words, *responder_words, "--radio",
                        simulated(library, ppm=-20, distance=20, time=7, **arguments))
    try:
        return ranges(*words, "--count", count, "--radio", simulated(library, ppm=20, **arguments))
    finally:
        responder.terminate()
        responder.communicate(timeout=100)


def record_exchanges(words, count, *listener_words, duration_s=0.03, **beside):
    """A third radio writes air.sigmf-meta. Gives the initiator's ranges."""
    listener = started("rx", "--radio", simulated(peers=3, serial="third", **beside), "--record",
                       "air.sigmf-meta", "--around-frames", "--duration", duration_s,
                       *listener_words)
    try:
        found = over_radios(words, count=count, peers=3)
        listener.communicate(timeout=100)
    finally:
        listener.kill()
    return found
