# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_frame_encoder
label: UWB Frame Encoder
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
- id: fec
  label: FEC
  dtype: enum
  default: None
  options: [None, '''k7''', '''ldpc''', '''none''', '''k6-1/2''', '''k6-2/3''', '''k6-3/4''', '''k4-1/2''',
    '''k4-3/4''', '''rs''', '''rs+k6-1/2''', '''rs+k6-2/3''', '''rs+k6-3/4''']
  option_labels: ['Default (k6-1/2 for dsuwb, k6-1/2 for mbok)', k7, ldpc, none, k6-1/2, k6-2/3, k6-3/4,
    k4-1/2, k4-3/4, rs, rs+k6-1/2, rs+k6-2/3, rs+k6-3/4]
  hide: ${ 'part' if fec == 'None' else 'none' }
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
- id: seed_id
  label: Seed ID
  category: PHY
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3']
  option_labels: [Default (0), '0', '1', '2', '3']
  hide: ${ 'part' if seed_id == 'None' else 'none' }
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
- id: gray
  label: Gray
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if gray == 'None' else 'none' }
- id: qpsk
  label: QPSK
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if qpsk == 'None' else 'none' }
- id: burst
  label: Burst
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if burst == 'None' else 'none' }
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
- {domain: message, id: in}
outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: dropped, optional: true}
asserts: ['${ ''hprf has the FECs k7 and ldpc'' and (profile or not (phy == "''hprf''" and fec != ''None''
    and not fec in ["''k7''", "''ldpc''"])) }', '${ ''dsuwb has no FEC, or k6 or k4 at 1/2 or 3/4'' and
    (profile or not (phy == "''dsuwb''" and fec[1:3] not in (''on'', ''no'', ''k6'', ''k4'') or phy ==
    "''dsuwb''" and ''2/3'' in fec)) }', '${ ''mbok has no k7, ldpc or k4'' and (profile or not (phy ==
    "''mbok''" and fec[1:3] in (''k7'', ''ld'', ''k4''))) }', '${ ''dsuwb has 2-BOK, and 4-BOK with an
    even length'' and (profile or not (phy == "''dsuwb''" and (bok in ["''8''", "''16''"] or bok in ["''4''"]
    and spread in ["''1''", "''3''"]))) }', '${ ''mbok has four piconets'' and (profile or not (phy ==
    "''mbok''" and piconet != ''None'' and int(piconet) > 4)) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.frame_encoder(
        phy=${phy},
        profile=${profile},
        fec=${fec},
        piconet=${piconet},
        band=${band},
        codewords=${codewords},
        seed_id=${seed_id},
        spread=${spread},
        bok=${bok},
        gray=${gray},
        qpsk=${qpsk},
        burst=${burst},
        training=${training},
        power_step=${power_step})
  callbacks: ['set_options( phy=${phy}, profile=${profile}, fec=${fec}, piconet=${piconet}, band=${band},
      codewords=${codewords}, seed_id=${seed_id}, spread=${spread}, bok=${bok}, gray=${gray}, qpsk=${qpsk},
      burst=${burst}, training=${training}, power_step=${power_step})']
documentation: |-
  The first stage of dsuwb and mbok: each PDU, a MAC header and its payload, to the bits of its headers and body, checked and scrambled. Set the mode here. A frame's tags beat this block's fields.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  FEC: The code. hprf: k7 by default, or ldpc with the dynamic header; 6.81 and 27.24 Mb/s have their own. dsuwb: none, or k6 or k4 at 1/2 or 3/4. mbok: all but k7, ldpc and k4.
  Piconet: dsuwb: 1 to 6 in the low band, 7 to 12 in the high. mbok: 1 to 4 (default 1).
  Band: dsuwb and mbok: the band (default low).
  Codewords: mbok: up to eight codewords of 24 chips, or a file of them, in place of our stand-ins.
  Seed ID: dsuwb and mbok: the first frame's scrambler seed (default 0).
  Spread: dsuwb: the chips in a symbol (default 6).
  BOK: dsuwb and mbok: the signals that a symbol may be; dsuwb has 2 and 4 (default 2).
  Gray: dsuwb: Gray labels for 4-BOK (default false).
  QPSK: mbok: a symbol on I and another on Q (default false).
  Burst: dsuwb: send all payloads in one frame (default false).
  Training: dsuwb and mbok: the training field's length (default medium).
  Power step: dsuwb and mbok: send this many steps of 3 dB below the amplitude (default 0).
file_format: 1
