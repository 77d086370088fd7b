"""`uwbphy profiles`: the named settings."""
import argparse

from .. import _core
from .arguments import Commands, as_flags


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "profiles", help="list the named settings",
        description="Lists the named settings, or prints one as a profile file to save and edit.")
    parser.add_argument("name", nargs="?", help="a profile's name, or a profile file to check")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    if arguments.name is not None:
        print(_core.load_profile(arguments.name).to_json())
        return 0
    width = max(len(profile.name) for profile in _core.profiles())
    for profile in _core.profiles():
        print(f"{profile.name:{width}}  {profile.about}")
        print(f"{'':{width}}  {as_flags(profile.options)}")
    return 0
