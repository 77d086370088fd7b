# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_preamble_correlator
label: UWB Preamble Correlator
category: '[UWB PHY]/Receive stages'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate, dtype: real, default: 998.4e6}
- id: phy
  label: PHY
  dtype: enum
  default: None
  options: [None, '''bpm''', '''hprf''', '''ook''']
  option_labels: [Default (bpm), bpm, hprf, ook]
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
- id: code
  label: Code
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15', '16',
    '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30', '31', '32']
  option_labels: [Default (9), '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14',
    '15', '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30', '31',
    '32']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or phy == "'mms'" or profile) else
    'part') if code == 'None' else 'none' }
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
- {id: psr, label: SYNC symbols, dtype: raw, default: None, hide: '${ (''all'' if not (not (phy == "''oqpsk''"
    or (phy == "''dsuwb''" or phy == "''mbok''")) or profile) else ''part'') if psr in (None, '''') else
    ''none'' }'}
- {id: psr_by_rate, label: SYNC symbols by rate, category: PHY, dtype: string, default: '', hide: '${
    (''all'' if not (phy == "''hprf''" or profile) else ''part'') if psr_by_rate in (None, '''') else
    ''none'' }'}
- id: sfd
  label: SFD
  dtype: enum
  default: None
  options: [None, '''0''', '''1''', '''2''', '''3''', '''4''', '''long''', '''dw8''', '''dw16''', '''dw64''']
  option_labels: [Default (2), '0', '1', '2', '3', '4', long, dw8, dw16, dw64]
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or phy == "'mms'" or profile) else
    'part') if sfd == 'None' else 'none' }
- id: prf
  label: PRF (MHz)
  category: PHY
  dtype: enum
  default: None
  options: [None, '''4''', '''16''', '''64''']
  option_labels: [Default, '4', '16', '64']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or profile) else 'part') if prf == 'None' else 'none'
    }
- id: rate
  label: Rate (Mb/s)
  dtype: enum
  default: None
  options: [None, '''0.055''', '''0.109''', '''0.11''', '''0.218''', '''0.437''', '''0.85''', '''1.7''',
    '''1.95''', '''6.81''', '''7.8''', '''27.24''', '''31.2''', '''62.4''', '''124.8''']
  option_labels: ['Default (6.81, 0.055 for ook)', '0.055', '0.109', '0.11', '0.218', '0.437', '0.85',
    '1.7', '1.95', '6.81', '7.8', '27.24', '31.2', '62.4', '124.8']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or phy == "'ook'" or profile) else
    'part') if rate == 'None' else 'none' }
- id: phr
  label: PHR
  dtype: enum
  default: None
  options: [None, '''standard''', '''extended''', '''dynamic''']
  option_labels: [Default (standard), standard, extended, dynamic]
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or phy == "'ook'" or profile) else
    'part') if phr == 'None' else 'none' }
- id: fec
  label: FEC
  dtype: enum
  default: None
  options: [None, '''k7''', '''ldpc''', '''none''', '''k6-1/2''', '''k6-2/3''', '''k6-3/4''', '''k4-1/2''',
    '''k4-3/4''', '''rs''', '''rs+k6-1/2''', '''rs+k6-2/3''', '''rs+k6-3/4''']
  option_labels: ['Default (k6-1/2 for dsuwb, k6-1/2 for mbok)', k7, ldpc, none, k6-1/2, k6-2/3, k6-3/4,
    k4-1/2, k4-3/4, rs, rs+k6-1/2, rs+k6-2/3, rs+k6-3/4]
  hide: ${ ('all' if not (phy == "'hprf'" or (phy == "'dsuwb'" or phy == "'mbok'") or profile) else 'part')
    if fec == 'None' else 'none' }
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
- {domain: stream, dtype: complex}
- {domain: message, id: dropped, optional: true}
asserts: ['${ ''The sample rate must be 491.52e6 or more'' and (sample_rate >= 491.5e6) }', '${ ''Carrier
    (Hz) takes 1e+08 to 2e+10 Hz'' and (carrier is None or 100000000 <= carrier <= 2e+10) }', '${ ''Pulse
    rate (S/s) takes 1e+08 to 1e+12 S/s'' and (pulse_rate is None or 100000000 <= pulse_rate <= 1e+12)
    }', '${ ''SYNC symbols takes 8 to 4096'' and (psr is None or 8 <= psr <= 4096) }', '${ ''Largest clock
    offset (ppm) takes 1 to 200 ppm'' and (max_ppm is None or 1 <= max_ppm <= 200) }', '${ ''hprf has
    the FECs k7 and ldpc'' and (profile or not (phy == "''hprf''" and fec != ''None'' and not fec in ["''k7''",
    "''ldpc''"])) }', '${ ''dsuwb has no FEC, or k6 or k4 at 1/2 or 3/4'' and (profile or not (phy ==
    "''dsuwb''" and fec[1:3] not in (''on'', ''no'', ''k6'', ''k4'') or phy == "''dsuwb''" and ''2/3''
    in fec)) }', '${ ''mbok has no k7, ldpc or k4'' and (profile or not (phy == "''mbok''" and fec[1:3]
    in (''k7'', ''ld'', ''k4''))) }', '${ ''The rates 0.055, 0.109, 0.218 and 0.437 are those of the PHY
    ook'' and (profile or not (rate != ''None'' and not rate in ["''0.055''", "''0.109''", "''0.218''",
    "''0.437''"] if phy == "''ook''" else (phy in (''None'', "''bpm''") or phy == "''hprf''") and rate
    in ["''0.055''", "''0.109''", "''0.218''", "''0.437''"])) }', '${ ''The PHY ook has 33 preambles''
    and (profile or not (phy == "''ook''" and preamble_id != ''None'' and int(preamble_id) > 33)) }',
  '${ ''This rate needs the PHY hprf'' and (profile or not (phy in (''None'', "''bpm''") and rate in ["''1.95''",
    "''7.8''", "''31.2''", "''62.4''", "''124.8''"])) }', '${ ''This rate needs the PHY bpm'' and (profile
    or not (phy == "''hprf''" and rate in ["''0.11''", "''0.85''", "''1.7''"])) }', '${ ''1.7 Mb/s needs
    the PRF 4, and 27.24 another'' and (profile or not (phy in (''None'', "''bpm''") and (rate in ["''27.24''"]
    if prf in ["''4''"] else rate in ["''1.7''"]))) }', '${ ''The dynamic PHR goes with hprf, and the
    extended with bpm'' and (profile or not (phr in ["''extended''"] if phy == "''hprf''" else (phy in
    (''None'', "''bpm''") or phy == "''ook''") and phr in ["''dynamic''"])) }', '${ ''LDPC needs the dynamic
    PHR'' and (profile or not (phy == "''hprf''" and fec in ["''ldpc''"] and not phr in ["''dynamic''"]))
    }', '${ ''The dynamic PHR has no 6.81 or 27.24 Mb/s'' and (profile or not (phy == "''hprf''" and phr
    in ["''dynamic''"] and rate in ["''6.81''", "''27.24''"])) }', '${ ''Give a code or an 802.15.8 preamble,
    not both'' and (profile or not (code not in (''None'', ''9'') and preamble_id != ''None'')) }', '${
    ''Give a channel or an 802.15.8 band, not both'' and (profile or not (channel not in (''None'', ''9'')
    and pac_channel != ''None'')) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.preamble_correlator(
        sample_rate=${sample_rate},
        phy=${phy},
        profile=${profile},
        channel=${channel},
        pac_channel=${pac_channel},
        carrier=${carrier},
        pulse=${pulse},
        pulse_rate=${pulse_rate},
        code=${code},
        preamble_id=${preamble_id},
        psr=${psr},
        psr_by_rate=${psr_by_rate},
        sfd=${sfd},
        prf=${prf},
        rate=${rate},
        phr=${phr},
        fec=${fec},
        max_ppm=${max_ppm},
        swap_iq=${swap_iq})
  callbacks: []
documentation: |-
  The first stage: passes the samples on, with a tag preamble wherever it finds one. Give preamble correlator, SFD detector and demodulator the same settings.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  Channel: HRP channel; sets the carrier and the pulse's duration (default 9).
  802.15.8 band: Band of the 802.15.8 plan, in place of the HRP channel.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Pulse: Pulse shape: rrc, butterworth, a file of samples, or samples with commas between (default rrc).
  Pulse rate (S/s): Sample rate of a pulse given as samples; the stream's by default.
  Code: Preamble code (default 9, 25 for hprf, 25 for mms).
  802.15.8 preamble: 802.15.8 preamble, in place of the code; for ook, a Gold sequence from 1 to 33.
  SYNC symbols: SYNC symbols; to a receiver, the fewest to expect (default 64).
  SYNC symbols by rate: hprf: SYNC symbols for each rate, as 1.95/ldpc=200,1.95=128,7.8=48; each is rounded up to 32, 64, 128 or 256.
  SFD: Start-of-frame delimiter (default 2).
  PRF (MHz): bpm: mean pulse repetition frequency; 16 for codes 1 to 8, else 64.
  Rate (Mb/s): Data rate, by default 7.8 with the dynamic header; where the header names it, a receiver takes this as the slowest to search for (default 6.81, 0.055 for ook).
  PHR: Header. bpm and ook: standard up to 127 octets, extended up to 1023. hprf: standard or dynamic, up to 4095 (default standard).
  FEC: The code. hprf: k7 by default, or ldpc with the dynamic header; 6.81 and 27.24 Mb/s have their own. dsuwb: none, or k6 or k4 at 1/2 or 3/4. mbok: all but k7, ldpc and k4.
  Largest clock offset (ppm): Largest clock offset to search for (default 50).
  Swap I and Q: The recording has I and Q swapped, or its spectrum mirrored (default false).
file_format: 1
