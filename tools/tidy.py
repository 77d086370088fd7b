"""Runs clang-tidy on all C++: tidy.py BUILD_FOLDER.

Nearly all of clang-tidy's time goes into the system's headers, so the sources of one folder are
checked as one unit. A unit that has passed is remembered by the hash of its preprocessed text.
"""
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "gr-uwbphy", "tidy")
LIGHT_CHECKS = "--checks=-readability-function-cognitive-complexity,-modernize-*"
GCC_ONLY = {"-Wno-subobject-linkage"}


@dataclass
class Unit:
    path: Path
    flags: list[str]
    is_light: bool


def flags_of(command: str) -> list[str]:
    """The flags that bear on meaning."""
    words = shlex.split(command)
    return [word for before, word in zip(words, words[1:])
            if word.startswith(("-D", "-I", "-isystem", "-std", "-W")) and word not in GCC_ONLY
            or before == "-isystem"]


def sources_in(compiled: Path, build: Path) -> list[Path]:
    """CMake joins several sources in a file of its own, which only includes them."""
    if build not in compiled.parents:
        return [compiled]
    return [Path(path) for path in re.findall(r'#include "(.*)"', compiled.read_text("utf-8"))]


def find_units(build: Path) -> list[Unit]:
    groups: dict[tuple[str, str], list[Path]] = defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        for source in sources_in(Path(entry["file"]).resolve(), build):
            name = "-".join(source.parent.relative_to(ROOT).parts)
            if "HWY_TARGET_INCLUDE" in source.read_text("utf-8"):
                name += f"-{source.stem}"  # it includes itself, so it stands alone
            elif name.startswith("tests"):
                name = "tests"
            groups[name, shlex.join(flags_of(entry["command"]))].append(source)

    (build / "tidy").mkdir(exist_ok=True)
    units = []
    for (name, flags), sources in groups.items():
        path = build / "tidy" / f"{name}-{sources[0].stem}.cc"
        path.write_text("".join(f'#include "{source}"\n' for source in sorted(sources)))
        units.append(Unit(path, shlex.split(flags), not name.startswith("lib")))
    return units


def check(unit: Unit) -> str:
    """What clang-tidy finds; empty if the unit passes."""
    config = ROOT / ".clang-tidy"
    options = ["--quiet", *([LIGHT_CHECKS] if unit.is_light else [])]
    text = subprocess.check_output(["c++", "-E", "-P", "-C", *unit.flags, unit.path])
    tool = subprocess.check_output(["clang-tidy", "--version"]) + repr(options).encode()
    passed = CACHE / hashlib.sha256(tool + config.read_bytes() + text).hexdigest()
    if passed.exists():
        return ""
    result = subprocess.run(["clang-tidy", f"--config-file={config}", *options, str(unit.path),
                             "--", *unit.flags], capture_output=True, text=True)
    if result.returncode != 0:
        return result.stdout + result.stderr
    passed.touch()
    return ""


def main() -> int:
    CACHE.mkdir(parents=True, exist_ok=True)
    units = find_units(Path(sys.argv[1]).resolve())
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        findings = [found for found in pool.map(check, units) if found]
    print(*findings, f"clang-tidy: {len(findings)} of {len(units)} units have findings", sep="\n")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
