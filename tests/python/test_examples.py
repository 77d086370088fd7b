"""The installed examples, and the blocks as GRC sees them."""
import itertools
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from gnuradio import uwbphy

from support import RATE_HZ, command, heard, simulated_arguments, tshark

SHARE = Path(shutil.which("uwbphy")).parents[1] / "share/gnuradio"
EXAMPLES = SHARE / "examples/uwbphy"
TEN_GOOD = [[str(n), "1"] for n in range(10)]


@pytest.fixture(autouse=True)
def empty_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))


def python(*words):
    return subprocess.run([sys.executable, *words], check=True, timeout=120, text=True,
                          stdout=subprocess.PIPE).stdout


def compiled(name):
    subprocess.run(["grcc", "-o", ".", EXAMPLES / f"{name}.grc"], check=True, timeout=120)
    assert Path(f"uwb_{name}.py").exists()
    return f"uwb_{name}.py"


def test_every_flowgraph_is_tested_here():
    source = Path(__file__).read_text()
    assert [path.name for path in EXAMPLES.glob("*.grc") if f'"{path.stem}"' not in source] == []


@pytest.mark.parametrize("name", ["loopback", "stages_bpm", "stages_hprf", "stages_ook",
                                  "uhd_receive", "soapy_receive"])
def test_a_flowgraph_decodes_ten_frames(name, tmp_path):
    python(compiled(name))
    assert tshark(tmp_path / f"{name}.pcapng", "wpan.seq_no", "wpan.fcs_ok") == TEN_GOOD


@pytest.mark.parametrize("name", ["loopback_blocks", "stages", "uhd_receive", "soapy_receive"])
def test_a_script_decodes_ten_frames(name):
    assert python(EXAMPLES / f"{name}.py").count("(fcs_ok . #t)") == 10


@pytest.mark.parametrize("as_flowgraph", [True, False])
def test_a_file_reaches_wireshark(as_flowgraph, tmp_path):
    command("tx", "--hex", *(f"4188{n:02x}cade01000200" for n in range(10)), "-o", "frames.cf32",
            "--sample-rate", RATE_HZ)
    python(compiled("file_to_wireshark") if as_flowgraph else EXAMPLES / "file_to_wireshark.py")
    assert tshark(tmp_path / "frames.pcapng", "wpan.seq_no", "wpan.fcs_ok") == TEN_GOOD


@pytest.mark.parametrize("name", ["uhd_transmit", "soapy_transmit"])
@pytest.mark.parametrize("as_flowgraph", [True, False])
def test_ten_frames_are_heard_from_an_example(name, as_flowgraph):
    device = simulated_arguments(name.split("_")[0], peers=2)
    words = [compiled(name), "--device"] if as_flowgraph else [EXAMPLES / f"{name}.py"]
    frames, _ = heard(lambda: python(*words, device), "--count", 10)
    assert [frame["fcs_ok"] for frame in frames] == [True] * 10


@pytest.mark.parametrize("name, as_flowgraph", [("ranging", True), ("ranging_mms", True),
                                                ("ranging", False)])
def test_an_example_measures_ten_ranges(name, as_flowgraph):
    output = python(compiled(name) if as_flowgraph else EXAMPLES / f"{name}.py")
    assert list(map(float, re.findall(r"distance_m \. ([\d.]+)", output))) == \
        pytest.approx([12.5] * 10, abs=0.06)
    assert output.count("(trusted . #t)") == 10


@pytest.mark.parametrize("name, also", [("stages_dsuwb", "(bok . 4)"),
                                        ("piconets_mbok", "(cause . preamble)")])
def test_a_gigabit_flowgraph_prints_ten_frames(name, also):
    output = python(compiled(name))
    assert output.count("(fcs_ok . #t)") == 10 and also in output


def test_the_monitor_compiles():
    assert "uwbphy.frame_monitor(" in Path(compiled("monitor")).read_text()


def grc_block(name):
    return yaml.safe_load((SHARE / f"grc/blocks/uwbphy_{name}.block.yml").read_text())


def evaluate(expression, block, **given):
    """As GRC does, where a drop-down's value is its text."""
    values = {}
    for field in block["parameters"]:
        value = given.get(field["id"], field.get("default", ""))
        is_text = field["dtype"] in ("enum", "string", "file_save", "gui_hint")
        values[field["id"]] = value if is_text else eval(value)
    return eval(expression[2:-1].strip(), values)


def test_grc_has_every_block_and_its_call_works_as_it_stands():
    assert sorted(path.name for path in (SHARE / "grc/blocks").glob("uwbphy_*")) == \
        sorted(f"uwbphy_{name}.block.yml" for name in uwbphy.BLOCKS)
    for name in set(uwbphy.BLOCKS) - {"frame_monitor", "burst_sink", "initiator", "responder"}:
        block = grc_block(name)
        assert all(evaluate(check, block) for check in block["asserts"]), name
        calls = [block["templates"]["make"], *("made." + callback for callback in
                                               block["templates"]["callbacks"] if "ep_n0" not in
                                               callback)]
        script = "made = " + "\n".join(calls)
        for field in block["parameters"]:
            value = field.get("default") or field.get("options", [""])[0]
            is_text = field["dtype"] in ("string", "file_save")
            script = script.replace(f"${{{field['id']}}}", repr(value) if is_text else value)
        exec(script, {"uwbphy": uwbphy})


def test_grcs_checks_refuse_just_what_the_transmitter_does():
    block = grc_block("transmitter")
    fields = {field["id"]: field["options"] for field in block["parameters"]
              if field["id"] in ("phy", "rate", "phr", "fec", "prf")}
    choices = list(itertools.product(*fields.values()))
    for values in random.Random(1).sample(choices, 1500):
        given = dict(zip(fields, values))
        try:
            uwbphy.chips(bytes(10), psr=16, **{name: eval(value) for name, value in given.items()})
            is_built = True
        except uwbphy.InputError:
            is_built = False
        assert all(evaluate(check, block, **given) for check in block["asserts"]) == is_built, given


@pytest.mark.parametrize("name, shown_with", [("fec", {"phy": "'hprf'"}), ("sts_iv", {"sp": "'1'"}),
                                              ("sts_length", {"profile": "fira"}),
                                              ("prf", {"prf": "'4'", "phy": "'hprf'"})])
def test_a_field_hides_where_it_does_not_apply(name, shown_with):
    block = grc_block("receiver")
    hide = next(field["hide"] for field in block["parameters"] if field["id"] == name)
    assert evaluate(hide, block, **({"phy": "'hprf'"} if name == "prf" else {})) == "all"
    assert evaluate(hide, block, **shown_with) != "all"
