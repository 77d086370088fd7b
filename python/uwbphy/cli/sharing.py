"""The flags that share work among threads or a cluster."""
import argparse

from ..decoding import MOST_JOBS
from .arguments import Parser, whole_number


def add_flags(parser: Parser) -> argparse._ArgumentGroup:
    section = parser.add_argument_group("sharing the work; the results stay the same")
    section.add_argument("-j", "--jobs", type=whole_number(0, MOST_JOBS), default=1, metavar="N",
                         help="threads on this machine; 0 is one on each core (default 1)")
    section.add_argument("--scheduler", metavar="ADDRESS",
                         help="a Dask scheduler, such as tcp://HOST:8786, whose workers take the "
                         "threads' place; they need this version, and files at the same paths")
    return section
