"""The project's own rules, and what it installs."""
import re
import subprocess
import sys

from support import ROOT

LAYERS = ["core", "kernels", "coding", "dsp", "sync", "channel", "mac", "phy", "rx", "tx",
          "ranging", "conformance", "io", "stages", "jobs", "radio", "blocks"]
PUBLIC = ROOT / "include/gnuradio/uwbphy"


def layer_of(relative):
    """The public headers at the top are the blocks'. One in engine/, where the manual shows it, is
    of the layer that implements it."""
    if relative.startswith("engine/"):
        source, = (ROOT / "lib").glob(f"*/{relative.removeprefix('engine/')[:-2]}.cc")
        return source.parent.name
    return relative.split("/")[0] if "/" in relative else "blocks"


def includes():
    """Each source's path within its tree, and each thing that it includes."""
    for tree in (ROOT / "lib", PUBLIC):
        for path in [*tree.rglob("*.h"), *tree.rglob("*.cc")]:
            for name in re.findall(r'^#include ([<"].*)[>"]', path.read_text(), re.MULTILINE):
                yield str(path.relative_to(tree)), name.replace("<gnuradio/uwbphy/", '"')


def test_a_folder_uses_only_those_before_it():
    own = [(source, name[1:]) for source, name in includes() if name[0] == '"']
    assert len(own) > 100
    assert [(source, name) for source, name in own
            if LAYERS.index(layer_of(name)) > LAYERS.index(layer_of(source))] == []


def test_only_the_blocks_use_gnu_radio():
    """The unpacker is a program of its own, and reads PMTs."""
    assert {layer_of(source) for source, name in includes()
            if name.startswith(("<gnuradio/", "<pmt/"))
            and source != "io/unpack/file_meta.cc"} == {"blocks"}


def test_only_the_registry_knows_a_family():
    assert {source for source, name in includes()
            if re.match(r'"phy/\w+/', name) and not re.match(r"phy/\w+/", source)} == \
        {"phy/registry.cc"}


def test_the_generated_files_are_up_to_date():
    stale = subprocess.check_output([sys.executable, ROOT / "tools/generate.py", "--check"])
    assert stale == b"", "run: tools/with python3 tools/generate.py"


def test_the_python_example_runs():
    output = subprocess.check_output([sys.executable, ROOT / "examples/loopback.py"], text=True)
    assert output.startswith("b'Hello, UWB' True")
