# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_fcs_checker
label: UWB FCS Checker
category: '[UWB PHY]/Receive stages'
flags: [python]
parameters:
- {id: profile, label: Profile, dtype: string, default: '', hide: '${ ''part'' if profile in (None, '''')
    else ''none'' }'}
- id: fcs
  label: FCS
  category: PHY
  dtype: enum
  default: None
  options: [None, '''16''', '''32''', '''none''']
  option_labels: [Default (16), '16', '32', none]
  hide: ${ 'part' if fcs == 'None' else 'none' }
inputs:
- {domain: stream, dtype: byte}
outputs:
- {domain: message, id: out, optional: true}
- {domain: message, id: dropped, optional: true}
asserts: []
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.fcs_checker(
        profile=${profile},
        fcs=${fcs})
  callbacks: ['set_options( profile=${profile}, fcs=${fcs})']
documentation: |-
  The last stage: checks the FCS, and puts out PDUs as the UWB Receiver does. A frame's tags beat this block's fields.

  Fields left at Default or None take the profile's value, or else the default.

  Profile: Named settings, or a profile file; other options override it.
  FCS: Frame check sequence to append or check (default 16).
file_format: 1
