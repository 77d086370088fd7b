"""Writes the manual page and the shell completions: write.py SOURCE_FOLDER MODULE_FOLDER OUTPUT.

It runs before the install, so it joins the package from its source and its compiled modules.
"""
import importlib.util
import os
import sys
from datetime import datetime, timezone
from pathlib import Path


def load_package(*folders: str) -> None:
    spec = importlib.util.spec_from_file_location(
        "gnuradio.uwbphy", Path(folders[0], "__init__.py"), submodule_search_locations=[*folders])
    assert spec and spec.loader
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])


def main(source: str, modules: str, output: str) -> None:
    load_package(source, modules)
    from completions import bash_script, zsh_script
    from manual_page import manual_page
    from outline import read_outline

    outline = read_outline()
    built_s = float(os.environ.get("SOURCE_DATE_EPOCH") or datetime.now().timestamp())
    page = manual_page(outline, datetime.fromtimestamp(built_s, timezone.utc).date())
    Path(output).mkdir(exist_ok=True)
    for name, text in {"uwbphy.1": page, "uwbphy.bash": bash_script(outline),
                       "_uwbphy": zsh_script(outline)}.items():
        Path(output, name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
