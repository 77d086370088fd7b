"""A window with the air on channel 9, its frames and their impulse responses:
monitor.py [SOAPY ARGUMENTS]. The default is simulated."""
import sys

from gnuradio import gr, soapy, uwbphy
from PyQt5 import QtWidgets

SIMULATED = "driver=uwbsim,beacon=1e-3,multipath=cm1"

application = QtWidgets.QApplication([])
device = (sys.argv[1:] or [SIMULATED])[0]
radio = soapy.source(device, "sc16", 1, "", "", [""], [""])
radio.set_sample_rate(0, 998.4e6)
radio.set_frequency(0, 7987.2e6)
receiver = uwbphy.receiver(radio.get_sample_rate(0), "ci16", channel=9, cir=True)
monitor = uwbphy.frame_monitor()
graph = gr.top_block()
graph.connect(radio, receiver)
graph.msg_connect(receiver, "out", monitor, "in")
graph.msg_connect(receiver, "spectrogram", monitor, "spectrogram")
graph.start()
monitor.widget.show()
application.exec_()
graph.stop()
graph.wait()
