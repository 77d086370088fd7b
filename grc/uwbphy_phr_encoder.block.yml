# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_phr_encoder
label: UWB PHR Encoder
category: '[UWB PHY]/Transmit stages'
flags: [python]
parameters:
- id: phy
  label: PHY
  dtype: enum
  default: None
  options: [None, '''bpm''', '''hprf''', '''ook''']
  option_labels: [Default (bpm), bpm, hprf, ook]
  hide: ${ 'part' if phy == 'None' else 'none' }
- {id: profile, label: Profile, dtype: string, default: '', hide: '${ ''part'' if profile in (None, '''')
    else ''none'' }'}
- {id: psr, label: SYNC symbols, dtype: raw, default: None, hide: '${ (''all'' if not (not (phy == "''oqpsk''"
    or (phy == "''dsuwb''" or phy == "''mbok''")) or profile) else ''part'') if psr in (None, '''') else
    ''none'' }'}
- {id: psr_by_rate, label: SYNC symbols by rate, category: PHY, dtype: string, default: '', hide: '${
    (''all'' if not (phy == "''hprf''" or profile) else ''part'') if psr_by_rate in (None, '''') else
    ''none'' }'}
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
- id: ranging
  label: Ranging
  category: PHY
  dtype: enum
  default: None
  options: [None, 'False', 'True']
  option_labels: [Default (No), 'No', 'Yes']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or phy == "'ook'" or profile) else
    'part') if ranging == 'None' else 'none' }
- id: sp
  label: STS configuration
  dtype: enum
  default: None
  options: [None, '''0''', '''1''', '''2''', '''3''']
  option_labels: [Default (0), '0', '1', '2', '3']
  hide: ${ ('all' if not (phy in ('None', "'bpm'") or phy == "'hprf'" or profile) else 'part') if sp ==
    'None' else 'none' }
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
inputs:
- {domain: stream, dtype: byte}
outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: dropped, optional: true}
asserts: ['${ ''SYNC symbols takes 8 to 4096'' and (psr is None or 8 <= psr <= 4096) }', '${ ''hprf has
    the FECs k7 and ldpc'' and (profile or not (phy == "''hprf''" and fec != ''None'' and not fec in ["''k7''",
    "''ldpc''"])) }', '${ ''dsuwb has no FEC, or k6 or k4 at 1/2 or 3/4'' and (profile or not (phy ==
    "''dsuwb''" and fec[1:3] not in (''on'', ''no'', ''k6'', ''k4'') or phy == "''dsuwb''" and ''2/3''
    in fec)) }', '${ ''mbok has no k7, ldpc or k4'' and (profile or not (phy == "''mbok''" and fec[1:3]
    in (''k7'', ''ld'', ''k4''))) }', '${ ''The rates 0.055, 0.109, 0.218 and 0.437 are those of the PHY
    ook'' and (profile or not (rate != ''None'' and not rate in ["''0.055''", "''0.109''", "''0.218''",
    "''0.437''"] if phy == "''ook''" else (phy in (''None'', "''bpm''") or phy == "''hprf''") and rate
    in ["''0.055''", "''0.109''", "''0.218''", "''0.437''"])) }', '${ ''This rate needs the PHY hprf''
    and (profile or not (phy in (''None'', "''bpm''") and rate in ["''1.95''", "''7.8''", "''31.2''",
    "''62.4''", "''124.8''"])) }', '${ ''This rate needs the PHY bpm'' and (profile or not (phy == "''hprf''"
    and rate in ["''0.11''", "''0.85''", "''1.7''"])) }', '${ ''1.7 Mb/s needs the PRF 4, and 27.24 another''
    and (profile or not (phy in (''None'', "''bpm''") and (rate in ["''27.24''"] if prf in ["''4''"] else
    rate in ["''1.7''"]))) }', '${ ''The dynamic PHR goes with hprf, and the extended with bpm'' and (profile
    or not (phr in ["''extended''"] if phy == "''hprf''" else (phy in (''None'', "''bpm''") or phy ==
    "''ook''") and phr in ["''dynamic''"])) }', '${ ''LDPC needs the dynamic PHR'' and (profile or not
    (phy == "''hprf''" and fec in ["''ldpc''"] and not phr in ["''dynamic''"])) }', '${ ''The dynamic
    PHR has no 6.81 or 27.24 Mb/s'' and (profile or not (phy == "''hprf''" and phr in ["''dynamic''"]
    and rate in ["''6.81''", "''27.24''"])) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.phr_encoder(
        phy=${phy},
        profile=${profile},
        psr=${psr},
        psr_by_rate=${psr_by_rate},
        prf=${prf},
        rate=${rate},
        phr=${phr},
        fec=${fec},
        ranging=${ranging},
        sp=${sp},
        sts_gap=${sts_gap},
        sts_gap_index=${sts_gap_index})
  callbacks: ['set_options( phy=${phy}, profile=${profile}, psr=${psr}, psr_by_rate=${psr_by_rate}, prf=${prf},
      rate=${rate}, phr=${phr}, fec=${fec}, ranging=${ranging}, sp=${sp}, sts_gap=${sts_gap}, sts_gap_index=${sts_gap_index})']
documentation: |-
  Puts the header, with its check bits or CRC, before the data. A frame's tags beat this block's fields.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  SYNC symbols: SYNC symbols; to a receiver, the fewest to expect (default 64).
  SYNC symbols by rate: hprf: SYNC symbols for each rate, as 1.95/ldpc=200,1.95=128,7.8=48; each is rounded up to 32, 64, 128 or 256.
  PRF (MHz): bpm: mean pulse repetition frequency; 16 for codes 1 to 8, else 64.
  Rate (Mb/s): Data rate, by default 7.8 with the dynamic header; where the header names it, a receiver takes this as the slowest to search for (default 6.81, 0.055 for ook).
  PHR: Header. bpm and ook: standard up to 127 octets, extended up to 1023. hprf: standard or dynamic, up to 4095 (default standard).
  FEC: The code. hprf: k7 by default, or ldpc with the dynamic header; 6.81 and 27.24 Mb/s have their own. dsuwb: none, or k6 or k4 at 1/2 or 3/4. mbok: all but k7, ldpc and k4.
  Ranging: Set the header's ranging bit (default false).
  STS configuration: Packet configuration: no STS, STS before the header, after the data, or alone; a receiver takes auto too (default 0).
  STS gap: With --sp 2, the gap before the STS in units of 4 chips: one value from 0 to 127, or four with commas (default 0).
  STS gap index: Which of four gaps; the standard HPRF header carries it (default 0).
file_format: 1
