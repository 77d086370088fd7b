"""The plan of a waveform that steps through levels, and what a device received of it."""
import collections
import dataclasses
import json
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from . import _core
from .error_rate import Point
from .following import stored_frames
from .functions import Path, warn_of

FORMAT_KEY = "uwbphy_level_plan"
FCS_OCTETS = (0, 2, 4)  # a device may log a frame without its FCS
MOST_DB = 1000


def _entry(holder: object, key: str, kind: type | tuple[type, ...], owner: str) -> Any:
    value = holder.get(key) if isinstance(holder, dict) else None
    if not isinstance(value, kind) or isinstance(value, bool):
        raise ValueError(f"{owner} has no valid {key}")
    return value


def _level_db(holder: object, key: str, owner: str) -> float:
    value = _entry(holder, key, (int, float), owner)
    if not abs(value) <= MOST_DB:
        raise ValueError(f"{owner} has no {key} within ±{MOST_DB} dB")
    return float(value)


class Losses(NamedTuple):
    by_level_db: dict[float, Point]
    passes: int
    spare_frames: int  # that were received after the last whole pass


@dataclasses.dataclass
class LevelPlan:
    """`sync_over_rms_db` is the power of the SYNC field of a frame at 0 dB, over the file's."""

    options: dict[str, str]
    sync_over_rms_db: float
    frames: list[dict[str, Any]]  # each has psdu, rmarker_s and level_db

    def to_json(self) -> str:
        return json.dumps({FORMAT_KEY: 1, **dataclasses.asdict(self)}, indent=1) + "\n"

    @staticmethod
    def read(path: Path) -> "LevelPlan":
        try:
            with open(path, "rb") as file:
                return LevelPlan._of(json.loads(file.read()))
        except OSError as error:
            raise _core.InputError(f"cannot read {str(path)!r}: {error.strerror}") from None
        except json.JSONDecodeError as error:
            cause = f"line {error.lineno} is not valid JSON"
        except (UnicodeError, RecursionError):
            cause = "its text is damaged"
        except ValueError as error:
            cause = str(error)
        raise _core.InputError(f"{str(path)!r} is not a plan that `uwbphy tx --levels` has "
                               f"written: {cause}")

    @staticmethod
    def _of(stored: object) -> "LevelPlan":
        if _entry(stored, FORMAT_KEY, (int, float), "it") != 1:
            raise ValueError(f"its {FORMAT_KEY} must be 1")
        options = _entry(stored, "options", dict, "it")
        _core.Settings(options)
        frames = []
        for number, frame in enumerate(_entry(stored, "frames", list, "it"), 1):
            owner = f"frame {number}"
            level_db = _level_db(frame, "level_db", owner)
            try:
                psdu = bytes.fromhex(_entry(frame, "psdu", str, owner))
            except ValueError:
                raise ValueError(f"{owner} has no psdu in hex") from None
            frames.append(frame | {"psdu": psdu.hex(), "level_db": level_db})
        if not frames:
            raise ValueError("it has no frames")
        return LevelPlan(options, _level_db(stored, "sync_over_rms_db", "it"), frames)

    def flaw(self) -> str:
        """Why a log could not tell its levels apart; empty if it can."""
        if not all(frame["psdu"] for frame in self.frames):
            return "frames without data cannot be told apart in a log; leave out --sp 3"
        if len({frame["psdu"] for frame in self.frames}) < len(self.frames):
            return ("some frames are equal, so a log cannot tell their levels apart; add "
                    "--numbered to `uwbphy tx`")
        return ""

    def losses(self, received: Iterable[bytes]) -> Losses:
        """If the generator has repeated the file, only whole passes from the first received frame
        on count."""
        if flaw := self.flaw():
            raise _core.InputError(flaw)
        count = len(self.frames)
        places = sorted(self._places_of(received))
        if not places:
            raise _core.InputError("the log has none of the plan's frames; check that the two "
                                   "belong together")
        first, passes = (0, 1) if places[-1] < count else (
            places[0], (places[-1] + 1 - places[0]) // count)
        if not passes:
            raise _core.InputError("the log begins in one pass through the waveform, and ends "
                                   "before the same place in the next; record for longer")
        heard = collections.Counter(place % count for place in places
                                    if place < first + passes * count)
        points: dict[float, Point] = {}
        for index, frame in enumerate(self.frames):
            point = points.setdefault(frame["level_db"], Point(frame["level_db"]))
            point.sent += passes
            point.lost += passes - heard[index]
        return Losses(points, passes, len(places) - heard.total())

    def _places_of(self, received: Iterable[bytes]) -> set[int]:
        """They count on from pass to pass. A frame may be logged twice, or a little late."""
        psdus = [bytes.fromhex(frame["psdu"]) for frame in self.frames]
        indices: dict[bytes, int] = {}
        for cut in reversed(FCS_OCTETS):
            starts = [psdu[:-cut or None] for psdu in psdus]
            copies = collections.Counter(starts)  # a cut may have taken the frame's number
            indices |= {start: index for index, start in enumerate(starts)
                        if start and copies[start] == 1}
        places: set[int] = set()
        latest, most_late = -1, min(max(len(psdus) // 4, 1), 8) * (len(psdus) > 2)
        for index in map(indices.get, received):
            if index is None:
                continue
            late = (latest - index) % len(psdus)
            if places and late == 0:
                continue
            if late <= min(most_late, latest) and latest - late not in places:
                places.add(latest - late)
            else:
                places.add(latest := latest + len(psdus) - late)
        return places


def received_psdus(path: Path) -> Iterator[bytes]:
    """Of the good frames in a capture, a table, or the JSON of `uwbphy rx`."""
    if not str(path).lower().endswith((".json", ".jsonl")):
        reports = (report.to_dict() for report in stored_frames(path, warn_of))
        yield from (frame["psdu"] for frame in reports if frame["fcs_ok"] is not False)
        return
    number = 0
    try:
        with open(path, encoding="utf-8-sig", errors="replace") as lines:
            for number, line in enumerate(lines, 1):
                if not line.strip():
                    continue
                frame = json.loads(line)
                if (fcs_ok := frame.get("fcs_ok")) not in (True, False, None):  # or 1 or 0
                    raise _core.InputError(f"line {number} of {str(path)!r}: its fcs_ok must be "
                                           "true, false or null, without quotes")
                if fcs_ok or fcs_ok is None:
                    yield bytes.fromhex(frame["psdu"])
    except _core.InputError:
        raise
    except OSError as error:
        raise _core.InputError(f"cannot read {str(path)!r}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise _core.InputError(f"each line of {str(path)!r} must be a JSON object in UTF-8 with a "
                               f"psdu in hex, and line {number} is not") from None
