# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_ook_demodulator
label: UWB OOK Demodulator
category: '[UWB PHY]/Receive stages'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate, dtype: real, default: 998.4e6}
- {id: profile, label: Profile, dtype: string, default: '', hide: '${ ''part'' if profile in (None, '''')
    else ''none'' }'}
- id: channel
  label: Channel
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15']
  option_labels: [Default (9), '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13',
    '14', '15']
  hide: ${ 'part' if channel == 'None' else 'none' }
- id: pac_channel
  label: 802.15.8 band
  category: PHY
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4', '5', '6', '7', '8', '9']
  option_labels: [Default, '1', '2', '3', '4', '5', '6', '7', '8', '9']
  hide: ${ 'part' if pac_channel == 'None' else 'none' }
- {id: carrier, label: Carrier (Hz), category: PHY, dtype: raw, default: None, hide: '${ ''part'' if carrier
    in (None, '''') else ''none'' }'}
- {id: pulse, label: Pulse, category: PHY, dtype: string, default: '', hide: '${ ''part'' if pulse in
    (None, '''') else ''none'' }'}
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
  hide: ${ 'part' if preamble_id == 'None' else 'none' }
- {id: psr, label: SYNC symbols, dtype: raw, default: None, hide: '${ ''part'' if psr in (None, '''')
    else ''none'' }'}
- id: rate
  label: Rate (Mb/s)
  dtype: enum
  default: None
  options: [None, '''0.055''', '''0.109''', '''0.11''', '''0.218''', '''0.437''', '''0.85''', '''1.7''',
    '''1.95''', '''6.81''', '''7.8''', '''27.24''', '''31.2''', '''62.4''', '''124.8''']
  option_labels: ['Default (6.81, 0.055 for ook)', '0.055', '0.109', '0.11', '0.218', '0.437', '0.85',
    '1.7', '1.95', '6.81', '7.8', '27.24', '31.2', '62.4', '124.8']
  hide: ${ 'part' if rate == 'None' else 'none' }
- id: phr
  label: PHR
  dtype: enum
  default: None
  options: [None, '''standard''', '''extended''', '''dynamic''']
  option_labels: [Default (standard), standard, extended, dynamic]
  hide: ${ 'part' if phr == 'None' else 'none' }
- id: ranging
  label: Ranging
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if ranging == 'None' else 'none' }
- id: fcs
  label: FCS
  category: PHY
  dtype: enum
  default: None
  options: [None, '''16''', '''32''', '''none''']
  option_labels: [Default (16), '16', '32', none]
  hide: ${ 'part' if fcs == 'None' else 'none' }
- id: detector
  label: Detector
  dtype: enum
  default: None
  options: [None, '''coherent''', '''energy''']
  option_labels: [Default (coherent), coherent, energy]
  hide: ${ 'part' if detector == 'None' else 'none' }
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
  '${ ''SYNC symbols takes 8 to 4096'' and (psr is None or 8 <= psr <= 4096) }', '${ ''Largest clock offset
    (ppm) takes 1 to 200 ppm'' and (max_ppm is None or 1 <= max_ppm <= 200) }', '${ ''RX antenna delay
    (s) takes -0.0001 to 0.0001 s'' and (rx_delay is None or -0.0001 <= rx_delay <= 0.0001) }', '${ ''The
    rates 0.055, 0.109, 0.218 and 0.437 are those of the PHY ook'' and (profile or not (rate != ''None''
    and not rate in ["''0.055''", "''0.109''", "''0.218''", "''0.437''"] if True else (False or False)
    and rate in ["''0.055''", "''0.109''", "''0.218''", "''0.437''"])) }', '${ ''The PHY ook has 33 preambles''
    and (profile or not (True and preamble_id != ''None'' and int(preamble_id) > 33)) }', '${ ''This rate
    needs the PHY hprf'' and (profile or not (False and rate in ["''1.95''", "''7.8''", "''31.2''", "''62.4''",
    "''124.8''"])) }', '${ ''This rate needs the PHY bpm'' and (profile or not (False and rate in ["''0.11''",
    "''0.85''", "''1.7''"])) }', '${ ''The dynamic PHR goes with hprf, and the extended with bpm'' and
    (profile or not (phr in ["''extended''"] if False else (False or True) and phr in ["''dynamic''"]))
    }', '${ ''The dynamic PHR has no 6.81 or 27.24 Mb/s'' and (profile or not (False and phr in ["''dynamic''"]
    and rate in ["''6.81''", "''27.24''"])) }', '${ ''Give a channel or an 802.15.8 band, not both'' and
    (profile or not (channel not in (''None'', ''9'') and pac_channel != ''None'')) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.ook_demodulator(
        sample_rate=${sample_rate},
        profile=${profile},
        channel=${channel},
        pac_channel=${pac_channel},
        carrier=${carrier},
        pulse=${pulse},
        pulse_rate=${pulse_rate},
        preamble_id=${preamble_id},
        psr=${psr},
        rate=${rate},
        phr=${phr},
        ranging=${ranging},
        fcs=${fcs},
        detector=${detector},
        max_ppm=${max_ppm},
        swap_iq=${swap_iq},
        rx_delay=${rx_delay},
        cir=${cir})
  callbacks: []
documentation: |-
  The first stage of its PHY: finds the frames, and gives soft values for the header and the data: one for a coded bit. It reads the header itself to learn the length, and tags the frame with its report.

  Fields left at Default or None take the profile's value, or else the default.

  Profile: Named settings, or a profile file; other options override it.
  Channel: HRP channel; sets the carrier and the pulse's duration (default 9).
  802.15.8 band: Band of the 802.15.8 plan, in place of the HRP channel.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Pulse: Pulse shape: rrc, butterworth, a file of samples, or samples with commas between (default rrc).
  Pulse rate (S/s): Sample rate of a pulse given as samples; the stream's by default.
  802.15.8 preamble: 802.15.8 preamble, in place of the code; for ook, a Gold sequence from 1 to 33.
  SYNC symbols: SYNC symbols; to a receiver, the fewest to expect (default 64).
  Rate (Mb/s): Data rate, by default 7.8 with the dynamic header; where the header names it, a receiver takes this as the slowest to search for (default 6.81, 0.055 for ook).
  PHR: Header. bpm and ook: standard up to 127 octets, extended up to 1023. hprf: standard or dynamic, up to 4095 (default standard).
  Ranging: Set the header's ranging bit (default false).
  FCS: Frame check sequence to append or check (default 16).
  Detector: bpm and ook: energy works from the power alone, and reads real-valued envelopes too (default coherent).
  Largest clock offset (ppm): Largest clock offset to search for (default 50).
  Swap I and Q: The recording has I and Q swapped, or its spectrum mirrored (default false).
  RX antenna delay (s): From the antenna to the samples; it is taken off every time (default 0).
  Report the CIR: Add the channel's impulse response to each report (default false).
file_format: 1
