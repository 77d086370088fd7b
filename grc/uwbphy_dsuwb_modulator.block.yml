# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_dsuwb_modulator
label: UWB DSUWB Modulator
category: '[UWB PHY]/DS-UWB and M-BOK'
flags: [python]
parameters:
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
- id: spread
  label: Spread
  dtype: enum
  default: None
  options: [None, '''1''', '''2''', '''3''', '''4''', '''6''', '''8''', '''12''', '''24''']
  option_labels: [Default (6), '1', '2', '3', '4', '6', '8', '12', '24']
  hide: ${ 'part' if spread == 'None' else 'none' }
- id: bok
  label: BOK
  dtype: enum
  default: None
  options: [None, '''2''', '''4''', '''8''', '''16''']
  option_labels: [Default (2), '2', '4', '8', '16']
  hide: ${ 'part' if bok == 'None' else 'none' }
- id: training
  label: Training
  category: PHY
  dtype: enum
  default: None
  options: [None, '''short''', '''medium''', '''long''']
  option_labels: [Default (medium), short, medium, long]
  hide: ${ 'part' if training == 'None' else 'none' }
- id: power_step
  label: Power step
  category: PHY
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3']
  option_labels: [Default (0), '0', '1', '2', '3']
  hide: ${ 'part' if power_step == 'None' else 'none' }
inputs:
- {domain: stream, dtype: byte}
outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: dropped, optional: true}
asserts: ['${ ''dsuwb has 2-BOK, and 4-BOK with an even length'' and (profile or not (True and (bok in
    ["''8''", "''16''"] or bok in ["''4''"] and spread in ["''1''", "''3''"]))) }', '${ ''mbok has four
    piconets'' and (profile or not (False and piconet != ''None'' and int(piconet) > 4)) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.dsuwb_modulator(
        profile=${profile},
        piconet=${piconet},
        band=${band},
        spread=${spread},
        bok=${bok},
        training=${training},
        power_step=${power_step})
  callbacks: ['set_options( profile=${profile}, piconet=${piconet}, band=${band}, spread=${spread}, bok=${bok},
      training=${training}, power_step=${power_step})']
documentation: |-
  Coded bits to the chips of a whole frame, as signed bytes. Give it the piconet. A frame's tags beat this block's fields.

  Fields left at Default or None take the profile's value, or else the default.

  Profile: Named settings, or a profile file; other options override it.
  Piconet: dsuwb: 1 to 6 in the low band, 7 to 12 in the high. mbok: 1 to 4 (default 1).
  Band: dsuwb and mbok: the band (default low).
  Spread: dsuwb: the chips in a symbol (default 6).
  BOK: dsuwb and mbok: the signals that a symbol may be; dsuwb has 2 and 4 (default 2).
  Training: dsuwb and mbok: the training field's length (default medium).
  Power step: dsuwb and mbok: send this many steps of 3 dB below the amplitude (default 0).
file_format: 1
