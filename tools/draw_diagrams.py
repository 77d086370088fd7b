"""Draws the manual's two diagrams, docs/frame.png and docs/receiver.png.

    tools/with python3 tools/draw_diagrams.py
"""
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import uwbphy
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

DOCS = Path(__file__).resolve().parent.parent / "docs"
INK, RED, GREY = "#1f3a5f", "#c0392b", "#eeeeee"
BLUE, ORANGE, GREEN, PURPLE = "#cfe2f3", "#fde0b2", "#d5ecd0", "#e4d8f0"
PAYLOAD = bytes.fromhex("418801cade0100020048656c6c6f")  # the tutorial's
CHIP_RATE_HZ = 499.2e6
DATA_SYMBOL_CHIPS = 64


def box(axes: Any, left: float, middle: float, width: float, colour: str, title: str,
        text: str) -> None:
    axes.add_patch(Rectangle((left, middle - 0.5), width, 1, facecolor=colour, edgecolor=INK))
    axes.text(left + width / 2, middle + 0.27, title, ha="center", va="center", weight="bold")
    axes.text(left + width / 2, middle - 0.15, text, ha="center", va="center", size=9)


def arrow(axes: Any, *corners: tuple[float, float], colour: str = INK) -> None:
    axes.plot(*zip(*corners[:-1]), color=colour, linewidth=1.2)
    axes.annotate("", corners[-1], corners[-2], arrowprops={
        "arrowstyle": "-|>", "color": colour, "linewidth": 1.2, "shrinkA": 0, "shrinkB": 0})


def draw_chips(axes: Any, chips: Any, colour: str, title: str) -> None:
    pulses = np.flatnonzero(chips)
    axes.vlines(pulses + 0.5, 0, chips[pulses], color=INK, linewidth=2)
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.set(facecolor=colour, xlim=(-1, len(chips)), ylim=(-1.3, 1.9), yticks=[-1, 0, 1],
             xticks=range(0, len(chips) + 1, 8), xlabel="chips of 2 ns")
    axes.set_title(title, size=10)


def draw_frame() -> Figure:
    frame, = uwbphy.receive(uwbphy.transmit(PAYLOAD))
    starts_s = {name: start for name, start, _ in frame.fields()}
    lengths_us = {name: 1e6 * (end - start) for name, start, end in frame.fields()}
    figure = Figure(figsize=(11, 4.6), layout="constrained")
    axes = figure.subplot_mosaic([["fields", "fields"], ["sync", "data"]])
    left = 0.0
    for name, width, colour, text in [
            ("SYNC", 3.2, BLUE, "64 repetitions of\nthe preamble symbol"),
            ("SFD", 1.5, ORANGE, "marks the end\nof the preamble"),
            ("STS", 1.8, GREY, "secures the\ntimestamp"),
            ("PHR", 1.6, GREEN, "data rate\nand length"),
            ("data", 2.6, PURPLE, "the PSDU (payload and FCS),\nhere 16 octets")]:
        title = f"{name}, {lengths_us[name]:.0f} µs" if name in lengths_us else "STS, optional"
        box(axes["fields"], left, 0, width, colour, title, text)
        if name == "STS":
            axes["fields"].vlines(left, -0.5, 0.7, color=RED, linewidth=2.5)
            axes["fields"].text(left, 0.75, "RMARKER", color=RED, ha="center", weight="bold")
            axes["fields"].text(left / 2, 0.58, "SYNC and SFD are the preamble (SHR)", ha="center")
        left += width
    axes["fields"].set(xlim=(-0.05, left + 0.05), ylim=(-0.7, 1))
    axes["fields"].axis("off")

    chips = uwbphy.chips(PAYLOAD)
    draw_chips(axes["sync"], chips[:64], BLUE, "The start of a preamble symbol (508 chips):\n"
               "every fourth chip is an element of the code")
    first = round((starts_s["data"] - starts_s["SYNC"]) * CHIP_RATE_HZ)
    draw_chips(axes["data"], chips[first:first + DATA_SYMBOL_CHIPS], PURPLE,
               "One data symbol (64 chips): a burst of 8 scrambled pulses,\n"
               "in the first or the second half")
    for quarter, label in enumerate(["position 0", "guard", "position 1", "guard"]):
        axes["data"].text(16 * quarter + 8, 1.4, label, ha="center", size=9)
        axes["data"].axvline(16 * quarter, color="grey", linewidth=0.6, linestyle=":")
    return figure


def draw_receiver() -> Figure:
    figure = Figure(figsize=(11, 4.9), layout="constrained")
    axes = figure.subplots()
    width, columns = 2.0, [1.0, 3.5, 6.0, 8.5]
    for column, row, colour, title, text in [
            (0, 0, GREY, "1. Channeliser", "overlap-save\nfilter bank"),
            (1, 0, GREY, "2. Suppression", "removes tones, and\nwhitens interference"),
            (2, 0, BLUE, "3. Preamble detection", "despreading and\nCFAR detector"),
            (3, 0, BLUE, "4. Preamble tracking", "Kalman filters for\ncarrier and timing"),
            (3, -1.6, ORANGE, "5. SFD detection", "maximum\nlikelihood"),
            (2, -1.6, BLUE, "6. Channel estimation", "least squares"),
            (1, -1.6, PURPLE, "7. Demodulation", "matched filter (rake)\nor MMSE equaliser"),
            (1, -3.2, PURPLE, "8. Decoding", "Viterbi, Reed-Solomon\nor LDPC; FCS and STS"),
            (2, -3.2, GREEN, "9. Time of arrival", "leading edge,\nBayesian onset"),
            (0, -1.6, "white", "Cancellation (SIC)", "subtracts a frame to\nfind a weaker one")]:
        box(axes, columns[column], row, width, colour, title, text)
    for start in (0.5, 3.0, 5.5, 8.0):
        arrow(axes, (start, 0), (start + 0.5, 0))
    arrow(axes, (9.5, -0.5), (9.5, -1.1))
    for start in (8.5, 6.0):
        arrow(axes, (start, -1.6), (start - 0.5, -1.6))
    for middle, label in [(4.5, "LLRs"), (7.0, "impulse response")]:
        arrow(axes, (middle, -2.1), (middle, -2.7))
        axes.text(middle + 0.08, -2.4, label, va="center", size=9)
    arrow(axes, (8.0, -3.2), (8.9, -3.2))
    arrow(axes, (4.5, -3.7), (4.5, -4.0), (9.6, -4.0), (9.6, -3.5))
    axes.text(7.0, -4.06, "PSDU", ha="center", va="top", size=9)
    arrow(axes, (3.5, -3.2), (2.0, -3.2), (2.0, -2.1), colour=RED)
    arrow(axes, (2.0, -1.1), (2.0, -0.8), (7.0, -0.8), (7.0, -0.5), colour=RED)
    axes.text(0.45, 0, "I/Q\nsamples", ha="right", va="center", weight="bold")
    axes.text(9.6, -3.2, "One report\nfor each frame", ha="center", va="center", weight="bold")
    axes.set(xlim=(-0.4, 10.6), ylim=(-4.3, 0.6))
    axes.axis("off")
    return figure


if __name__ == "__main__":
    draw_frame().savefig(DOCS / "frame.png", dpi=100)
    draw_receiver().savefig(DOCS / "receiver.png", dpi=100)
