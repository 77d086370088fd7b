"""The manual's commands that build the project, as they are written. They take an hour, and need
root and the package registries, so they run only with `tools/test -m builds`."""
import os
import shutil
import subprocess

import pytest

from manual import PAGES, building_commands
from support import ROOT

INSTALLING = building_commands("docs/install.md")
FROM_SOURCE, AS_PACKAGES, WITH_CONDA = INSTALLING[:3], INSTALLING[3:6], INSTALLING[6:]
UNATTENDED = ("apt-get install -y sudo dpkg-dev && "
              "echo 'APT::Get::Assume-Yes true;' >/etc/apt/apt.conf.d/90yes")


def test_every_command_that_builds_is_run_here():
    assert [commands[0].split()[0] for commands in (FROM_SOURCE, AS_PACKAGES, WITH_CONDA)] == \
        ["cmake", "sudo", "rattler-build"]
    assert {text for page in PAGES for text in building_commands(page)} == \
        {"tools/test", "tools/fuzz", "tools/fuzz 60 csv rx_bpm", *INSTALLING}


def in_debian(folder, *commands):
    subprocess.run([ROOT / "tools/check-clean-debian", folder, *commands], check=True)


@pytest.mark.builds
def test_the_readmes_commands_and_an_install_from_source_on_a_bare_debian(tmp_path):
    in_debian(tmp_path / "debian")
    in_debian(tmp_path / "debian", UNATTENDED,
              *(f"CMAKE_CXX_COMPILER_LAUNCHER=ccache {text}" for text in FROM_SOURCE),
              "tools/check-install")


@pytest.mark.builds
def test_the_debian_packages_on_a_bare_debian(tmp_path):
    in_debian(tmp_path / "debian", UNATTENDED, *AS_PACKAGES, "tools/check-install")


@pytest.mark.builds
def test_the_conda_package(tmp_path):
    if not (shutil.which("rattler-build") and shutil.which("micromamba")):
        pytest.skip("this needs rattler-build and micromamba")
    subprocess.run(["git", "clone", "-q", ROOT.as_uri(), "clone"], check=True)
    environment = {name: value for name, value in os.environ.items() if name not in (
        "PYTHONPATH", "SOAPY_SDR_PLUGIN_PATH", "GRC_BLOCKS_PATH")}
    environment |= {"MAMBA_ROOT_PREFIX": str(tmp_path / "mamba"), "MAMBA_ALWAYS_YES": "true"}
    for text in [*WITH_CONDA, "micromamba run --name uwb uwbphy demo"]:
        subprocess.run(text, shell=True, check=True, cwd="clone", env=environment)
    assert (tmp_path / "clone/uwbphy-demo").is_dir()


@pytest.mark.builds
@pytest.mark.parametrize("words", [["0"], ["60", "csv", "rx_bpm"]], ids=["all", "two"])
def test_the_fuzzers(words):
    """Bare `tools/fuzz` would take five hours, so each target only runs the inputs that it has."""
    said = subprocess.run([ROOT / "tools/fuzz", *words], check=True, stdout=subprocess.PIPE,
                          text=True).stdout
    assert said.count("nothing found") >= 2
