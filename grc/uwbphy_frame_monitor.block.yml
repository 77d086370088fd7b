# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_frame_monitor
label: QT GUI UWB Frame Monitor
category: '[UWB PHY]'
flags: [python]
parameters:
- {id: rows, label: Frames kept, dtype: int, default: '200'}
- {id: gui_hint, label: GUI Hint, dtype: gui_hint, hide: part}
inputs:
- {domain: message, id: in}
outputs: []
asserts: ['${ ''It must keep a frame'' and (rows > 0) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.frame_monitor(
        rows=${rows})
    ${gui_hint() % ('self.%s.widget' % id)}
  callbacks: []
documentation: Lists the latest frames, and draws the impulse response of the newest or of the one that
  you click. For that, set the receiver's Report the CIR.
file_format: 1
