# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_transmitter
label: UWB Transmitter
category: '[UWB PHY]'
flags: [python]
parameters:
- {id: sample_rate, label: Sample rate, dtype: real, default: 998.4e6}
- {id: stop_after, label: Stop after (frames), dtype: int, default: '0', hide: part}
- id: phy
  label: PHY
  category: PHY
  dtype: enum
  default: None
  options: [None, '''bpm''']
  option_labels: [Default (bpm), bpm]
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
  option_labels: [Default, '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14',
    '15', '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29', '30', '31',
    '32', '33', '34', '35', '36', '37', '38', '39', '40', '41', '42', '43', '44', '45', '46', '47', '48']
  hide: ${ 'part' if preamble_id == 'None' else 'none' }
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
  options: [None, '''0.11''', '''0.85''', '''1.7''', '''6.81''', '''27.24''']
  option_labels: [Default (6.81), '0.11', '0.85', '1.7', '6.81', '27.24']
  hide: ${ 'part' if rate == 'None' else 'none' }
- id: phr
  label: PHR
  category: PHY
  dtype: enum
  default: None
  options: [None, '''standard''', '''extended''']
  option_labels: [Default (standard), standard, extended]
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
  category: PHY
  dtype: enum
  default: None
  options: [None, '''0''']
  option_labels: [Default (0), '0']
  hide: ${ 'part' if sp == 'None' else 'none' }
- {id: pulse, label: Pulse, category: PHY, dtype: string, default: '', hide: '${ ''part'' if pulse in
    (None, '''') else ''none'' }'}
- {id: pulse_rate, label: Pulse rate (S/s), category: PHY, dtype: raw, default: None, hide: '${ ''part''
    if pulse_rate in (None, '''') else ''none'' }'}
- {id: amplitude, label: Amplitude, dtype: raw, default: None, hide: '${ ''part'' if amplitude in (None,
    '''') else ''none'' }'}
- {id: frame_gap, label: Frame gap (s), dtype: raw, default: None, hide: '${ ''part'' if frame_gap in
    (None, '''') else ''none'' }'}
inputs:
- {domain: message, id: in}
outputs:
- {domain: stream, dtype: complex}
asserts: ['${ sample_rate >= 1e8 }', '${ carrier is None or 100000000 <= carrier <= 2e+10 }', '${ psr
    is None or 16 <= psr <= 4096 }', '${ pulse_rate is None or 100000000 <= pulse_rate <= 1e+12 }', '${
    amplitude is None or 1e-09 <= amplitude <= 1000000000 }', '${ frame_gap is None or 0 <= frame_gap
    <= 3600 }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.transmitter(
        sample_rate=${sample_rate},
        stop_after=${stop_after},
        phy=${phy},
        profile=${profile},
        channel=${channel},
        pac_channel=${pac_channel},
        carrier=${carrier},
        code=${code},
        preamble_id=${preamble_id},
        psr=${psr},
        sfd=${sfd},
        prf=${prf},
        rate=${rate},
        phr=${phr},
        fast_phr=${fast_phr},
        ranging=${ranging},
        fcs=${fcs},
        sp=${sp},
        pulse=${pulse},
        pulse_rate=${pulse_rate},
        amplitude=${amplitude},
        frame_gap=${frame_gap})
  callbacks: []
documentation: |-
  Sends each PDU, a payload without its FCS, as one frame followed by a gap of silence. A packet_len tag on its first sample counts the samples of both. Between frames the block puts out nothing. With Stop after at 0, it ends when the PDUs' source does.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  Channel: HRP channel; sets the carrier and the pulse's duration (default 9).
  802.15.8 band: Band of the 802.15.8 plan, in place of the HRP channel.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Code: Preamble code (default 9).
  802.15.8 preamble: 802.15.8 preamble, in place of the code.
  SYNC symbols: SYNC symbols; to a receiver, the fewest to expect (default 64).
  SFD: Start-of-frame delimiter (default 2).
  PRF (MHz): Mean pulse repetition frequency; 16 for codes 1 to 8, else 64.
  Rate (Mb/s): Data rate; to a receiver, the slowest to search for at full sensitivity (default 6.81).
  PHR: Header: standard up to 127 octets, extended up to 1023 (default standard).
  Fast PHR: The header goes at the data rate (default false).
  Ranging: Set the standard header's ranging bit (default false).
  FCS: Frame check sequence to append or check (default 16).
  STS configuration: STS packet configuration; 0 has no STS (default 0).
  Pulse: Pulse shape: rrc, butterworth, a file of samples, or samples with commas between (default rrc).
  Pulse rate (S/s): Sample rate of a pulse given as samples; the stream's by default.
  Amplitude: RMS of a run with a pulse in every chip; full scale is 1 (default 0.4).
  Frame gap (s): Silence after each frame (default 20e-6).
file_format: 1
