"""The `uwbphy` command. Each module with a `register` is one subcommand."""
import importlib
import os
import re
import signal
import sys
from collections.abc import Sequence

from .. import _core
from ..loading import mismatch_text
from . import console, signals
from .arguments import Parser

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
COMMANDS = ("demo", "tx", "rx", "scan", "replay", "range", "check", "cca", "per", "profiles",
            "extcap")


def build_parser(first_word: str = "") -> Parser:
    """If that word is a command, the others are not loaded."""
    parser = Parser(prog="uwbphy", description="Sends and receives ultra-wideband frames.",
                    epilog="Start with `uwbphy demo`. `uwbphy COMMAND --help` lists the options.")
    parser.add_argument("--version", action="version",
                        version=f"uwbphy {_core.version} (SIMD target {_core.simd_target()})")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in [first_word] if first_word in COMMANDS else COMMANDS:
        importlib.import_module(f".{name}", __name__).register(commands)
    return parser


def _join_negative_values(words: Sequence[str]) -> list[str]:
    """argparse takes `-16:-10` and `-1e3` for flags, unless `=` ties them to theirs."""
    joined: list[str] = []
    for word in words:
        if joined and re.match(r"-([\d.]|[+-]{8})", word) and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += "=" + word
        else:
            joined.append(word)
    return joined


def main(words: Sequence[str]) -> int:
    signals.interrupt_on_any()
    try:
        first_word = words[0] if words else ""
        if first_word not in COMMANDS:
            from . import extcap
            if extcap.is_call(words):
                return extcap.answer(_join_negative_values(words))
        arguments = build_parser(first_word).parse_args(_join_negative_values(words))
        status: int = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except _core.InputError as error:
        console.error(str(error))
        return EXIT_BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has left
        return 128 + signal.SIGPIPE
    except OSError as error:
        console.error(str(error))
        return EXIT_FAILED
    except ImportError as error:  # of what loads at first use: the radios, Matplotlib
        is_ours = (error.name or "").endswith("_radio") or error.name == "gnuradio.uwbphy"
        console.error(mismatch_text("the radios' library", error) if is_ours else
                      f"a Python package that this needs does not load ({error}); install it")
        return EXIT_FAILED
    except MemoryError:
        console.error("there is not enough memory for this; give fewer --jobs or a smaller input")
        return EXIT_FAILED
    except KeyboardInterrupt as interruption:
        console.error("interrupted")
        return signals.status_after(interruption)
