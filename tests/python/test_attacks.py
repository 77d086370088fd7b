"""Nobody without the key can make a trusted time of arrival early. bench/attacks.py runs long."""
import json
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import uwbphy

from exchanges import KEY
from support import PAYLOAD, RATE_HZ, ROOT, command

sys.path.append(str(ROOT / "bench"))
attacks = __import__("attacks")


@pytest.mark.parametrize("case", attacks.CASES[:3], ids=lambda case: case.name)
def test_no_attack_gains_30_cm(case):
    gains_cm = np.array([attacks.shortening_cm(case, power_db, seed)
                         for seed, power_db in enumerate([-6, 6, 18, 30, 0] * 16)])
    accepted = gains_cm[~np.isnan(gains_cm)]
    assert len(accepted) > 3 and accepted.max() < 30


def test_precursors_give_a_pulse_away_so_secure_ranging_sends_none():
    gains_cm = [attacks.shortening_cm(attacks.CASES[3], 0, seed) for seed in range(10)]
    assert np.nanmax(gains_cm) > 50

    def precursor(name, *words):
        command("range", "--sp", 1, "--ep-n0", 30, "--count", 2, "--calibrate", 10, name, *words)
        taps = np.abs([complex(tap) for tap in
                       json.loads(Path(name).read_text())["chain-response"].split(",")])
        return taps[:np.argmax(taps) - 2].max()

    assert precursor("secret.json", "--sts-key", KEY) < 0.03 < precursor("public.json")


@pytest.mark.parametrize("options", [{"sp": 1}, {"phy": "mms", "rsf": 1, "rif": 1}], ids=str)
def test_a_path_that_only_noise_puts_into_the_sts_is_not_trusted(options):
    """An early preamble, and so much noise after it that the two first paths seem to agree."""
    sent = np.concatenate([np.zeros(2000), uwbphy.transmit(PAYLOAD, sts_key=KEY, **options)])
    honest, = uwbphy.receive(sent, sts_key=KEY, **options)
    (_, start_s, end_s), = [each for each in honest.fields() if each[0][:3] in ("STS", "RIF")]
    start, end = round(start_s * RATE_HZ), round(end_s * RATE_HZ)
    gains_cm = []
    for seed in range(20):
        forged = sent.copy()
        forged[:start - 50] += 0.3 * sent[2:start - 48]
        forged[start:end] += (1 + seed / 10) * np.abs(sent).max() * np.random.default_rng(
            seed).standard_normal(2 * (end - start)).view(complex)
        gains_cm += [(honest.rmarker_s - frame.rmarker_s) * 3e10 for frame in uwbphy.receive(
            uwbphy.apply_channel(forged, ep_n0=15, seed=seed, **options), sts_key=KEY, **options)
            if frame.sts_ok]
    assert len(gains_cm) > 5 and max(gains_cm) < 30
