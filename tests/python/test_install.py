"""Configuring, installing and importing, as strangers do it. Nothing of ours is compiled here."""
import ast
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from gnuradio import gr, uwbphy

from support import RATE_HZ, ROOT, command, json_lines, simulated

PREFIX = Path(shutil.which("uwbphy")).parents[1]
PACKAGE = Path(uwbphy.__file__).parent
GNU_RADIO_PREFIX = gr.prefix().rstrip("/")
RECIPE = yaml.safe_load((ROOT / "packaging/conda/recipe.yaml").read_text())
BARE = {"PATH": "/usr/bin:/bin"}
NEEDS = "gr-uwbphy needs GNU Radio 3.10.x with its development files, and found"
needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")


def run(*words, status=0, env=BARE):
    result = subprocess.run(list(map(str, words)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            text=True, env=env, timeout=600)
    assert result.returncode == status, result.stdout
    return result.stdout


def git(*words):
    return run("git", *words, env=os.environ)


def configure(source, build, *flags, status=0):
    """What CMake says, unwrapped."""
    return " ".join(run("cmake", "-S", source, "-B", build, "-G", "Ninja", *flags,
                        status=status).split())


def compile_commands(build):
    return json.loads(Path(build, "compile_commands.json").read_text())


def compiled_sources(build):
    """A unit that CMake has written only includes the sources that it joins."""
    files = [Path(entry["file"]) for entry in compile_commands(build)]
    units = [file for file in files if file.parent.name == "Unity"]
    joined = re.findall(r'#include "(.*)"', "".join(unit.read_text() for unit in units))
    return set(files) - set(units) | set(map(Path, joined))


def sources_in(folder):
    return {path for top in ("lib", "python") for path in Path(folder, top).resolve().rglob("*.cc")}


def fake_gnu_radio(folder, version):
    """One whose package must not be loaded."""
    package = Path(folder, "lib/cmake/gnuradio").resolve()
    package.mkdir(parents=True)
    (package / "GnuradioConfig.cmake").write_text('message(FATAL_ERROR "the fake was loaded")')
    (package / "GnuradioConfigVersion.cmake").write_text(
        f"set(PACKAGE_VERSION {version})\nset(PACKAGE_VERSION_COMPATIBLE TRUE)")
    return package


@pytest.fixture(scope="module")
def by_default(tmp_path_factory):
    """A build folder with no option given, and what configuring it said."""
    build = tmp_path_factory.mktemp("default")
    return build, configure(ROOT, build)


def test_by_default_it_goes_where_python_and_grc_look(by_default):
    build, said = by_default
    site = run(sys.executable, "-Ic", "import gnuradio; print(*gnuradio.__path__[:1])").strip()
    assert f"Installing into {GNU_RADIO_PREFIX}, " in said
    scripts = "".join(path.read_text() for path in build.rglob("cmake_install.cmake"))
    folders = set(re.findall(r'DESTINATION "(.*?)"',
                             scripts.replace("${CMAKE_INSTALL_PREFIX}", GNU_RADIO_PREFIX)))
    assert f"{site}/uwbphy" in folders
    assert folders & set(gr.prefs().get_string("grc", "global_blocks_path", "").split(":"))
    assert "PYTHONPATH" not in run("cmake", "--install", build, "--component", "variables")


def test_the_command_needs_no_variable():
    said = run(PREFIX / "bin/uwbphy", "--version", env={})
    assert said.startswith(f"uwbphy {uwbphy.__version__}")


def test_the_variables_printed_for_another_prefix_are_all_that_is_needed():
    configure(ROOT, "build", f"-DCMAKE_INSTALL_PREFIX={PREFIX}")
    printed = run("cmake", "--install", "build", "--component", "variables")
    variables = dict(re.findall(r"^ +(\w+)=(.*)", printed, re.MULTILINE))
    assert Path(variables["SOAPY_SDR_PLUGIN_PATH"], "libuwbsimSupport.so").exists()
    assert run(ROOT / "tools/check-install", PREFIX, env=BARE | variables).count("ok: ") == 4


def test_the_check_of_an_install_fails_for_an_empty_one(tmp_path):
    Path("bin").mkdir()
    Path("bin/uwbphy").write_text(f"#!{sys.executable}\n")
    Path("bin/uwbphy").chmod(0o755)
    assert run(ROOT / "tools/check-install", tmp_path, status=1).count("FAILED: ") == 4


def test_every_block_is_constructed():
    command("demo", "-o", "demo")
    [recording], [capture] = (map(str, Path("demo").glob(kind)) for kind in ("*-meta", "*.pcapng"))
    arguments = {"recording_source": [recording], "replay_source": [recording, RATE_HZ],
                 "pcap_source": [capture], "sigmf_sink": ["out.sigmf-meta", RATE_HZ],
                 "pcap_sink": ["out.pcapng"], "burst_sink": [simulated(), RATE_HZ],
                 "initiator": [simulated(serial="a")], "responder": [simulated(serial="b")]}
    script = f"""
import inspect
from gnuradio import gr, uwbphy
from PyQt5 import QtWidgets
application = QtWidgets.QApplication([])
for name in uwbphy.BLOCKS:
    make = getattr(uwbphy, name)
    signature = (make.__init__ if inspect.isclass(make) else make).__doc__ or ""
    rate = [2.8e9 if name.startswith(("dsuwb", "mbok", "cca", "piconet")) else {RATE_HZ}]
    block = make(*{arguments}.get(name, rate if "sample_rate" in signature else []))
    print("made", name, isinstance(block.to_basic_block(), gr.gr_python.basic_block))
    del block
"""
    said = run(sys.executable, "-c", script, env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})
    assert re.findall(r"made (\w+) True", said) == list(uwbphy.BLOCKS)


def assert_names_the_cause(said):
    python = f"Python {sys.version_info.major}.{sys.version_info.minor}"
    assert re.search(rf"built with GNU Radio {re.escape(gr.version())}, pybind11 [\d.]+ and \w+ "
                     rf"[\d.]+, for {python}\. Probably .* another pybind11 or compiler", said)


def test_blocks_that_cannot_see_gnu_radios_types_name_the_likely_cause():
    """Under another pybind11, GNU Radio's types are in a registry that ours does not know."""
    said = run(sys.executable, "-c", "import sys, types\n"
               "sys.modules['gnuradio.gr'] = types.ModuleType('gr')\n"
               "from gnuradio import uwbphy; uwbphy.receiver", status=1, env=os.environ)
    assert "unknown base type" in said.splitlines()[-1]
    assert_names_the_cause(said.splitlines()[-1])


@pytest.mark.parametrize("library, words", [("core", ["--version"]),
                                            ("radio", ["rx", "--radio", simulated()])])
def test_a_library_that_does_not_load_gets_one_line_with_the_likely_cause(library, words):
    shutil.copytree(PREFIX, "copy", symlinks=True, ignore=shutil.ignore_patterns(
        "share", "include", f"libgnuradio-uwbphy-{library}.so*"))
    line, = run("copy/bin/uwbphy", *words, status=1).splitlines()
    assert f"libgnuradio-uwbphy-{library}.so" in line
    assert_names_the_cause(line)


def test_a_missing_python_package_gets_one_line():
    Path("matplotlib.py").write_text("raise ModuleNotFoundError('No module named matplotlib')")
    result = command("per", "--ep-n0", 0, "--frames", 1, status=1,
                     env={**os.environ, "PYTHONPATH": "."})
    assert "Traceback" not in result.stderr and "matplotlib); install it" in result.stderr


def test_configuring_prints_the_version_and_place_of_gnu_radio(by_default):
    place = re.search(rf"Using GNU Radio {re.escape(gr.version())} in (\S+)\. ", by_default[1])[1]
    assert Path(place, "GnuradioConfig.cmake").exists()


@pytest.mark.parametrize("version", ["3.8.5.0", "3.9.8.0", "3.11.0.0", "4.0.0"])
def test_an_unsupported_gnu_radio_stops_it_with_one_message(version, tmp_path):
    package = fake_gnu_radio("other", version)
    said = configure(ROOT, "build", f"-DCMAKE_PREFIX_PATH={tmp_path}/other", status=1)
    assert f"{NEEDS} {version} in {package}. There is also {gr.version()} in " in said
    assert said.count("CMake Error") == 1


def test_no_gnu_radio_stops_it_with_one_message(tmp_path):
    said = configure(ROOT, "build", f"-DCMAKE_FIND_ROOT_PATH={tmp_path}",
                     "-DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY", status=1)
    assert f"{NEEDS} none." in said and said.count("CMake Error") == 1


def test_of_two_gnu_radios_the_chosen_one_gives_the_prefix(by_default, tmp_path):
    other = fake_gnu_radio("other", "3.10.99.0")
    Path("other/bin").mkdir()
    Path("other/bin/gnuradio-config-info").write_text(f"#!/bin/sh\necho {tmp_path}/other")
    Path("other/bin/gnuradio-config-info").chmod(0o755)
    real = re.search(r"Using GNU Radio \S+ in (\S+)\. ", by_default[1])[1]
    said = configure(ROOT, "build", f"-DCMAKE_PREFIX_PATH={tmp_path}/other",
                     f"-DGnuradio_DIR={real}")
    assert f"Using GNU Radio {gr.version()} in {real}. There is also 3.10.99.0 in {other};" in said
    assert f"Installing into {GNU_RADIO_PREFIX}, " in said


@needs_git
def test_the_release_archive_is_the_whole_tree_and_configures_every_source():
    git("-C", ROOT, "archive", "--prefix=release/", "-o", Path("release.tar").resolve(), "HEAD")
    run("tar", "xf", "release.tar")
    assert {str(path.relative_to("release")) for path in Path("release").rglob("*")
            if not path.is_dir()} == \
        set(git("-C", ROOT, "ls-tree", "-r", "--name-only", "HEAD").splitlines())
    configure("release", "build")
    assert compiled_sources("build") == sources_in("release")


@needs_git
def test_a_clone_with_crlf_and_an_edited_header_configures_and_its_scripts_start():
    git("clone", "-q", "-c", "core.autocrlf=true", ROOT.as_uri(), "the clone")
    assert b"\r\n" in Path("the clone/CMakeLists.txt").read_bytes()
    with open("the clone/include/gnuradio/uwbphy/receiver.h", "a") as header:
        header.write("// An edit.\n")
    configure("the clone", "build")
    assert compiled_sources("build") == sources_in("the clone")
    assert b"\r" not in Path("build/apps/uwbphy").read_bytes()
    assert run("the clone/tools/with", status=2).startswith("usage")
    stored = "tests/data/stored/per.csv"
    assert Path("the clone", stored).read_bytes() == (ROOT / stored).read_bytes()


@pytest.mark.parametrize("name", ["_core", "_radio"])
def test_the_type_stubs_name_nothing_that_the_bindings_lack(name):
    def missing(body, owner):
        for node in body:
            named = getattr(node, "name", None) or getattr(getattr(node, "target", None), "id", "_")
            if not named.startswith("_") and not hasattr(owner, named):
                yield named
            elif isinstance(node, ast.ClassDef) and not named.startswith("_"):
                yield from missing(node.body, getattr(owner, named))

    stub = ast.parse((PACKAGE / f"{name}.pyi").read_text()).body
    module = __import__(f"gnuradio.uwbphy.{name}", fromlist=["*"])
    assert len(stub) > 5 and list(missing(stub, module)) == []


def test_no_flag_ties_the_build_to_this_machine(by_default):
    commands = [entry["command"] for entry in compile_commands(by_default[0])]
    assert all(" -O3 " in line for line in commands) and len(compiled_sources(by_default[0])) > 100
    assert [flag for line in commands for flag in re.findall(r" (-m\S+)", line)] == []


def code_files():
    return {str(path.relative_to(ROOT)): path.read_text("utf-8")
            for top in ("include", "lib", "python")
            for path in (ROOT / top).rglob("*") if path.suffix in (".h", ".cc")}


def test_only_the_kernels_use_simd_and_only_through_highway():
    intrinsic = (r"\w*intrin\.h|arm_(neon|sve)\.h|altivec\.h|riscv_vector\.h|\b_mm\d*_|\b__m\d{3}|"
                 r"__builtin_(ia32|neon|cpu)|\b(asm|__asm__)\b|vector_size|(__|gnu::)target")
    assert [name for name, code in code_files().items() if re.search(intrinsic, code)] == []
    assert {str(Path(name).parent) for name, code in code_files().items()
            if "<hwy/highway.h>" in code} == {"lib/kernels"}


def test_every_simd_target_of_this_machine_gives_the_same_frames():
    gigabit = {"sample-rate": 2.8e9, "ep-n0": 9, "hex": "2000cade010201000000" + "5a" * 50}
    modes = [{}, {"rate": 0.85, "prf": 16, "code": 3, "ep-n0": 0}, {"phy": "hprf", "sp": 1},
             {"phy": "hprf", "rate": 124.8, "fec": "ldpc", "phr": "dynamic", "ep-n0": 12},
             {"phy": "ook", "psr": 8, "rate": 0.437, "ep-n0": 15}, {"phy": "mms", "shr": True},
             {"phy": "oqpsk", "sample-rate": 8e6, "ep-n0": 12}, {"phy": "dsuwb", **gigabit},
             {"phy": "mbok", "bok": 4, **gigabit}]
    for number, mode in enumerate(modes):
        payload = bytes.fromhex(mode.pop("hex", "5a" * 20))
        rate_hz, ep_n0 = mode.pop("sample-rate", RATE_HZ), mode.pop("ep-n0", 3)
        samples = uwbphy.apply_channel(uwbphy.transmit(payload, rate_hz, **mode), rate_hz,
                                       ep_n0=ep_n0, ppm=11, **mode)
        samples.tofile(f"{number}.cf32")
        mode["sample_rate"] = rate_hz
    script = ("from gnuradio import uwbphy\n"
              f"for number, mode in enumerate({modes}):\n"
              "    for frame in uwbphy.receive_file(f'{number}.cf32', **mode):\n"
              "        print(frame.to_json())")

    def frames_with(**variables):
        return json_lines(run(sys.executable, "-Wignore", "-c", script, env=os.environ | variables))

    targets = [name for name in ("scalar", "sse2", "sse4", "avx2", "avx3", "avx3_dl", "neon")
               if command("--version", env=os.environ | {"UWBPHY_SIMD": name}).stderr == ""]
    best = frames_with()
    assert "scalar" in targets and [frame["fcs_ok"] is not False for frame in best] == [True] * 9
    for name in targets:
        frames = frames_with(UWBPHY_SIMD=name, **{"VOLK_GENERIC": "1"} if name == "scalar" else {})
        for key in ("psdu", "fcs_ok", "sts_ok"):
            assert [frame[key] for frame in frames] == [frame[key] for frame in best], name
        assert [frame["rmarker_s"] for frame in frames] == \
            pytest.approx([frame["rmarker_s"] for frame in best], abs=2e-12), name


def test_the_code_avoids_what_compiles_on_debian_12_but_not_with_newer_fmt_or_gnu_radio():
    assert [name for name, code in code_files().items()
            if "fmt::join" in code and "<fmt/ranges.h>" not in code] == []
    assert [name for name, code in code_files().items()
            if re.search(r"logger_?->\w+\(", code)] == ["lib/blocks/log.h"]


def test_the_packages_have_the_projects_version():
    assert RECIPE["package"]["version"] == uwbphy.__version__
    assert (ROOT / "debian/changelog").read_text().startswith(f"gr-uwbphy ({uwbphy.__version__})")
    major, minor, _ = uwbphy.__version__.split(".")
    assert (ROOT / f"debian/libgnuradio-uwbphy{major}.{minor}.install").exists()


def test_the_packages_ask_for_every_library_that_the_build_does():
    build = re.search(r"\[build\](.*?)\[", (ROOT / "tools/packages.txt").read_text(), re.DOTALL)[1]
    libraries = re.findall(r"^\S+-dev$", build, re.MULTILINE)
    control = (ROOT / "debian/control").read_text().partition("\n\n")[0]
    assert len(libraries) > 10 and {*libraries} <= {*re.findall(r"[\w.-]+-dev\b", control)}

    def stem(name):
        return re.sub(r"^lib|(1g|\d+)?-(dev|devel|core)\b.*", "", name).replace("_", "-")

    host = RECIPE["requirements"]["host"]
    in_conda = {re.sub(r"\d+$", "", stem(name.split()[0])).removeprefix("open") for name in host}
    assert {stem(name) for name in libraries} <= in_conda
