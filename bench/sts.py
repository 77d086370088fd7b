"""How often the right key validates an STS, and how often a wrong one does.

    tools/with python3 bench/sts.py [--frames N] [--wrong-frames N]
"""
import argparse
import os
import statistics
from concurrent.futures import ProcessPoolExecutor

from gnuradio import uwbphy
from gnuradio.uwbphy import _core
from gnuradio.uwbphy.error_rate import measure

from harness import print_heading, print_row

LEVELS_DB = (-6, 0, 10, 30, 120)
BATCH_FRAMES = 100


def right_key(profile: str, multipath: str, frames: int) -> list[object]:
    seed = int.from_bytes(os.urandom(4), "little")
    settings = _core.Settings({"profile": profile, "multipath": multipath, "seed": seed,
                               "sts-advance": True})
    point = measure(_core.ErrorRateRun(settings, 998.4e6, 20, 40).run, -4, frames)
    return [f"`{profile}`", multipath, point.sent, point.lost, point.sts_failed]


def wrong_key(ep_n0_db: float) -> list[tuple[float, bool]]:
    """A batch of frames, each with an STS of its own: their scores and verdicts."""
    sender = uwbphy.StreamTransmitter(profile="hprf-30", sts_key=os.urandom(16), sts_advance=True,
                                      frame_gap=1e-6)
    channel = _core.SimulatedChannel(_core.Settings(
        {"ep-n0": ep_n0_db, "ppm": 20, "seed": int.from_bytes(os.urandom(4), "little")}), 998.4e6)
    receiver = uwbphy.StreamReceiver(profile="hprf-30", sts_key=os.urandom(16))
    frames = [frame for _ in range(BATCH_FRAMES)
              for frame in receiver.push(channel.push(sender.send()))]
    frames += receiver.push(channel.finish()) + receiver.finish()
    return [(frame.sts_score, frame.sts_ok) for frame in frames]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=1000)
    parser.add_argument("--wrong-frames", type=int, default=102_000)
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        print_heading("Right key at −4 dB", "Multipath", "Sent", "Lost", "STS failed")
        for job in [pool.submit(right_key, profile, multipath, arguments.frames)
                    for profile in ("bprf-3", "bprf-4", "hprf-28")
                    for multipath in ("none", "cm3")]:
            print_row(job.result())

        print_heading("Wrong key at Ep/N0, dB", "Checked", "Validated", "Scores' deviation",
                      "Highest score")
        batches = max(arguments.wrong_frames // (BATCH_FRAMES * len(LEVELS_DB)), 1)
        for level_db in LEVELS_DB:
            scores, verdicts = zip(*(check for batch in pool.map(wrong_key, [level_db] * batches)
                                     for check in batch))
            print_row([level_db, len(scores), sum(verdicts), f"{statistics.pstdev(scores):.3f}",
                       max(scores)])


if __name__ == "__main__":
    main()
