# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_dsuwb_demodulator
label: UWB DSUWB Demodulator
category: '[UWB PHY]/DS-UWB and M-BOK'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate, dtype: real, default: 2626e6}
- {id: profile, label: Profile, dtype: string, default: '', hide: '${ ''part'' if profile in (None, '''')
    else ''none'' }'}
- {id: carrier, label: Carrier (Hz), category: PHY, dtype: raw, default: None, hide: '${ ''part'' if carrier
    in (None, '''') else ''none'' }'}
- {id: pulse, label: Pulse, category: PHY, dtype: string, default: '', hide: '${ ''part'' if pulse in
    (None, '''') else ''none'' }'}
- {id: pulse_rate, label: Pulse rate (S/s), category: PHY, dtype: raw, default: None, hide: '${ (''all''
    if not (pulse not in ('''', ''rrc'', ''butterworth'') or profile) else ''part'') if pulse_rate in
    (None, '''') else ''none'' }'}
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
- {id: max_ppm, label: Largest clock offset (ppm), dtype: raw, default: None, hide: '${ ''part'' if max_ppm
    in (None, '''') else ''none'' }'}
- id: swap_iq
  label: Swap I and Q
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if swap_iq == 'None' else 'none' }
- {id: rx_delay, label: RX antenna delay (s), dtype: raw, default: None, hide: '${ ''part'' if rx_delay
    in (None, '''') else ''none'' }'}
- {id: fingers, label: Fingers, dtype: raw, default: None, hide: '${ ''part'' if fingers in (None, '''')
    else ''none'' }'}
- id: equaliser
  label: Equaliser
  dtype: enum
  default: None
  options: [None, '''mmse''', '''none''']
  option_labels: [Default (mmse), mmse, none]
  hide: ${ 'part' if equaliser == 'None' else 'none' }
- id: cir
  label: Report the CIR
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if cir == 'None' else 'none' }
inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: stream, dtype: float}
- {domain: message, id: dropped, optional: true}
asserts: ['${ ''The sample rate must be 100e6 or more'' and (sample_rate >= 1e8) }', '${ ''Carrier (Hz)
    takes 1e+08 to 2e+10 Hz'' and (carrier is None or 100000000 <= carrier <= 2e+10) }', '${ ''Pulse rate
    (S/s) takes 1e+08 to 1e+12 S/s'' and (pulse_rate is None or 100000000 <= pulse_rate <= 1e+12) }',
  '${ ''Largest clock offset (ppm) takes 1 to 200 ppm'' and (max_ppm is None or 1 <= max_ppm <= 200) }',
  '${ ''RX antenna delay (s) takes -0.0001 to 0.0001 s'' and (rx_delay is None or -0.0001 <= rx_delay
    <= 0.0001) }', '${ ''Fingers takes 1 to 64'' and (fingers is None or 1 <= fingers <= 64) }', '${ ''hprf
    has the FECs k7 and ldpc'' and (profile or not (False and fec != ''None'' and not fec in ["''k7''",
    "''ldpc''"])) }', '${ ''dsuwb has no FEC, or k6 or k4 at 1/2 or 3/4'' and (profile or not (True and
    fec[1:3] not in (''on'', ''no'', ''k6'', ''k4'') or True and ''2/3'' in fec)) }', '${ ''mbok has no
    k7, ldpc or k4'' and (profile or not (False and fec[1:3] in (''k7'', ''ld'', ''k4''))) }', '${ ''dsuwb
    has 2-BOK, and 4-BOK with an even length'' and (profile or not (True and (bok in ["''8''", "''16''"]
    or bok in ["''4''"] and spread in ["''1''", "''3''"]))) }', '${ ''mbok has four piconets'' and (profile
    or not (False and piconet != ''None'' and int(piconet) > 4)) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.dsuwb_demodulator(
        sample_rate=${sample_rate},
        profile=${profile},
        carrier=${carrier},
        pulse=${pulse},
        pulse_rate=${pulse_rate},
        fec=${fec},
        piconet=${piconet},
        band=${band},
        seed_id=${seed_id},
        spread=${spread},
        bok=${bok},
        gray=${gray},
        burst=${burst},
        training=${training},
        power_step=${power_step},
        max_ppm=${max_ppm},
        swap_iq=${swap_iq},
        rx_delay=${rx_delay},
        fingers=${fingers},
        equaliser=${equaliser},
        cir=${cir})
  callbacks: []
documentation: |-
  The first stage of its PHY: finds the frames, and gives soft values for the header and the data: one for a bit. It reads the header itself to learn the length, and tags the frame with its report.

  Fields left at Default or None take the profile's value, or else the default.

  Profile: Named settings, or a profile file; other options override it.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Pulse: Pulse shape: rrc, butterworth, a file of samples, or samples with commas between (default rrc).
  Pulse rate (S/s): Sample rate of a pulse given as samples; the stream's by default.
  FEC: The code. hprf: k7 by default, or ldpc with the dynamic header; 6.81 and 27.24 Mb/s have their own. dsuwb: none, or k6 or k4 at 1/2 or 3/4. mbok: all but k7, ldpc and k4.
  Piconet: dsuwb: 1 to 6 in the low band, 7 to 12 in the high. mbok: 1 to 4 (default 1).
  Band: dsuwb and mbok: the band (default low).
  Seed ID: dsuwb and mbok: the first frame's scrambler seed (default 0).
  Spread: dsuwb: the chips in a symbol (default 6).
  BOK: dsuwb and mbok: the signals that a symbol may be; dsuwb has 2 and 4 (default 2).
  Gray: dsuwb: Gray labels for 4-BOK (default false).
  Burst: dsuwb: send all payloads in one frame (default false).
  Training: dsuwb and mbok: the training field's length (default medium).
  Power step: dsuwb and mbok: send this many steps of 3 dB below the amplitude (default 0).
  Largest clock offset (ppm): Largest clock offset to search for (default 50).
  Swap I and Q: The recording has I and Q swapped, or its spectrum mirrored (default false).
  RX antenna delay (s): From the antenna to the samples; it is taken off every time (default 0).
  Fingers: dsuwb and mbok: a rake with so many fingers, in place of the full matched filter.
  Equaliser: dsuwb and mbok: the equaliser (default mmse).
  Report the CIR: Add the channel's impulse response to each report (default false).
file_format: 1
