# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_fec_decoder
label: UWB FEC Decoder
category: '[UWB PHY]/DS-UWB and M-BOK'
flags: [python]
parameters:
- id: phy
  label: PHY
  dtype: enum
  default: None
  options: [None, '''dsuwb''', '''mbok''']
  option_labels: [Default (bpm), dsuwb, mbok]
  hide: ${ 'part' if phy == 'None' else 'none' }
- {id: profile, label: Profile, dtype: string, default: '', hide: '${ ''part'' if profile in (None, '''')
    else ''none'' }'}
- id: piconet
  label: Piconet
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12']
  option_labels: [Default (1), '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12']
  hide: ${ 'part' if piconet == 'None' else 'none' }
- id: band
  label: Band
  dtype: enum
  default: None
  options: [None, '''low''', '''high''']
  option_labels: [Default (low), low, high]
  hide: ${ 'part' if band == 'None' else 'none' }
- {id: codewords, label: Codewords, category: PHY, dtype: string, default: '', hide: '${ ''part'' if codewords
    in (None, '''') else ''none'' }'}
inputs:
- {domain: stream, dtype: float}
outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: dropped, optional: true}
asserts: ['${ ''mbok has four piconets'' and (profile or not (phy == "''mbok''" and piconet != ''None''
    and int(piconet) > 4)) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.fec_decoder(
        phy=${phy},
        profile=${profile},
        piconet=${piconet},
        band=${band},
        codewords=${codewords})
  callbacks: ['set_options( phy=${phy}, profile=${profile}, piconet=${piconet}, band=${band}, codewords=${codewords})']
documentation: |-
  Soft values to the body's bits, as the header says. A frame's tags beat this block's fields.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  Piconet: dsuwb: 1 to 6 in the low band, 7 to 12 in the high. mbok: 1 to 4 (default 1).
  Band: dsuwb and mbok: the band (default low).
  Codewords: mbok: up to eight codewords of 24 chips, or a file of them, in place of our stand-ins.
file_format: 1
