# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_initiator
label: UWB Ranging Initiator
category: '[UWB PHY]/Ranging'
flags: [python]
parameters:
- {id: radio, label: Radio, dtype: string, default: ''}
- {id: nb_radio, label: Narrowband radio, dtype: string, hide: '${ ''part'' if phy == "''mms''" or profile
    else ''all'' }'}
- {id: count, label: Exchanges, dtype: int, default: '0'}
- {id: duration, label: Seconds, dtype: real, default: '0', hide: part}
- {id: sample_rate, label: Sample rate, dtype: raw, default: None, hide: part}
- {id: gain, label: Gain (dB), dtype: raw, default: None, hide: part}
- {id: antenna, label: Antenna, dtype: string, hide: part}
- {id: clock_source, label: Clock source, dtype: string, hide: part}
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
- id: equal_pulses
  label: Equal pulses
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (preamble_id != 'None' or profile) else 'part') if equal_pulses == 'None' else
    'none' }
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
- id: fast_phr
  label: Fast PHR
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or profile) else 'part') if fast_phr == 'None' else
    'none' }
- id: ranging
  label: Ranging
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or phy == "'ook'" or profile) else
    'part') if ranging == 'None' else 'none' }
- id: fcs
  label: FCS
  category: PHY
  dtype: enum
  default: None
  options: [None, '''16''', '''32''', '''none''']
  option_labels: [Default (16), '16', '32', none]
  hide: ${ ('all' if not (not (phy == "'mms'" or (phy == "'dsuwb'" or phy == "'mbok'")) or profile) else
    'part') if fcs == 'None' else 'none' }
- {id: mmrs, label: MMRS, category: PHY, dtype: string, default: '', hide: '${ (''all'' if not (phy ==
    "''mms''" or profile) else ''part'') if mmrs in (None, '''') else ''none'' }'}
- {id: gap, label: Gap, category: PHY, dtype: raw, default: None, hide: '${ (''all'' if not (phy == "''mms''"
    or profile) else ''part'') if gap in (None, '''') else ''none'' }'}
- {id: msr, label: MSR, category: PHY, dtype: raw, default: None, hide: '${ (''all'' if not (phy == "''mms''"
    or profile) else ''part'') if msr in (None, '''') else ''none'' }'}
- id: rsf
  label: RSFs
  category: PHY
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15',
    '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30', '31', '32']
  option_labels: [Default (1), '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13',
    '14', '15', '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30',
    '31', '32']
  hide: ${ ('all' if not (phy == "'mms'" or profile) else 'part') if rsf == 'None' else 'none' }
- id: rif
  label: RIFs
  category: PHY
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15',
    '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30', '31', '32']
  option_labels: [Default (0), '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13',
    '14', '15', '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30',
    '31', '32']
  hide: ${ ('all' if not (phy == "'mms'" or profile) else 'part') if rif == 'None' else 'none' }
- id: shr
  label: SHR
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (phy == "'mms'" or profile) else 'part') if shr == 'None' else 'none' }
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
- {id: codewords, label: Codewords, category: PHY, dtype: string, default: '', hide: '${ (''all'' if not
    (phy == "''mbok''" or profile) else ''part'') if codewords in (None, '''') else ''none'' }'}
- id: seed_id
  label: Seed ID
  category: PHY
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3']
  option_labels: [Default (0), '0', '1', '2', '3']
  hide: ${ ('all' if not ((phy == "'dsuwb'" or phy == "'mbok'") or profile) else 'part') if seed_id ==
    'None' else 'none' }
- id: spread
  label: Spread
  dtype: enum
  default: None
  options: [None, '''1''', '''2''', '''3''', '''4''', '''6''', '''8''', '''12''', '''24''']
  option_labels: [Default (6), '1', '2', '3', '4', '6', '8', '12', '24']
  hide: ${ ('all' if not (phy == "'dsuwb'" or profile) else 'part') if spread == 'None' else 'none' }
- id: bok
  label: BOK
  dtype: enum
  default: None
  options: [None, '''2''', '''4''', '''8''', '''16''']
  option_labels: [Default (2), '2', '4', '8', '16']
  hide: ${ ('all' if not ((phy == "'dsuwb'" or phy == "'mbok'") or profile) else 'part') if bok == 'None'
    else 'none' }
- id: gray
  label: Gray
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (phy == "'dsuwb'" or profile) else 'part') if gray == 'None' else 'none' }
- id: qpsk
  label: QPSK
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (phy == "'mbok'" or profile) else 'part') if qpsk == 'None' else 'none' }
- id: burst
  label: Burst
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (phy == "'dsuwb'" or profile) else 'part') if burst == 'None' else 'none' }
- id: training
  label: Training
  category: PHY
  dtype: enum
  default: None
  options: [None, '''short''', '''medium''', '''long''']
  option_labels: [Default (medium), short, medium, long]
  hide: ${ ('all' if not ((phy == "'dsuwb'" or phy == "'mbok'") or profile) else 'part') if training ==
    'None' else 'none' }
- id: power_step
  label: Power step
  category: PHY
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3']
  option_labels: [Default (0), '0', '1', '2', '3']
  hide: ${ ('all' if not ((phy == "'dsuwb'" or phy == "'mbok'") or profile) else 'part') if power_step
    == 'None' else 'none' }
- id: sp
  label: STS configuration
  dtype: enum
  default: None
  options: [None, '''0''', '''1''', '''2''', '''3''']
  option_labels: [Default (0), '0', '1', '2', '3']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or profile) else 'part') if sp ==
    'None' else 'none' }
- {id: sts_key, label: STS key, category: STS, dtype: string, default: '', hide: '${ (''all'' if not (sp
    not in (''None'', "''0''") or phy == "''mms''" or profile) else ''part'') if sts_key in (None, '''')
    else ''part'' }'}
- {id: sts_iv, label: STS IV, category: STS, dtype: string, default: '', hide: '${ (''all'' if not (sp
    not in (''None'', "''0''") or phy == "''mms''" or profile) else ''part'') if sts_iv in (None, '''')
    else ''part'' }'}
- id: sts_segments
  label: STS segments
  category: STS
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4']
  option_labels: [Default (1), '1', '2', '3', '4']
  hide: ${ ('all' if not (sp not in ('None', "'0'") or phy == "'mms'" or profile) else 'part') if sts_segments
    == 'None' else 'none' }
- {id: sts_length, label: STS length, category: STS, dtype: raw, default: None, hide: '${ (''all'' if
    not (sp not in (''None'', "''0''") or phy == "''mms''" or profile) else ''part'') if sts_length in
    (None, '''') else ''none'' }'}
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
  hide: ${ ('all' if not (sp not in ('None', "'0'") or phy == "'mms'" or profile) else 'part') if sts_advance
    == 'None' else 'none' }
- {id: sts_step, label: STS step, category: STS, dtype: raw, default: None, hide: '${ (''all'' if not
    (sp not in (''None'', "''0''") or phy == "''mms''" or profile) else ''part'') if sts_step in (None,
    '''') else ''none'' }'}
- {id: sts_keys, label: STS keys, category: STS, dtype: string, default: '', hide: '${ (''all'' if not
    (sp not in (''None'', "''0''") or phy == "''mms''" or profile) else ''part'') if sts_keys in (None,
    '''') else ''none'' }'}
- {id: sts_window, label: STS window, category: STS, dtype: raw, default: None, hide: '${ (''all'' if
    not (sp not in (''None'', "''0''") or phy == "''mms''" or profile) else ''part'') if sts_window in
    (None, '''') else ''none'' }'}
- {id: fira_session, label: FiRa session, category: STS, dtype: raw, default: None, hide: '${ (''all''
    if not (sp not in (''None'', "''0''") or phy == "''mms''" or profile) else ''part'') if fira_session
    in (None, '''') else ''none'' }'}
- {id: fira_vupper64, label: FiRa vupper64, category: STS, dtype: string, default: '', hide: '${ (''all''
    if not (fira_session is not None or profile) else ''part'') if fira_vupper64 in (None, '''') else
    ''part'' }'}
- {id: fira_slot, label: FiRa slot, category: STS, dtype: raw, default: None, hide: '${ (''all'' if not
    (fira_session is not None or profile) else ''part'') if fira_slot in (None, '''') else ''none'' }'}
- {id: fira_slot_index, label: FiRa slot index, category: STS, dtype: raw, default: None, hide: '${ (''all''
    if not (sp not in (''None'', "''0''") or phy == "''mms''" or profile) else ''part'') if fira_slot_index
    in (None, '''') else ''none'' }'}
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
- {id: amplitude, label: Amplitude, dtype: raw, default: None, hide: '${ ''part'' if amplitude in (None,
    '''') else ''none'' }'}
- {id: tx_delay, label: TX antenna delay (s), dtype: raw, default: None, hide: '${ ''part'' if tx_delay
    in (None, '''') else ''none'' }'}
- id: detector
  label: Detector
  dtype: enum
  default: None
  options: [None, '''coherent''', '''energy''']
  option_labels: [Default (coherent), coherent, energy]
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'ook'" or profile) else 'part') if detector
    == 'None' else 'none' }
- {id: max_ppm, label: Largest clock offset (ppm), dtype: raw, default: None, hide: '${ ''part'' if max_ppm
    in (None, '''') else ''none'' }'}
- {id: rx_delay, label: RX antenna delay (s), dtype: raw, default: None, hide: '${ ''part'' if rx_delay
    in (None, '''') else ''none'' }'}
- {id: start_doubt, label: Start doubt (s), dtype: raw, default: None, hide: '${ (''all'' if not (phy
    == "''mms''" or profile) else ''part'') if start_doubt in (None, '''') else ''none'' }'}
- {id: ppm_doubt, label: Clock doubt (ppm), dtype: raw, default: None, hide: '${ (''all'' if not (phy
    == "''mms''" or profile) else ''part'') if ppm_doubt in (None, '''') else ''none'' }'}
- id: cir
  label: Report the CIR
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if cir == 'None' else 'none' }
- id: method
  label: Method
  dtype: enum
  default: None
  options: [None, '''ds''', '''ss''']
  option_labels: [Default (ds), ds, ss]
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or phy == "'ook'" or profile) else
    'part') if method == 'None' else 'none' }
- id: messages
  label: Messages
  dtype: enum
  default: None
  options: [None, '''own''', '''dw1000''']
  option_labels: [Default (own), own, dw1000]
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or phy == "'ook'" or profile) else
    'part') if messages == 'None' else 'none' }
- {id: address, label: Address, dtype: string, default: '', hide: '${ ''part'' if address in (None, '''')
    else ''none'' }'}
- {id: responders, label: Responders, dtype: string, default: '', hide: '${ ''part'' if responders in
    (None, '''') else ''none'' }'}
- {id: reply, label: Reply (s), dtype: raw, default: None, hide: '${ ''part'' if reply in (None, '''')
    else ''none'' }'}
- {id: final_reply, label: Final reply (s), dtype: raw, default: None, hide: '${ (''all'' if not (phy
    in (''None'', "''bpm''") or phy == "''hprf''" or phy == "''ook''" or profile) else ''part'') if final_reply
    in (None, '''') else ''none'' }'}
- {id: period, label: Period (s), dtype: raw, default: None, hide: '${ ''part'' if period in (None, '''')
    else ''none'' }'}
- {id: lead_time, label: Lead time (s), dtype: raw, default: None, hide: '${ ''part'' if lead_time in
    (None, '''') else ''none'' }'}
- {id: nb_allowed, label: Narrowband channels, dtype: string, default: '', hide: '${ (''all'' if not (phy
    == "''mms''" or profile) else ''part'') if nb_allowed in (None, '''') else ''none'' }'}
- {id: nb_seed, label: Hopping seed, dtype: raw, default: None, hide: '${ (''all'' if not (phy == "''mms''"
    or profile) else ''part'') if nb_seed in (None, '''') else ''none'' }'}
- id: answer
  label: Answer
  dtype: enum
  default: None
  options: [None, '''exchange''', '''decline''', '''unsupported''']
  option_labels: [Default (exchange), exchange, decline, unsupported]
  hide: ${ ('all' if not ((phy == "'dsuwb'" or phy == "'mbok'") or profile) else 'part') if answer ==
    'None' else 'none' }
- {id: calibrated_for, label: Calibrated for, dtype: string, default: '', hide: '${ ''part'' if calibrated_for
    in (None, '''') else ''none'' }'}
inputs: []
outputs:
- {domain: message, id: range, optional: true}
- {domain: message, id: frames, optional: true}
asserts: ['${ ''Name the radio, as soapy:driver=NAME or uhd:ARGS'' and (radio.startswith((''soapy:'',
    ''uhd:''))) }', '${ ''Carrier (Hz) takes 1e+08 to 2e+10 Hz'' and (carrier is None or 100000000 <=
    carrier <= 2e+10) }', '${ ''Pulse rate (S/s) takes 1e+08 to 1e+12 S/s'' and (pulse_rate is None or
    100000000 <= pulse_rate <= 1e+12) }', '${ ''SYNC symbols takes 8 to 4096'' and (psr is None or 8 <=
    psr <= 4096) }', '${ ''Gap takes 0 to 64'' and (gap is None or 0 <= gap <= 64) }', '${ ''MSR takes
    16 to 512'' and (msr is None or 16 <= msr <= 512) }', '${ ''Narrowband channel takes 0 to 249'' and
    (nb_channel is None or 0 <= nb_channel <= 249) }', '${ ''STS key takes 32 hex digits'' and (sum(map(sts_key.lower().replace(''0x'',
    '''').count, ''0123456789abcdef'')) in (0, 32)) }', '${ ''STS IV takes 32 hex digits'' and (sum(map(sts_iv.lower().replace(''0x'',
    '''').count, ''0123456789abcdef'')) in (0, 32)) }', '${ ''STS length takes 1 to 2048'' and (sts_length
    is None or 1 <= sts_length <= 2048) }', '${ ''STS step takes 1 to 4294967295'' and (sts_step is None
    or 1 <= sts_step <= 4294967295) }', '${ ''STS window takes 1 to 65536'' and (sts_window is None or
    1 <= sts_window <= 65536) }', '${ ''FiRa session takes 0 to 4294967295'' and (fira_session is None
    or 0 <= fira_session <= 4294967295) }', '${ ''FiRa vupper64 takes 16 hex digits'' and (sum(map(fira_vupper64.lower().replace(''0x'',
    '''').count, ''0123456789abcdef'')) in (0, 16)) }', '${ ''FiRa slot takes 1 to 65535'' and (fira_slot
    is None or 1 <= fira_slot <= 65535) }', '${ ''FiRa slot index takes 0 to 255'' and (fira_slot_index
    is None or 0 <= fira_slot_index <= 255) }', '${ ''FiRa round takes 0 to 255'' and (fira_round is None
    or 0 <= fira_round <= 255) }', '${ ''FiRa multi node takes 0 to 255'' and (fira_multi_node is None
    or 0 <= fira_multi_node <= 255) }', '${ ''Amplitude takes 1e-09 to 1e+09'' and (amplitude is None
    or 1e-09 <= amplitude <= 1000000000) }', '${ ''TX antenna delay (s) takes -0.0001 to 0.0001 s'' and
    (tx_delay is None or -0.0001 <= tx_delay <= 0.0001) }', '${ ''Largest clock offset (ppm) takes 1 to
    200 ppm'' and (max_ppm is None or 1 <= max_ppm <= 200) }', '${ ''RX antenna delay (s) takes -0.0001
    to 0.0001 s'' and (rx_delay is None or -0.0001 <= rx_delay <= 0.0001) }', '${ ''Start doubt (s) takes
    0 to 5e-06 s'' and (start_doubt is None or 0 <= start_doubt <= 5e-06) }', '${ ''Clock doubt (ppm)
    takes 0.001 to 2 ppm'' and (ppm_doubt is None or 0.001 <= ppm_doubt <= 2) }', '${ ''Reply (s) takes
    0 to 8 s'' and (reply is None or 0 <= reply <= 8) }', '${ ''Final reply (s) takes 0 to 8 s'' and (final_reply
    is None or 0 <= final_reply <= 8) }', '${ ''Period (s) takes 0 to 3600 s'' and (period is None or
    0 <= period <= 3600) }', '${ ''Lead time (s) takes 0 to 8 s'' and (lead_time is None or 0 <= lead_time
    <= 8) }', '${ ''Hopping seed takes 0 to 255'' and (nb_seed is None or 0 <= nb_seed <= 255) }', '${
    ''hprf has the FECs k7 and ldpc'' and (profile or not (phy == "''hprf''" and fec != ''None'' and not
    fec in ["''k7''", "''ldpc''"])) }', '${ ''dsuwb has no FEC, or k6 or k4 at 1/2 or 3/4'' and (profile
    or not (phy == "''dsuwb''" and fec[1:3] not in (''on'', ''no'', ''k6'', ''k4'') or phy == "''dsuwb''"
    and ''2/3'' in fec)) }', '${ ''mbok has no k7, ldpc or k4'' and (profile or not (phy == "''mbok''"
    and fec[1:3] in (''k7'', ''ld'', ''k4''))) }', '${ ''dsuwb has 2-BOK, and 4-BOK with an even length''
    and (profile or not (phy == "''dsuwb''" and (bok in ["''8''", "''16''"] or bok in ["''4''"] and spread
    in ["''1''", "''3''"]))) }', '${ ''mbok has four piconets'' and (profile or not (phy == "''mbok''"
    and piconet != ''None'' and int(piconet) > 4)) }', '${ ''The rates 0.055, 0.109, 0.218 and 0.437 are
    those of the PHY ook'' and (profile or not (rate != ''None'' and not rate in ["''0.055''", "''0.109''",
    "''0.218''", "''0.437''"] if phy == "''ook''" else (phy in (''None'', "''bpm''") or phy == "''hprf''")
    and rate in ["''0.055''", "''0.109''", "''0.218''", "''0.437''"])) }', '${ ''The PHY ook has 33 preambles''
    and (profile or not (phy == "''ook''" and preamble_id != ''None'' and int(preamble_id) > 33)) }',
  '${ ''The energy detector reads ook, and bpm with the SFD 0 or long'' and (profile or not (detector
    in ["''energy''"] and not (phy == "''ook''" or phy in (''None'', "''bpm''") and sfd in ["''0''", "''long''"])))
    }', '${ ''This rate needs the PHY hprf'' and (profile or not (phy in (''None'', "''bpm''") and rate
    in ["''1.95''", "''7.8''", "''31.2''", "''62.4''", "''124.8''"])) }', '${ ''This rate needs the PHY
    bpm'' and (profile or not (phy == "''hprf''" and rate in ["''0.11''", "''0.85''", "''1.7''"])) }',
  '${ ''1.7 Mb/s needs the PRF 4, and 27.24 another'' and (profile or not (phy in (''None'', "''bpm''")
    and (rate in ["''27.24''"] if prf in ["''4''"] else rate in ["''1.7''"]))) }', '${ ''The dynamic PHR
    goes with hprf, and the extended with bpm'' and (profile or not (phr in ["''extended''"] if phy ==
    "''hprf''" else (phy in (''None'', "''bpm''") or phy == "''ook''") and phr in ["''dynamic''"])) }',
  '${ ''LDPC needs the dynamic PHR'' and (profile or not (phy == "''hprf''" and fec in ["''ldpc''"] and
    not phr in ["''dynamic''"])) }', '${ ''The dynamic PHR has no 6.81 or 27.24 Mb/s'' and (profile or
    not (phy == "''hprf''" and phr in ["''dynamic''"] and rate in ["''6.81''", "''27.24''"])) }', '${
    ''Give a code or an 802.15.8 preamble, not both'' and (profile or not (code not in (''None'', ''9'')
    and preamble_id != ''None'')) }', '${ ''Give a channel or an 802.15.8 band, not both'' and (profile
    or not (channel not in (''None'', ''9'') and pac_channel != ''None'')) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.initiator(
        radio=${radio},
        nb_radio=${nb_radio},
        count=${count},
        duration=${duration},
        sample_rate=${sample_rate},
        gain=${gain},
        antenna=${antenna},
        clock_source=${clock_source},
        phy=${phy},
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
        psr_by_rate=${psr_by_rate},
        sfd=${sfd},
        prf=${prf},
        rate=${rate},
        phr=${phr},
        fec=${fec},
        fast_phr=${fast_phr},
        ranging=${ranging},
        fcs=${fcs},
        mmrs=${mmrs},
        gap=${gap},
        msr=${msr},
        rsf=${rsf},
        rif=${rif},
        shr=${shr},
        nb_channel=${nb_channel},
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
        power_step=${power_step},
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
        amplitude=${amplitude},
        tx_delay=${tx_delay},
        detector=${detector},
        max_ppm=${max_ppm},
        rx_delay=${rx_delay},
        start_doubt=${start_doubt},
        ppm_doubt=${ppm_doubt},
        cir=${cir},
        method=${method},
        messages=${messages},
        address=${address},
        responders=${responders},
        reply=${reply},
        final_reply=${final_reply},
        period=${period},
        lead_time=${lead_time},
        nb_allowed=${nb_allowed},
        nb_seed=${nb_seed},
        answer=${answer},
        calibrated_for=${calibrated_for})
  callbacks: []
documentation: |-
  Polls its responders in turn, and gives a range for each exchange. It drives its radio itself. Each range is a dictionary with the keys of uwbphy range --json, and the frames that it hears are PDUs. With the PHY mms the exchange is narrowband-assisted, and a real radio needs a narrowband one beside it. It ends after its exchanges or its seconds, where those are not 0.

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
  Equal pulses: With an 802.15.8 preamble: give all pulses one level, not all frames one mean power (default false).
  SYNC symbols: SYNC symbols; to a receiver, the fewest to expect (default 64).
  SYNC symbols by rate: hprf: SYNC symbols for each rate, as 1.95/ldpc=200,1.95=128,7.8=48; each is rounded up to 32, 64, 128 or 256.
  SFD: Start-of-frame delimiter (default 2).
  PRF (MHz): bpm: mean pulse repetition frequency; 16 for codes 1 to 8, else 64.
  Rate (Mb/s): Data rate, by default 7.8 with the dynamic header; where the header names it, a receiver takes this as the slowest to search for (default 6.81, 0.055 for ook).
  PHR: Header. bpm and ook: standard up to 127 octets, extended up to 1023. hprf: standard or dynamic, up to 4095 (default standard).
  FEC: The code. hprf: k7 by default, or ldpc with the dynamic header; 6.81 and 27.24 Mb/s have their own. dsuwb: none, or k6 or k4 at 1/2 or 3/4. mbok: all but k7, ldpc and k4.
  Fast PHR: bpm: the header goes at the data rate (default false).
  Ranging: Set the header's ranging bit (default false).
  FCS: Frame check sequence to append or check (default 16).
  MMRS: mms: the ranging sequence, as 128 signs or a file of them; stand-in, which no other device has; or none, for the ternary code (default none).
  Gap: mms: the zeros after each half of that sequence (default 25).
  MSR: mms: the symbols in a ranging sequence fragment (default 64).
  RSFs: mms: ranging sequence fragments (default 1).
  RIFs: mms: ranging integrity fragments, each an STS (default 0).
  SHR: mms: a first fragment of SYNC and SFD, for use without a narrowband link (default false).
  Narrowband channel: oqpsk: the channel; 0 to 49 lie from 5725 MHz up, and the others from 5925 (default 3).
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
  Amplitude: RMS of a run with a pulse in every chip; full scale is 1 (default 0.4, 0.25 for dsuwb).
  TX antenna delay (s): From the samples to the antenna; a timed frame leaves so much earlier (default 0).
  Detector: bpm and ook: energy works from the power alone, and reads real-valued envelopes too (default coherent).
  Largest clock offset (ppm): Largest clock offset to search for (default 50).
  RX antenna delay (s): From the antenna to the samples; it is taken off every time (default 0).
  Start doubt (s): mms: how far off that may be (default 300e-9).
  Clock doubt (ppm): mms: how far off that may be (default 0.06).
  Report the CIR: Add the channel's impulse response to each report (default false).
  Method: Double-sided or single-sided ranging (default ds).
  Messages: Whose poll, response and final (default own).
  Address: This device, in hex; 0001 for an initiator and 0002 for a responder.
  Responders: Those that an initiator polls in turn, with commas between; 0002.
  Reply (s): From a poll to its response; by default the fewest whole milliseconds.
  Final reply (s): From the response to the final; by default the same.
  Period (s): From poll to poll; by default the shortest.
  Lead time (s): How early a radio must have a burst; 5e-3 for a real one.
  Narrowband channels: mms: the narrowband channels to hop among, unless --nb-channel names one (default 0-49).
  Hopping seed: mms: the seed of that hopping (default 0).
  Answer: dsuwb and mbok: what a responder says to the ranging command (default exchange).
  Calibrated for: The radio, carrier and sample rate that the antenna delays hold for.
file_format: 1
