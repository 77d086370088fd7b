"""`uwbphy rx`: samples to frames."""
import argparse

from ..cluster import connected
from . import console
from .arguments import Commands, add_options, image_path
from .reception import Reception, add_stream_flags


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "rx", help="decode the frames in a recording, or from a radio",
        description="Decodes the frames in a recording, or from a radio. Where a frame's "
        "header and an option differ, the header wins.")
    add_stream_flags(parser)
    parser.add_argument("--plot", type=image_path, nargs="?", const="uwbphy-rx.png", metavar="FILE",
                        help="draw the first good frame and its channel (default uwbphy-rx.png)")
    add_options(parser, "phy", "sts", "receive", without=["blind"])
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    with connected(arguments.scheduler, console.warn) as cluster:
        return Reception(arguments, cluster).run()
