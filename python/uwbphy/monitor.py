"""A Qt view of received frames."""
import collections
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from PyQt5 import QtCore, QtWidgets
import pyqtgraph  # after PyQt5, so that it takes that binding

COLUMNS = ("RMARKER (s)", "Mb/s", "Ep/N0 (dB)", "CFO (kHz)", "FCS", "STS", "From", "To", "PSDU")
REFRESH_MS = 100
SHOWN_NS = (-20, 120)
SHOWN_DB = 50

Report = dict[str, Any]


def _cells(report: Report) -> list[str]:
    def number(key: str, form: str, scale: float = 1) -> str:
        value = report.get(key)
        return format(value * scale, form) if isinstance(value, (int, float)) else ""

    def verdict(key: str) -> str:
        return "" if report.get(key) is None else "good" if report[key] else "BAD"

    mac = report.get("mac") or {}
    return [number("rmarker_s", ".9f"), number("rate", "g"), number("ep_n0_db", ".1f"),
            number("cfo_hz", "+.1f", 1e-3), verdict("fcs_ok"), verdict("sts_ok"),
            str(mac.get("source", "")), str(mac.get("destination", "")), report["psdu"].hex()]


class _View(QtWidgets.QSplitter):
    """The list of frames, under the impulse response of the chosen one or else the newest."""

    def __init__(self, incoming: collections.deque[pmt.pmt_base], rows: int) -> None:
        super().__init__(QtCore.Qt.Orientation.Vertical)
        self._incoming = incoming
        self._reports: collections.deque[Report] = collections.deque(maxlen=rows)
        self._plot = pyqtgraph.PlotWidget(background="w", title="Impulse response")
        self._plot.setLabels(bottom="Delay from the first path (ns)", left="dB from the peak")
        self._plot.setRange(xRange=SHOWN_NS, yRange=(-SHOWN_DB, 0))
        self._plot.showGrid(x=True, y=True, alpha=0.2)
        self._plot.setMinimumHeight(200)
        for side in ("bottom", "left"):
            self._plot.getAxis(side).setTextPen("k")
        self.curve = self._plot.plot(pen=pyqtgraph.mkPen("#1f5fa8", width=2))
        self.table = QtWidgets.QTableWidget(0, len(COLUMNS))
        self.table.setHorizontalHeaderLabels(COLUMNS)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().hide()
        self.table.setEditTriggers(self.table.NoEditTriggers)
        self.table.setSelectionBehavior(self.table.SelectRows)
        self.table.setMinimumSize(800, 200)
        self.table.itemSelectionChanged.connect(self._draw)
        self.addWidget(self._plot)
        self.addWidget(self.table)
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._take_frames)
        self._timer.start(REFRESH_MS)

    def _take_frames(self) -> None:
        fresh = len(self._incoming)
        for _ in range(fresh):
            self._add(self._incoming.popleft())
        if fresh:
            self.table.resizeColumnsToContents()
            if not self.table.selectedItems():
                self.table.scrollToBottom()
                self._draw()

    def _add(self, message: pmt.pmt_base) -> None:
        metadata = pmt.to_python(pmt.car(message))
        report = {**(metadata if isinstance(metadata, dict) else {}),
                  "psdu": bytes(pmt.u8vector_elements(pmt.cdr(message)))}
        if len(self._reports) == self._reports.maxlen:
            self._reports.popleft()
            self.table.removeRow(0)
        self._reports.append(report)
        self.table.insertRow(self.table.rowCount())
        for column, text in enumerate(_cells(report)):
            self.table.setItem(self.table.rowCount() - 1, column, QtWidgets.QTableWidgetItem(text))

    def _draw(self) -> None:
        chosen = self.table.selectedItems()
        row = min(chosen[0].row(), len(self._reports) - 1) if chosen else -1
        response = self._reports[row].get("cir") if self._reports else None
        self._plot.setTitle("Impulse response" if response else
                            "No impulse response: the receiver needs its option cir", color="k")
        if response:
            levels = np.abs(response["taps"])
            taps = np.arange(len(levels)) - response["first_path_tap"]
            self.curve.setData(taps / response["tap_rate_hz"] * 1e9,
                               20 * np.log10(np.maximum(levels / levels.max(), 1e-6)))


class frame_monitor(gr.basic_block):  # type: ignore[misc]
    """Lists the last `rows` PDUs at the port `in`, and draws their impulse responses. Put `widget`
    in a window."""

    def __init__(self, rows: int = 200) -> None:
        super().__init__("uwbphy_frame_monitor", None, None)
        self._incoming: collections.deque[pmt.pmt_base] = collections.deque(maxlen=max(rows, 1))
        self.widget = _View(self._incoming, max(rows, 1))
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.take)

    def __repr__(self) -> str:
        return f"<uwbphy block {self.alias()}>"

    def take(self, message: pmt.pmt_base) -> None:
        if pmt.is_pair(message) and pmt.is_u8vector(pmt.cdr(message)):
            self._incoming.append(message)
