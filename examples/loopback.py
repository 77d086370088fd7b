"""One frame from bytes to samples, through a channel, and back."""
from gnuradio import uwbphy

samples = uwbphy.transmit(b"Hello, UWB", sample_rate=998.4e6, code=10)
received = uwbphy.apply_channel(samples, sample_rate=998.4e6, ep_n0=0, ppm=20, multipath="cm1")
for frame in uwbphy.receive(received, sample_rate=998.4e6, code=10):
    print(frame.psdu[:-2], frame.fcs_ok, f"{frame.ep_n0_db} dB, {frame.clock_ppm} ppm")
