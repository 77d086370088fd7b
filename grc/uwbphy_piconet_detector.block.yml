# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_piconet_detector
label: UWB Piconet Detector
category: '[UWB PHY]/DS-UWB and M-BOK'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate, dtype: real, default: 2626e6}
- id: phy
  label: PHY
  dtype: enum
  default: None
  options: [None, '''dsuwb''', '''mbok''']
  option_labels: [Default (bpm), dsuwb, mbok]
  hide: ${ 'part' if phy == 'None' else 'none' }
- {id: profile, label: Profile, dtype: string, default: '', hide: '${ ''part'' if profile in (None, '''')
    else ''none'' }'}
- {id: carrier, label: Carrier (Hz), category: PHY, dtype: raw, default: None, hide: '${ ''part'' if carrier
    in (None, '''') else ''none'' }'}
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
- {id: max_ppm, label: Largest clock offset (ppm), dtype: raw, default: None, hide: '${ ''part'' if max_ppm
    in (None, '''') else ''none'' }'}
- id: swap_iq
  label: Swap I and Q
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if swap_iq == 'None' else 'none' }
inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: message, id: out, optional: true}
asserts: ['${ ''The sample rate must be 1.2 times the chip rate or more'' and (sample_rate >= 1.56e9)
    }', '${ ''Carrier (Hz) takes 1e+08 to 2e+10 Hz'' and (carrier is None or 100000000 <= carrier <= 2e+10)
    }', '${ ''Largest clock offset (ppm) takes 1 to 200 ppm'' and (max_ppm is None or 1 <= max_ppm <=
    200) }', '${ ''mbok has four piconets'' and (profile or not (phy == "''mbok''" and piconet != ''None''
    and int(piconet) > 4)) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.piconet_detector(
        sample_rate=${sample_rate},
        phy=${phy},
        profile=${profile},
        carrier=${carrier},
        piconet=${piconet},
        band=${band},
        codewords=${codewords},
        max_ppm=${max_ppm},
        swap_iq=${swap_iq})
  callbacks: []
documentation: |-
  Squares the samples, and gives a dictionary for each piconet's carrier that shows. Carrier is the stream's centre, by default the piconet's. The PHY is dsuwb unless you name mbok.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Piconet: dsuwb: 1 to 6 in the low band, 7 to 12 in the high. mbok: 1 to 4 (default 1).
  Band: dsuwb and mbok: the band (default low).
  Codewords: mbok: up to eight codewords of 24 chips, or a file of them, in place of our stand-ins.
  Largest clock offset (ppm): Largest clock offset to search for (default 50).
  Swap I and Q: The recording has I and Q swapped, or its spectrum mirrored (default false).
file_format: 1
