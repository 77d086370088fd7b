"""What a check of a transmitter found, as data."""
import json
import math
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Measurement:
    """One figure against its rule. `verdict` is pass, fail, unmeasured or information."""
    rule: str
    title: str
    verdict: str
    value: float | None
    uncertainty: float | None
    unit: str
    lowest: float | None
    highest: float | None
    source: str
    detail: str

    @property
    def has_limit(self) -> bool:
        """SYNC lengths are a list, so their row has a source but no bounds."""
        is_listed = self.rule == "sync_length" and bool(self.source)
        return self.lowest is not None or self.highest is not None or is_listed


@dataclass(frozen=True)
class Findings:
    """`frames` were measured. `bursts` counts all that the sender sent, and among them are the
    `broken_frames`, and the `doubtful_frames` for which the recording may be to blame."""
    recording: dict[str, Any]
    settings: dict[str, Any]
    frames: int
    other_frames: int
    measurements: list[Measurement]
    fields: list[dict[str, Any]]
    warnings: list[str]
    plots: dict[str, list[float]]
    bursts: int
    broken_frames: int
    doubtful_frames: int

    def __getitem__(self, rule: str) -> Measurement:
        return {row.rule: row for row in self.measurements}[rule]

    @property
    def violations(self) -> list[str]:
        return [row.rule for row in self.measurements if row.verdict == "fail"]

    @property
    def unmeasured(self) -> list[str]:
        """The rules with a limit that the recording cannot decide."""
        return [row.rule for row in self.measurements
                if row.verdict == "unmeasured" and row.has_limit]

    @property
    def verdict(self) -> str:
        """`fail`; `pass` only if every rule was measured; else `incomplete`."""
        return "fail" if self.violations else "incomplete" if self.unmeasured else "pass"

    def to_json(self) -> str:
        """One line, with all but the plots."""
        return json.dumps(_without_infinities({
            "verdict": self.verdict, "violations": self.violations, "unmeasured": self.unmeasured,
            "bursts": self.bursts, "broken_frames": self.broken_frames,
            "doubtful_frames": self.doubtful_frames,
            "frames": self.frames, "other_frames": self.other_frames, "recording": self.recording,
            "settings": self.settings, "measurements": [vars(row) for row in self.measurements],
            "fields": self.fields, "warnings": self.warnings}))


def _without_infinities(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_infinities(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_infinities(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
