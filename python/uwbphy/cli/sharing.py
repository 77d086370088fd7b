"""The flags that share work among threads or a cluster."""
import argparse

from ..decoding import MOST_JOBS, job_count
from .arguments import Parser, whole_number

MOST_RADIO_JOBS = 8  # each holds about 100 MB of samples


class _Usual(int):
    """A number that the user has not typed."""


def add_flags(parser: Parser) -> argparse._ArgumentGroup:
    section = parser.add_argument_group("parallel processing (the results do not change)")
    section.add_argument("-j", "--jobs", type=whole_number(0, MOST_JOBS), metavar="N",
                         default=_Usual(1),
                         help="The number of threads on this machine. Give 0 for one per core. The "
                         "default is 1, or for a live radio all cores but one, up to "
                         f"{MOST_RADIO_JOBS}")
    section.add_argument("--scheduler", metavar="ADDRESS",
                         help="Run on the workers of this Dask scheduler, such as tcp://HOST:8786. "
                         "They need the same version of gr-uwbphy, and must see the files at the "
                         "same paths")
    return section


def given_jobs(arguments: argparse.Namespace, is_live: bool = False) -> int:
    """A live radio's driver needs a core of its own."""
    if is_live and isinstance(arguments.jobs, _Usual):
        return max(min(job_count(0) - 1, MOST_RADIO_JOBS), 1)
    return job_count(arguments.jobs)
