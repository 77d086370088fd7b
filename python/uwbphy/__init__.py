"""Sends and receives ultra-wideband frames.

The functions work on NumPy arrays and files; `transmitter`, `receiver`, `channel_model` and
`pcap_sink` are GNU Radio blocks. All take the options of `uwbphy tx --help` and `uwbphy rx --help`
as keywords, with `_` for `-`.
"""
import importlib
from typing import Any

from ._core import InputError, built_with, option_table, profiles
from ._core import version as __version__
from .frame import Frame
from .functions import (StreamReceiver, StreamTransmitter, apply_channel, chips, receive,
                        receive_file, transmit, write_pcap, write_recording)

_BLOCKS = ("transmitter", "receiver", "channel_model", "pcap_sink")

__all__ = ["Frame", "InputError", "StreamReceiver", "StreamTransmitter", "__version__",
           "apply_channel", "chips", "option_table", "profiles", "receive", "receive_file",
           "transmit", "write_pcap", "write_recording", *_BLOCKS]


def __getattr__(name: str) -> Any:
    """Loads the blocks at first use, since GNU Radio's runtime is slow to import."""
    if name not in _BLOCKS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        return getattr(importlib.import_module("._blocks", __name__), name)
    except ImportError as error:
        raise ImportError(
            f"the blocks do not load ({error}). gr-uwbphy was built with {built_with}; GNU Radio "
            "was probably built with another pybind11 or compiler, or has been upgraded since. "
            "Build gr-uwbphy again, with the tools that built GNU Radio.") from error


def __dir__() -> list[str]:
    return sorted(__all__)
