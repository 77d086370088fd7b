# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_channel_model
label: UWB Channel Model
category: '[UWB PHY]'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate, dtype: real, default: 998.4e6}
- id: phy
  label: PHY
  dtype: enum
  default: None
  options: [None, '''bpm''', '''hprf''', '''ook''', '''mms''', '''oqpsk''', '''dsuwb''', '''mbok''']
  option_labels: [Default (bpm), bpm, hprf, ook, mms, oqpsk, dsuwb, mbok]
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
- id: preamble_id
  label: 802.15.8 preamble
  category: PHY
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15', '16',
    '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30', '31', '32', '33',
    '34', '35', '36', '37', '38', '39', '40', '41', '42', '43', '44', '45', '46', '47', '48']
  option_labels: [Default (1 for ook), '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12',
    '13', '14', '15', '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29',
    '30', '31', '32', '33', '34', '35', '36', '37', '38', '39', '40', '41', '42', '43', '44', '45', '46',
    '47', '48']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'ook'" or profile) else 'part') if preamble_id
    == 'None' else 'none' }
- id: equal_pulses
  label: Equal pulses
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (preamble_id != 'None' or profile) else 'part') if equal_pulses == 'None' else
    'none' }
- id: prf
  label: PRF (MHz)
  category: PHY
  dtype: enum
  default: None
  options: [None, '''4''', '''16''', '''64''']
  option_labels: [Default, '4', '16', '64']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or profile) else 'part') if prf == 'None' else 'none'
    }
- {id: nb_channel, label: Narrowband channel, category: PHY, dtype: raw, default: None, hide: '${ (''all''
    if not (phy == "''oqpsk''" or profile) else ''part'') if nb_channel in (None, '''') else ''none''
    }'}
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
- {id: ep_n0, label: Ep/N0 (dB), dtype: raw, default: None, hide: '${ ''part'' if ep_n0 in (None, '''')
    else ''none'' }'}
- {id: ppm, label: Clock offset (ppm), dtype: raw, default: None, hide: '${ ''part'' if ppm in (None,
    '''') else ''none'' }'}
- {id: cfo, label: Carrier offset (Hz), category: Channel, dtype: raw, default: None, hide: '${ ''part''
    if cfo in (None, '''') else ''none'' }'}
- id: multipath
  label: Multipath
  dtype: enum
  default: None
  options: [None, '''none''', '''cm1''', '''cm2''', '''cm3''', '''cm4''', '''4a-cm1''', '''4a-cm2''',
    '''4a-cm3''', '''4a-cm4''', '''4a-cm5''', '''4a-cm6''', '''4a-cm7''', '''4a-cm8''', '''4a-cm9''']
  option_labels: [Default (none), none, cm1, cm2, cm3, cm4, 4a-cm1, 4a-cm2, 4a-cm3, 4a-cm4, 4a-cm5, 4a-cm6,
    4a-cm7, 4a-cm8, 4a-cm9]
  hide: ${ 'part' if multipath == 'None' else 'none' }
- {id: impulse_response, label: Impulse response, category: Channel, dtype: string, default: '', hide: '${
    ''part'' if impulse_response in (None, '''') else ''none'' }'}
- {id: response_rate, label: Response rate (S/s), category: Channel, dtype: raw, default: None, hide: '${
    (''all'' if not (impulse_response or profile) else ''part'') if response_rate in (None, '''') else
    ''none'' }'}
- {id: response_taps, label: Response taps, category: Channel, dtype: raw, default: None, hide: '${ (''all''
    if not (impulse_response or profile) else ''part'') if response_taps in (None, '''') else ''none''
    }'}
- {id: bandwidth, label: Bandwidth (Hz), category: Channel, dtype: raw, default: None, hide: '${ ''part''
    if bandwidth in (None, '''') else ''none'' }'}
- id: bits
  label: Bits
  category: Channel
  dtype: enum
  default: None
  options: [None, '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15', '16', '17',
    '18', '19', '20', '21', '22', '23', '24']
  option_labels: [Default, '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15',
    '16', '17', '18', '19', '20', '21', '22', '23', '24']
  hide: ${ 'part' if bits == 'None' else 'none' }
- {id: dc, label: DC (dB), category: Channel, dtype: raw, default: None, hide: '${ (''all'' if not (ep_n0
    is not None or profile) else ''part'') if dc in (None, '''') else ''none'' }'}
- {id: tone, label: Tone (dB), category: Channel, dtype: raw, default: None, hide: '${ (''all'' if not
    (ep_n0 is not None or profile) else ''part'') if tone in (None, '''') else ''none'' }'}
- {id: tone_frequency, label: Tone frequency (Hz), category: Channel, dtype: raw, default: None, hide: '${
    (''all'' if not (tone is not None or profile) else ''part'') if tone_frequency in (None, '''') else
    ''none'' }'}
- {id: seed, label: Seed, category: Channel, dtype: raw, default: None, hide: '${ ''part'' if seed in
    (None, '''') else ''none'' }'}
inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ ''The sample rate must be 100e6 or more, or 2e6 for oqpsk'' and (sample_rate >= (2e6 if
    phy == "''oqpsk''" or profile else 1e+08)) }', '${ ''Carrier (Hz) takes 1e+08 to 2e+10 Hz'' and (carrier
    is None or 100000000 <= carrier <= 2e+10) }', '${ ''Pulse rate (S/s) takes 1e+08 to 1e+12 S/s'' and
    (pulse_rate is None or 100000000 <= pulse_rate <= 1e+12) }', '${ ''Narrowband channel takes 0 to 249''
    and (nb_channel is None or 0 <= nb_channel <= 249) }', '${ ''Amplitude takes 1e-09 to 1e+09'' and
    (amplitude is None or 1e-09 <= amplitude <= 1000000000) }', '${ ''Ep/N0 (dB) takes -60 to 120 dB''
    and (ep_n0 is None or -60 <= ep_n0 <= 120) }', '${ ''Clock offset (ppm) takes -1000 to 1000 ppm''
    and (ppm is None or -1000 <= ppm <= 1000) }', '${ ''Carrier offset (Hz) takes -1e+08 to 1e+08 Hz''
    and (cfo is None or -100000000 <= cfo <= 100000000) }', '${ ''Response rate (S/s) takes 1e+08 to 1e+12
    S/s'' and (response_rate is None or 100000000 <= response_rate <= 1e+12) }', '${ ''Response taps takes
    1 to 65536'' and (response_taps is None or 1 <= response_taps <= 65536) }', '${ ''Bandwidth (Hz) takes
    1e+06 to 1e+12 Hz'' and (bandwidth is None or 1000000 <= bandwidth <= 1e+12) }', '${ ''DC (dB) takes
    -60 to 80 dB'' and (dc is None or -60 <= dc <= 80) }', '${ ''Tone (dB) takes -60 to 80 dB'' and (tone
    is None or -60 <= tone <= 80) }', '${ ''Tone frequency (Hz) takes -1e+11 to 1e+11 Hz'' and (tone_frequency
    is None or -1e+11 <= tone_frequency <= 1e+11) }', '${ ''Seed takes 0 to 4294967295'' and (seed is
    None or 0 <= seed <= 4294967295) }', '${ ''mbok has four piconets'' and (profile or not (phy == "''mbok''"
    and piconet != ''None'' and int(piconet) > 4)) }', '${ ''The PHY ook has 33 preambles'' and (profile
    or not (phy == "''ook''" and preamble_id != ''None'' and int(preamble_id) > 33)) }', '${ ''Give a
    channel or an 802.15.8 band, not both'' and (profile or not (channel not in (''None'', ''9'') and
    pac_channel != ''None'')) }', '${ ''DC and a tone are levels over the noise, so give Ep/N0'' and (profile
    or not (ep_n0 is None and (dc, tone) != (None, None))) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.channel_model(
        sample_rate=${sample_rate},
        phy=${phy},
        profile=${profile},
        channel=${channel},
        pac_channel=${pac_channel},
        carrier=${carrier},
        pulse=${pulse},
        pulse_rate=${pulse_rate},
        preamble_id=${preamble_id},
        equal_pulses=${equal_pulses},
        prf=${prf},
        nb_channel=${nb_channel},
        piconet=${piconet},
        band=${band},
        amplitude=${amplitude},
        ep_n0=${ep_n0},
        ppm=${ppm},
        cfo=${cfo},
        multipath=${multipath},
        impulse_response=${impulse_response},
        response_rate=${response_rate},
        response_taps=${response_taps},
        bandwidth=${bandwidth},
        bits=${bits},
        dc=${dc},
        tone=${tone},
        tone_frequency=${tone_frequency},
        seed=${seed})
  callbacks: ['set_ep_n0(${ep_n0})']
documentation: |-
  Multipath, clock offset, noise and a radio's front end. Give it the transmitter's channel, pulse and amplitude, so that it knows the energy of a pulse. Ep/N0 can change while the flowgraph runs.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  Channel: HRP channel; sets the carrier and the pulse's duration (default 9).
  802.15.8 band: Band of the 802.15.8 plan, in place of the HRP channel.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Pulse: Pulse shape: rrc, butterworth, a file of samples, or samples with commas between (default rrc).
  Pulse rate (S/s): Sample rate of a pulse given as samples; the stream's by default.
  802.15.8 preamble: 802.15.8 preamble, in place of the code; for ook, a Gold sequence from 1 to 33.
  Equal pulses: With an 802.15.8 preamble: give all pulses one level, not all frames one mean power (default false).
  PRF (MHz): bpm: mean pulse repetition frequency; 16 for codes 1 to 8, else 64.
  Narrowband channel: oqpsk: the channel; 0 to 49 lie from 5725 MHz up, and the others from 5925 (default 3).
  Piconet: dsuwb: 1 to 6 in the low band, 7 to 12 in the high. mbok: 1 to 4 (default 1).
  Band: dsuwb and mbok: the band (default low).
  Amplitude: RMS of a run with a pulse in every chip; full scale is 1 (default 0.4, 0.25 for dsuwb).
  Ep/N0 (dB): Pulse energy over noise density; no noise by default.
  Clock offset (ppm): How fast the sender's clock runs; moves the chip rate and the carrier (default 0).
  Carrier offset (Hz): Further offset of the carrier alone (default 0).
  Multipath: Multipath model of 802.15.3a, or of 802.15.4a (default none).
  Impulse response: Measured response, in place of a model: a file of taps, or taps with commas between.
  Response rate (S/s): Tap rate of the measured response; the stream's by default.
  Response taps: Taps in each response, where the file holds several; the seed picks one.
  Bandwidth (Hz): Width of the receiving radio's filter.
  Bits: Bits of the radio's converter; sets a gain that avoids clipping.
  DC (dB): Power of a DC offset over the noise.
  Tone (dB): Power of a steady tone over the noise.
  Tone frequency (Hz): The tone's offset from the carrier (default 37e6).
  Seed: Seed of every random draw (default 1).
file_format: 1
