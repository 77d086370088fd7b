# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_scanner
label: UWB Scanner
category: '[UWB PHY]'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate, dtype: real, default: 998.4e6}
- id: format
  label: Input type
  dtype: enum
  hide: part
  options: ['''cf32''', '''ci16''', '''ci8''', '''rf32''']
  option_labels: [Complex float, Complex int16, Complex int8, Float]
  option_attributes:
    type: [complex, sc16, sc8, float]
- id: phy
  label: PHY
  dtype: enum
  default: None
  options: [None, '''bpm''', '''hprf''', '''ook''', '''mms''', '''oqpsk''', '''dsuwb''', '''mbok''']
  option_labels: [Default (any), bpm, hprf, ook, mms, oqpsk, dsuwb, mbok]
  hide: ${ 'part' if phy == 'None' else 'none' }
- id: channel
  label: Channel
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15']
  option_labels: [Default (any), '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13',
    '14', '15']
  hide: ${ ('all' if not (not (phy == "'oqpsk'" or (phy == "'dsuwb'" or phy == "'mbok'"))) else 'part')
    if channel == 'None' else 'none' }
- id: pac_channel
  label: 802.15.8 band
  category: PHY
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4', '5', '6', '7', '8', '9']
  option_labels: [Default (any), '1', '2', '3', '4', '5', '6', '7', '8', '9']
  hide: ${ ('all' if not (not (phy == "'oqpsk'" or (phy == "'dsuwb'" or phy == "'mbok'"))) else 'part')
    if pac_channel == 'None' else 'none' }
- {id: carrier, label: Carrier (Hz), category: PHY, dtype: raw, default: None, hide: '${ ''part'' if carrier
    in (None, '''') else ''none'' }'}
- {id: nb_channel, label: Narrowband channel, category: PHY, dtype: raw, default: None, hide: '${ (''all''
    if not (phy == "''oqpsk''") else ''part'') if nb_channel in (None, '''') else ''none'' }'}
- id: piconet
  label: Piconet
  dtype: enum
  default: None
  options: [None, '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12']
  option_labels: [Default (any), '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12']
  hide: ${ ('all' if not ((phy == "'dsuwb'" or phy == "'mbok'")) else 'part') if piconet == 'None' else
    'none' }
- {id: codewords, label: Codewords, category: PHY, dtype: string, default: '', hide: '${ (''all'' if not
    (phy == "''mbok''") else ''part'') if codewords in (None, '''') else ''none'' }'}
- {id: sts_key, label: STS key, category: STS, dtype: string, default: '', hide: '${ ''part'' if sts_key
    in (None, '''') else ''part'' }'}
- {id: sts_iv, label: STS IV, category: STS, dtype: string, default: '', hide: '${ ''part'' if sts_iv
    in (None, '''') else ''part'' }'}
- id: sts_advance
  label: STS advance
  category: STS
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ 'part' if sts_advance == 'None' else 'none' }
- {id: sts_step, label: STS step, category: STS, dtype: raw, default: None, hide: '${ ''part'' if sts_step
    in (None, '''') else ''none'' }'}
- {id: sts_keys, label: STS keys, category: STS, dtype: string, default: '', hide: '${ ''part'' if sts_keys
    in (None, '''') else ''none'' }'}
- {id: sts_window, label: STS window, category: STS, dtype: raw, default: None, hide: '${ ''part'' if
    sts_window in (None, '''') else ''none'' }'}
- {id: fira_session, label: FiRa session, category: STS, dtype: raw, default: None, hide: '${ ''part''
    if fira_session in (None, '''') else ''none'' }'}
- {id: fira_vupper64, label: FiRa vupper64, category: STS, dtype: string, default: '', hide: '${ (''all''
    if not (fira_session is not None) else ''part'') if fira_vupper64 in (None, '''') else ''part'' }'}
- {id: fira_slot, label: FiRa slot, category: STS, dtype: raw, default: None, hide: '${ (''all'' if not
    (fira_session is not None) else ''part'') if fira_slot in (None, '''') else ''none'' }'}
- {id: fira_round, label: FiRa round, category: STS, dtype: raw, default: None, hide: '${ (''all'' if
    not (fira_session is not None) else ''part'') if fira_round in (None, '''') else ''none'' }'}
- {id: fira_multi_node, label: FiRa multi node, category: STS, dtype: raw, default: None, hide: '${ (''all''
    if not (fira_session is not None) else ''part'') if fira_multi_node in (None, '''') else ''none''
    }'}
- id: fira_rframe
  label: FiRa rframe
  category: STS
  dtype: enum
  default: None
  options: [None, '0', '1', '2', '3']
  option_labels: [Default (any), '0', '1', '2', '3']
  hide: ${ ('all' if not (fira_session is not None) else 'part') if fira_rframe == 'None' else 'none'
    }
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
- {id: centre, label: Centre frequency (Hz), dtype: raw, default: None, hide: '${ ''part'' if centre in
    (None, '''') else ''none'' }'}
- {id: offset, label: Offset from the centre (Hz), dtype: raw, default: None, hide: '${ ''part'' if offset
    in (None, '''') else ''none'' }'}
- {id: channels, label: Channels at once, dtype: string, default: '', hide: '${ ''part'' if channels in
    (None, '''') else ''none'' }'}
inputs:
- {domain: stream, dtype: '${ format.type }'}
- {domain: message, id: sts, optional: true}
outputs:
- {domain: message, id: out, optional: true}
- {domain: message, id: senders, optional: true}
asserts: ['${ ''The sample rate must be 2e6 or more'' and (sample_rate >= 2e6) }', '${ ''Carrier (Hz)
    takes 1e+08 to 2e+10 Hz'' and (carrier is None or 100000000 <= carrier <= 2e+10) }', '${ ''Narrowband
    channel takes 0 to 249'' and (nb_channel is None or 0 <= nb_channel <= 249) }', '${ ''STS key takes
    32 hex digits'' and (sum(map(sts_key.lower().replace(''0x'', '''').count, ''0123456789abcdef'')) in
    (0, 32)) }', '${ ''STS IV takes 32 hex digits'' and (sum(map(sts_iv.lower().replace(''0x'', '''').count,
    ''0123456789abcdef'')) in (0, 32)) }', '${ ''STS step takes 1 to 4294967295'' and (sts_step is None
    or 1 <= sts_step <= 4294967295) }', '${ ''STS window takes 1 to 65536'' and (sts_window is None or
    1 <= sts_window <= 65536) }', '${ ''FiRa session takes 0 to 4294967295'' and (fira_session is None
    or 0 <= fira_session <= 4294967295) }', '${ ''FiRa vupper64 takes 16 hex digits'' and (sum(map(fira_vupper64.lower().replace(''0x'',
    '''').count, ''0123456789abcdef'')) in (0, 16)) }', '${ ''FiRa slot takes 1 to 65535'' and (fira_slot
    is None or 1 <= fira_slot <= 65535) }', '${ ''FiRa round takes 0 to 255'' and (fira_round is None
    or 0 <= fira_round <= 255) }', '${ ''FiRa multi node takes 0 to 255'' and (fira_multi_node is None
    or 0 <= fira_multi_node <= 255) }', '${ ''Largest clock offset (ppm) takes 1 to 200 ppm'' and (max_ppm
    is None or 1 <= max_ppm <= 200) }', '${ ''RX antenna delay (s) takes -0.0001 to 0.0001 s'' and (rx_delay
    is None or -0.0001 <= rx_delay <= 0.0001) }', '${ ''Centre frequency (Hz) takes 0 to 1e+11 Hz'' and
    (centre is None or 0 <= centre <= 1e+11) }', '${ ''Offset from the centre (Hz) takes -1e+11 to 1e+11
    Hz'' and (offset is None or -1e+11 <= offset <= 1e+11) }', '${ ''mbok has four piconets'' and (not
    (phy == "''mbok''" and piconet != ''None'' and int(piconet) > 4)) }', '${ ''Give a channel or an 802.15.8
    band, not both'' and (not (channel not in (''None'', ''9'') and pac_channel != ''None'')) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.scanner(
        sample_rate=${sample_rate},
        format=${format},
        phy=${phy},
        channel=${channel},
        pac_channel=${pac_channel},
        carrier=${carrier},
        nb_channel=${nb_channel},
        piconet=${piconet},
        codewords=${codewords},
        sts_key=${sts_key},
        sts_iv=${sts_iv},
        sts_advance=${sts_advance},
        sts_step=${sts_step},
        sts_keys=${sts_keys},
        sts_window=${sts_window},
        fira_session=${fira_session},
        fira_vupper64=${fira_vupper64},
        fira_slot=${fira_slot},
        fira_round=${fira_round},
        fira_multi_node=${fira_multi_node},
        fira_rframe=${fira_rframe},
        max_ppm=${max_ppm},
        swap_iq=${swap_iq},
        rx_delay=${rx_delay},
        cir=${cir},
        centre=${centre},
        offset=${offset},
        channels=${channels})
  callbacks: ['set_options( phy=${phy}, channel=${channel}, pac_channel=${pac_channel}, carrier=${carrier},
      nb_channel=${nb_channel}, piconet=${piconet}, codewords=${codewords}, sts_key=${sts_key}, sts_iv=${sts_iv},
      sts_advance=${sts_advance}, sts_step=${sts_step}, sts_keys=${sts_keys}, sts_window=${sts_window},
      fira_session=${fira_session}, fira_vupper64=${fira_vupper64}, fira_slot=${fira_slot}, fira_round=${fira_round},
      fira_multi_node=${fira_multi_node}, fira_rframe=${fira_rframe}, max_ppm=${max_ppm}, swap_iq=${swap_iq},
      rx_delay=${rx_delay}, cir=${cir}, centre=${centre}, offset=${offset}, channels=${channels})']
documentation: |-
  A receiver that finds each frame's settings by itself, as uwbphy scan does. The PDUs are the receiver's, with the number of their sender. Each new sender leaves the port senders as a dictionary, with its rx flags. A PHY keeps it to one family, and a key lets it check an STS.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Channel: HRP channel; sets the carrier and the pulse's duration (default 9).
  802.15.8 band: Band of the 802.15.8 plan, in place of the HRP channel.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Narrowband channel: oqpsk: the channel; 0 to 49 lie from 5725 MHz up, and the others from 5925 (default 3).
  Piconet: dsuwb: 1 to 6 in the low band, 7 to 12 in the high. mbok: 1 to 4 (default 1).
  Codewords: mbok: up to eight codewords of 24 chips, or a file of them, in place of our stand-ins.
  STS key: AES key of the STS (default the standard's example).
  STS IV: Its first block; the last 8 digits count (default the standard's example).
  STS advance: The counter runs on from frame to frame (default false).
  STS step: The counter starts this much further on in each frame.
  STS keys: A file with a key, and maybe an IV, for each frame in turn.
  STS window: How many frames ahead a receiver looks for a changing STS (default 1024).
  FiRa session: Derive the key and IV of a FiRa static STS from this session ID.
  FiRa vupper64: That session's phyVUpper64: the first half of the IV.
  FiRa slot: Its slot duration in microseconds (default 2000).
  FiRa round: Its ranging round usage; 2 is deferred double-sided ranging (default 2).
  FiRa multi node: Its multi-node mode; 0 is unicast (default 0).
  FiRa rframe: The packet configuration of its ranging frames (default 3).
  Largest clock offset (ppm): Largest clock offset to search for (default 50).
  Swap I and Q: The recording has I and Q swapped, or its spectrum mirrored (default false).
  RX antenna delay (s): From the antenna to the samples; it is taken off every time (default 0).
  Report the CIR: Add the channel's impulse response to each report (default false).
  Centre frequency (Hz): The frequency at the samples' 0 Hz, in place of the recording's own; the channel is found from it.
  Offset from the centre (Hz): How far the carrier lies above the samples' 0 Hz, where no centre is known.
  Channels at once: Receive several channels or piconets at once: their numbers with commas between, or all that fit.
file_format: 1
