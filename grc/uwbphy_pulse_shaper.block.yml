# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_pulse_shaper
label: UWB Pulse Shaper
category: '[UWB PHY]/Transmit stages'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate, dtype: real, default: 998.4e6}
- id: phy
  label: PHY
  dtype: enum
  default: None
  options: [None, '''bpm''', '''hprf''', '''ook''', '''dsuwb''', '''mbok''']
  option_labels: [Default (bpm), bpm, hprf, ook, dsuwb, mbok]
  hide: ${ 'part' if phy == 'None' else 'none' }
- {id: profile, label: Profile, dtype: string, default: '', hide: '${ ''part'' if profile in (None, '''')
    else ''none'' }'}
- id: channel
  label: Channel
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15']
  option_labels: [Default (9), '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13',
    '14', '15']
  hide: ${ ('all' if not (not (phy == "'oqpsk'" or (phy == "'dsuwb'" or phy == "'mbok'")) or profile)
    else 'part') if channel == 'None' else 'none' }
- id: pac_channel
  label: 802.15.8 band
  category: PHY
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4', '5', '6', '7', '8', '9']
  option_labels: [Default, '1', '2', '3', '4', '5', '6', '7', '8', '9']
  hide: ${ ('all' if not (not (phy == "'oqpsk'" or (phy == "'dsuwb'" or phy == "'mbok'")) or profile)
    else 'part') if pac_channel == 'None' else 'none' }
- {id: carrier, label: Carrier (Hz), category: PHY, dtype: raw, default: None, hide: '${ ''part'' if carrier
    in (None, '''') else ''none'' }'}
- {id: pulse, label: Pulse, category: PHY, dtype: string, default: '', hide: '${ (''all'' if not (not
    phy == "''oqpsk''" or profile) else ''part'') if pulse in (None, '''') else ''none'' }'}
- {id: pulse_rate, label: Pulse rate (S/s), category: PHY, dtype: raw, default: None, hide: '${ (''all''
    if not (pulse not in ('''', ''rrc'', ''butterworth'') or profile) else ''part'') if pulse_rate in
    (None, '''') else ''none'' }'}
- id: piconet
  label: Piconet
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12']
  option_labels: [Default (1), '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12']
  hide: ${ ('all' if not ((phy == "'dsuwb'" or phy == "'mbok'") or profile) else 'part') if piconet ==
    'None' else 'none' }
- id: band
  label: Band
  dtype: enum
  default: None
  options: [None, '''low''', '''high''']
  option_labels: [Default (low), low, high]
  hide: ${ ('all' if not ((phy == "'dsuwb'" or phy == "'mbok'") or profile) else 'part') if band == 'None'
    else 'none' }
- {id: amplitude, label: Amplitude, dtype: raw, default: None, hide: '${ ''part'' if amplitude in (None,
    '''') else ''none'' }'}
- {id: frame_gap, label: Frame gap (s), dtype: raw, default: None, hide: '${ ''part'' if frame_gap in
    (None, '''') else ''none'' }'}
- {id: tx_delay, label: TX antenna delay (s), dtype: raw, default: None, hide: '${ ''part'' if tx_delay
    in (None, '''') else ''none'' }'}
- {id: burst_multiple, label: Burst multiple, dtype: raw, default: None, hide: '${ ''part'' if burst_multiple
    in (None, '''') else ''none'' }'}
inputs:
- {domain: stream, dtype: byte}
outputs:
- {domain: stream, dtype: complex}
- {domain: message, id: dropped, optional: true}
asserts: ['${ ''The sample rate must be 100e6 or more'' and (sample_rate >= 1e8) }', '${ ''Carrier (Hz)
    takes 1e+08 to 2e+10 Hz'' and (carrier is None or 100000000 <= carrier <= 2e+10) }', '${ ''Pulse rate
    (S/s) takes 1e+08 to 1e+12 S/s'' and (pulse_rate is None or 100000000 <= pulse_rate <= 1e+12) }',
  '${ ''Amplitude takes 1e-09 to 1e+09'' and (amplitude is None or 1e-09 <= amplitude <= 1000000000) }',
  '${ ''Frame gap (s) takes 0 to 3600 s'' and (frame_gap is None or 0 <= frame_gap <= 3600) }', '${ ''TX
    antenna delay (s) takes -0.0001 to 0.0001 s'' and (tx_delay is None or -0.0001 <= tx_delay <= 0.0001)
    }', '${ ''Burst multiple takes 1 to 1048576'' and (burst_multiple is None or 1 <= burst_multiple <=
    1048576) }', '${ ''mbok has four piconets'' and (profile or not (phy == "''mbok''" and piconet !=
    ''None'' and int(piconet) > 4)) }', '${ ''Give a channel or an 802.15.8 band, not both'' and (profile
    or not (channel not in (''None'', ''9'') and pac_channel != ''None'')) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.pulse_shaper(
        sample_rate=${sample_rate},
        phy=${phy},
        profile=${profile},
        channel=${channel},
        pac_channel=${pac_channel},
        carrier=${carrier},
        pulse=${pulse},
        pulse_rate=${pulse_rate},
        piconet=${piconet},
        band=${band},
        amplitude=${amplitude},
        frame_gap=${frame_gap},
        tx_delay=${tx_delay},
        burst_multiple=${burst_multiple})
  callbacks: ['set_options( phy=${phy}, profile=${profile}, channel=${channel}, pac_channel=${pac_channel},
      carrier=${carrier}, pulse=${pulse}, pulse_rate=${pulse_rate}, piconet=${piconet}, band=${band},
      amplitude=${amplitude}, frame_gap=${frame_gap}, tx_delay=${tx_delay}, burst_multiple=${burst_multiple})']
documentation: |-
  The last stage: chips to a burst of samples, with the same tags and timing as the UWB Transmitter gives. For chips other than BPM's and HPRF's, give it the PHY.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  Channel: HRP channel; sets the carrier and the pulse's duration (default 9).
  802.15.8 band: Band of the 802.15.8 plan, in place of the HRP channel.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Pulse: Pulse shape: rrc, butterworth, a file of samples, or samples with commas between (default rrc).
  Pulse rate (S/s): Sample rate of a pulse given as samples; the stream's by default.
  Piconet: dsuwb: 1 to 6 in the low band, 7 to 12 in the high. mbok: 1 to 4 (default 1).
  Band: dsuwb and mbok: the band (default low).
  Amplitude: RMS of a run with a pulse in every chip; full scale is 1 (default 0.4, 0.25 for dsuwb).
  Frame gap (s): Silence after each frame (default 20e-6, 640e-6 for oqpsk).
  TX antenna delay (s): From the samples to the antenna; a timed frame leaves so much earlier (default 0).
  Burst multiple: Lengthen that silence to a multiple of so many samples, for drivers that send only full buffers (default 1).
file_format: 1
