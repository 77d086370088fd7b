"""The core's spectra, as pictures need them."""
from collections.abc import Mapping
from typing import Any

import numpy as np

LEAST_SPAN_DB = 20
MOST_SPAN_DB = 50


class Spectrogram:
    """`level_db` has a row for each time and a column for each frequency, in dBFS per MHz. It is
    NaN where there were no samples."""

    def __init__(self, entries: Mapping[str, Any]) -> None:
        self.level_db = np.reshape(entries["level_db"], (-1, entries["bins"]))
        self.start_s: float = entries["start_s"]
        self.end_s: float = self.start_s + len(self.level_db) * entries["column_s"]
        self.lowest_mhz: float = entries["lowest_hz"] / 1e6
        self.highest_mhz: float = self.lowest_mhz + entries["bins"] * entries["bin_hz"] / 1e6
        self.axis_name = "from the centre" if entries["is_from_centre"] else "frequency"

    def is_empty(self) -> bool:
        return not np.isfinite(self.level_db).any()

    def colour_limits_db(self) -> tuple[float, float]:
        """From the noise up. That is taken from the middle of the band, since a radio's filter cuts
        it off at the edges."""
        known = self.level_db[np.isfinite(self.level_db[:, 0])]
        edge = known.shape[1] // 8
        noise_db = float(np.percentile(known[:, edge:-edge], 25))
        top_db = max(float(np.percentile(known.max(axis=1), 99)), noise_db + LEAST_SPAN_DB)
        return max(noise_db, top_db - MOST_SPAN_DB), top_db
