# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_bpm_demodulator
label: UWB BPM Demodulator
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
- id: code
  label: Code
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15', '16',
    '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30', '31', '32']
  option_labels: [Default (9), '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14',
    '15', '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30', '31',
    '32']
  hide: ${ 'part' if code == 'None' else 'none' }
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
- id: equal_pulses
  label: Equal pulses
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (preamble_id != 'None' or profile) else 'part') if equal_pulses == 'None' else
    'none' }
- {id: psr, label: SYNC symbols, dtype: raw, default: None, hide: '${ ''part'' if psr in (None, '''')
    else ''none'' }'}
- id: sfd
  label: SFD
  dtype: enum
  default: None
  options: [None, '''0''', '''1''', '''2''', '''3''', '''4''', '''long''', '''dw8''', '''dw16''', '''dw64''']
  option_labels: [Default (2), '0', '1', '2', '3', '4', long, dw8, dw16, dw64]
  hide: ${ 'part' if sfd == 'None' else 'none' }
- id: prf
  label: PRF (MHz)
  category: PHY
  dtype: enum
  default: None
  options: [None, '''4''', '''16''', '''64''']
  option_labels: [Default, '4', '16', '64']
  hide: ${ 'part' if prf == 'None' else 'none' }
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
- id: fast_phr
  label: Fast PHR
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if fast_phr == 'None' else 'none' }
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
- id: sp
  label: STS configuration
  dtype: enum
  default: None
  options: [None, '''0''', '''1''', '''2''', '''3''', '''auto''']
  option_labels: [Default (0), '0', '1', '2', '3', auto]
  hide: ${ 'part' if sp == 'None' else 'none' }
- {id: sts_key, label: STS key, category: STS, dtype: string, default: '', hide: '${ (''all'' if not (sp
    not in (''None'', "''0''") or profile) else ''part'') if sts_key in (None, '''') else ''part'' }'}
- {id: sts_iv, label: STS IV, category: STS, dtype: string, default: '', hide: '${ (''all'' if not (sp
    not in (''None'', "''0''") or profile) else ''part'') if sts_iv in (None, '''') else ''part'' }'}
- id: sts_segments
  label: STS segments
  category: STS
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4']
  option_labels: [Default (1), '1', '2', '3', '4']
  hide: ${ ('all' if not (sp not in ('None', "'0'") or profile) else 'part') if sts_segments == 'None'
    else 'none' }
- {id: sts_length, label: STS length, category: STS, dtype: raw, default: None, hide: '${ (''all'' if
    not (sp not in (''None'', "''0''") or profile) else ''part'') if sts_length in (None, '''') else ''none''
    }'}
- {id: sts_gap, label: STS gap, category: STS, dtype: string, default: '', hide: '${ (''all'' if not (sp
    in ("''2''", "''auto''") or profile) else ''part'') if sts_gap in (None, '''') else ''none'' }'}
- id: sts_gap_index
  label: STS gap index
  category: STS
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3']
  option_labels: [Default (0), '0', '1', '2', '3']
  hide: ${ ('all' if not (sp in ("'2'", "'auto'") or profile) else 'part') if sts_gap_index == 'None'
    else 'none' }
- id: sts_advance
  label: STS advance
  category: STS
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (sp not in ('None', "'0'") or profile) else 'part') if sts_advance == 'None'
    else 'none' }
- {id: sts_step, label: STS step, category: STS, dtype: raw, default: None, hide: '${ (''all'' if not
    (sp not in (''None'', "''0''") or profile) else ''part'') if sts_step in (None, '''') else ''none''
    }'}
- {id: sts_keys, label: STS keys, category: STS, dtype: string, default: '', hide: '${ (''all'' if not
    (sp not in (''None'', "''0''") or profile) else ''part'') if sts_keys in (None, '''') else ''none''
    }'}
- {id: sts_window, label: STS window, category: STS, dtype: raw, default: None, hide: '${ (''all'' if
    not (sp not in (''None'', "''0''") or profile) else ''part'') if sts_window in (None, '''') else ''none''
    }'}
- {id: fira_session, label: FiRa session, category: STS, dtype: raw, default: None, hide: '${ (''all''
    if not (sp not in (''None'', "''0''") or profile) else ''part'') if fira_session in (None, '''') else
    ''none'' }'}
- {id: fira_vupper64, label: FiRa vupper64, category: STS, dtype: string, default: '', hide: '${ (''all''
    if not (fira_session is not None or profile) else ''part'') if fira_vupper64 in (None, '''') else
    ''part'' }'}
- {id: fira_slot, label: FiRa slot, category: STS, dtype: raw, default: None, hide: '${ (''all'' if not
    (fira_session is not None or profile) else ''part'') if fira_slot in (None, '''') else ''none'' }'}
- {id: fira_slot_index, label: FiRa slot index, category: STS, dtype: raw, default: None, hide: '${ (''all''
    if not (sp not in (''None'', "''0''") or profile) else ''part'') if fira_slot_index in (None, '''')
    else ''none'' }'}
- {id: fira_round, label: FiRa round, category: STS, dtype: raw, default: None, hide: '${ (''all'' if
    not (fira_session is not None or profile) else ''part'') if fira_round in (None, '''') else ''none''
    }'}
- {id: fira_multi_node, label: FiRa multi node, category: STS, dtype: raw, default: None, hide: '${ (''all''
    if not (fira_session is not None or profile) else ''part'') if fira_multi_node in (None, '''') else
    ''none'' }'}
- id: fira_rframe
  label: FiRa rframe
  category: STS
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3']
  option_labels: [Default (3), '0', '1', '2', '3']
  hide: ${ ('all' if not (fira_session is not None or profile) else 'part') if fira_rframe == 'None' else
    'none' }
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
- {domain: message, id: sts, optional: true}
outputs:
- {domain: stream, dtype: float}
- {domain: message, id: dropped, optional: true}
asserts: ['${ ''The sample rate must be 491.52e6 or more'' and (sample_rate >= 491.5e6) }', '${ ''Carrier
    (Hz) takes 1e+08 to 2e+10 Hz'' and (carrier is None or 100000000 <= carrier <= 2e+10) }', '${ ''Pulse
    rate (S/s) takes 1e+08 to 1e+12 S/s'' and (pulse_rate is None or 100000000 <= pulse_rate <= 1e+12)
    }', '${ ''SYNC symbols takes 8 to 4096'' and (psr is None or 8 <= psr <= 4096) }', '${ ''STS key takes
    32 hex digits'' and (sum(map(sts_key.lower().replace(''0x'', '''').count, ''0123456789abcdef'')) in
    (0, 32)) }', '${ ''STS IV takes 32 hex digits'' and (sum(map(sts_iv.lower().replace(''0x'', '''').count,
    ''0123456789abcdef'')) in (0, 32)) }', '${ ''STS length takes 1 to 2048'' and (sts_length is None
    or 1 <= sts_length <= 2048) }', '${ ''STS step takes 1 to 4294967295'' and (sts_step is None or 1
    <= sts_step <= 4294967295) }', '${ ''STS window takes 1 to 65536'' and (sts_window is None or 1 <=
    sts_window <= 65536) }', '${ ''FiRa session takes 0 to 4294967295'' and (fira_session is None or 0
    <= fira_session <= 4294967295) }', '${ ''FiRa vupper64 takes 16 hex digits'' and (sum(map(fira_vupper64.lower().replace(''0x'',
    '''').count, ''0123456789abcdef'')) in (0, 16)) }', '${ ''FiRa slot takes 1 to 65535'' and (fira_slot
    is None or 1 <= fira_slot <= 65535) }', '${ ''FiRa slot index takes 0 to 255'' and (fira_slot_index
    is None or 0 <= fira_slot_index <= 255) }', '${ ''FiRa round takes 0 to 255'' and (fira_round is None
    or 0 <= fira_round <= 255) }', '${ ''FiRa multi node takes 0 to 255'' and (fira_multi_node is None
    or 0 <= fira_multi_node <= 255) }', '${ ''RX antenna delay (s) takes -0.0001 to 0.0001 s'' and (rx_delay
    is None or -0.0001 <= rx_delay <= 0.0001) }', '${ ''The rates 0.055, 0.109, 0.218 and 0.437 are those
    of the PHY ook'' and (profile or not (rate != ''None'' and not rate in ["''0.055''", "''0.109''",
    "''0.218''", "''0.437''"] if False else (True or False) and rate in ["''0.055''", "''0.109''", "''0.218''",
    "''0.437''"])) }', '${ ''The PHY ook has 33 preambles'' and (profile or not (False and preamble_id
    != ''None'' and int(preamble_id) > 33)) }', '${ ''This rate needs the PHY hprf'' and (profile or not
    (True and rate in ["''1.95''", "''7.8''", "''31.2''", "''62.4''", "''124.8''"])) }', '${ ''This rate
    needs the PHY bpm'' and (profile or not (False and rate in ["''0.11''", "''0.85''", "''1.7''"])) }',
  '${ ''1.7 Mb/s needs the PRF 4, and 27.24 another'' and (profile or not (True and (rate in ["''27.24''"]
    if prf in ["''4''"] else rate in ["''1.7''"]))) }', '${ ''The dynamic PHR goes with hprf, and the
    extended with bpm'' and (profile or not (phr in ["''extended''"] if False else (True or False) and
    phr in ["''dynamic''"])) }', '${ ''The dynamic PHR has no 6.81 or 27.24 Mb/s'' and (profile or not
    (False and phr in ["''dynamic''"] and rate in ["''6.81''", "''27.24''"])) }', '${ ''Give a code or
    an 802.15.8 preamble, not both'' and (profile or not (code not in (''None'', ''9'') and preamble_id
    != ''None'')) }', '${ ''Give a channel or an 802.15.8 band, not both'' and (profile or not (channel
    not in (''None'', ''9'') and pac_channel != ''None'')) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.bpm_demodulator(
        sample_rate=${sample_rate},
        profile=${profile},
        channel=${channel},
        pac_channel=${pac_channel},
        carrier=${carrier},
        pulse=${pulse},
        pulse_rate=${pulse_rate},
        code=${code},
        preamble_id=${preamble_id},
        equal_pulses=${equal_pulses},
        psr=${psr},
        sfd=${sfd},
        prf=${prf},
        rate=${rate},
        phr=${phr},
        fast_phr=${fast_phr},
        ranging=${ranging},
        fcs=${fcs},
        sp=${sp},
        sts_key=${sts_key},
        sts_iv=${sts_iv},
        sts_segments=${sts_segments},
        sts_length=${sts_length},
        sts_gap=${sts_gap},
        sts_gap_index=${sts_gap_index},
        sts_advance=${sts_advance},
        sts_step=${sts_step},
        sts_keys=${sts_keys},
        sts_window=${sts_window},
        fira_session=${fira_session},
        fira_vupper64=${fira_vupper64},
        fira_slot=${fira_slot},
        fira_slot_index=${fira_slot_index},
        fira_round=${fira_round},
        fira_multi_node=${fira_multi_node},
        fira_rframe=${fira_rframe},
        swap_iq=${swap_iq},
        rx_delay=${rx_delay},
        cir=${cir})
  callbacks: []
documentation: |-
  From each sfd tag on, soft values for the header and the data: two for a symbol, the amplitudes at its early and its late position. It reads the header itself to learn the length, checks the STS, and tags the frame with its report. Give preamble correlator, SFD detector and demodulator the same settings.

  Fields left at Default or None take the profile's value, or else the default.

  Profile: Named settings, or a profile file; other options override it.
  Channel: HRP channel; sets the carrier and the pulse's duration (default 9).
  802.15.8 band: Band of the 802.15.8 plan, in place of the HRP channel.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Pulse: Pulse shape: rrc, butterworth, a file of samples, or samples with commas between (default rrc).
  Pulse rate (S/s): Sample rate of a pulse given as samples; the stream's by default.
  Code: Preamble code (default 9, 25 for hprf, 25 for mms).
  802.15.8 preamble: 802.15.8 preamble, in place of the code; for ook, a Gold sequence from 1 to 33.
  Equal pulses: With an 802.15.8 preamble: give all pulses one level, not all frames one mean power (default false).
  SYNC symbols: SYNC symbols; to a receiver, the fewest to expect (default 64).
  SFD: Start-of-frame delimiter (default 2).
  PRF (MHz): bpm: mean pulse repetition frequency; 16 for codes 1 to 8, else 64.
  Rate (Mb/s): Data rate, by default 7.8 with the dynamic header; where the header names it, a receiver takes this as the slowest to search for (default 6.81, 0.055 for ook).
  PHR: Header. bpm and ook: standard up to 127 octets, extended up to 1023. hprf: standard or dynamic, up to 4095 (default standard).
  Fast PHR: bpm: the header goes at the data rate (default false).
  Ranging: Set the header's ranging bit (default false).
  FCS: Frame check sequence to append or check (default 16).
  STS configuration: Packet configuration: no STS, STS before the header, after the data, or alone; a receiver takes auto too (default 0).
  STS key: AES key of the STS (default the standard's example).
  STS IV: Its first block; the last 8 digits count (default the standard's example).
  STS segments: Segments of the STS (default 1).
  STS length: Length of each, in units of 512 chips (default 64).
  STS gap: With --sp 2, the gap before the STS in units of 4 chips: one value from 0 to 127, or four with commas (default 0).
  STS gap index: Which of four gaps; the standard HPRF header carries it (default 0).
  STS advance: The counter runs on from frame to frame (default false).
  STS step: The counter starts this much further on in each frame.
  STS keys: A file with a key, and maybe an IV, for each frame in turn.
  STS window: How many frames ahead a receiver looks for a changing STS (default 1024).
  FiRa session: Derive the key and IV of a FiRa static STS from this session ID.
  FiRa vupper64: That session's phyVUpper64: the first half of the IV.
  FiRa slot: Its slot duration in microseconds (default 2000).
  FiRa slot index: The slot within the round, for every frame; by default a transmitter's frames take slots 0, 1, 2 and so on, and a receiver tries all.
  FiRa round: Its ranging round usage; 2 is deferred double-sided ranging (default 2).
  FiRa multi node: Its multi-node mode; 0 is unicast (default 0).
  FiRa rframe: The packet configuration of its ranging frames (default 3).
  Swap I and Q: The recording has I and Q swapped, or its spectrum mirrored (default false).
  RX antenna delay (s): From the antenna to the samples; it is taken off every time (default 0).
  Report the CIR: Add the channel's impulse response to each report (default false).
file_format: 1
