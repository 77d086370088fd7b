# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_phr_decoder
label: UWB PHR Decoder
category: '[UWB PHY]/Receive stages'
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
inputs:
- {domain: stream, dtype: float}
outputs:
- {domain: stream, dtype: float}
- {domain: message, id: dropped, optional: true}
asserts: ['${ ''hprf has the FECs k7 and ldpc'' and (profile or not (phy == "''hprf''" and fec != ''None''
    and not fec in ["''k7''", "''ldpc''"])) }', '${ ''dsuwb has no FEC, or k6 or k4 at 1/2 or 3/4'' and
    (profile or not (phy == "''dsuwb''" and fec[1:3] not in (''on'', ''no'', ''k6'', ''k4'') or phy ==
    "''dsuwb''" and ''2/3'' in fec)) }', '${ ''mbok has no k7, ldpc or k4'' and (profile or not (phy ==
    "''mbok''" and fec[1:3] in (''k7'', ''ld'', ''k4''))) }', '${ ''The rates 0.055, 0.109, 0.218 and
    0.437 are those of the PHY ook'' and (profile or not (rate != ''None'' and not rate in ["''0.055''",
    "''0.109''", "''0.218''", "''0.437''"] if phy == "''ook''" else (phy in (''None'', "''bpm''") or phy
    == "''hprf''") and rate in ["''0.055''", "''0.109''", "''0.218''", "''0.437''"])) }', '${ ''This rate
    needs the PHY hprf'' and (profile or not (phy in (''None'', "''bpm''") and rate in ["''1.95''", "''7.8''",
    "''31.2''", "''62.4''", "''124.8''"])) }', '${ ''This rate needs the PHY bpm'' and (profile or not
    (phy == "''hprf''" and rate in ["''0.11''", "''0.85''", "''1.7''"])) }', '${ ''1.7 Mb/s needs the
    PRF 4, and 27.24 another'' and (profile or not (phy in (''None'', "''bpm''") and (rate in ["''27.24''"]
    if prf in ["''4''"] else rate in ["''1.7''"]))) }', '${ ''The dynamic PHR goes with hprf, and the
    extended with bpm'' and (profile or not (phr in ["''extended''"] if phy == "''hprf''" else (phy in
    (''None'', "''bpm''") or phy == "''ook''") and phr in ["''dynamic''"])) }', '${ ''LDPC needs the dynamic
    PHR'' and (profile or not (phy == "''hprf''" and fec in ["''ldpc''"] and not phr in ["''dynamic''"]))
    }', '${ ''The dynamic PHR has no 6.81 or 27.24 Mb/s'' and (profile or not (phy == "''hprf''" and phr
    in ["''dynamic''"] and rate in ["''6.81''", "''27.24''"])) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.phr_decoder(
        phy=${phy},
        profile=${profile},
        prf=${prf},
        rate=${rate},
        phr=${phr},
        fec=${fec})
  callbacks: ['set_options( phy=${phy}, profile=${profile}, prf=${prf}, rate=${rate}, phr=${phr}, fec=${fec})']
documentation: |-
  Decodes the header, and passes the soft values on with what it says as tags. A frame's tags beat this block's fields.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  PRF (MHz): bpm: mean pulse repetition frequency; 16 for codes 1 to 8, else 64.
  Rate (Mb/s): Data rate, by default 7.8 with the dynamic header; where the header names it, a receiver takes this as the slowest to search for (default 6.81, 0.055 for ook).
  PHR: Header. bpm and ook: standard up to 127 octets, extended up to 1023. hprf: standard or dynamic, up to 4095 (default standard).
  FEC: The code. hprf: k7 by default, or ldpc with the dynamic header; 6.81 and 27.24 Mb/s have their own. dsuwb: none, or k6 or k4 at 1/2 or 3/4. mbok: all but k7, ldpc and k4.
file_format: 1
