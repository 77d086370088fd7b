# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_burst_sink
label: UWB Burst Sink
category: '[UWB PHY]/Radios'
flags: [python]
parameters:
- {id: radio, label: Radio, dtype: string, default: ''}
- {id: sample_rate, label: Sample rate, dtype: real, default: 998.4e6}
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
- {id: nb_channel, label: Narrowband channel, category: PHY, dtype: raw, default: None, hide: '${ (''all''
    if not (phy == "''oqpsk''" or profile) else ''part'') if nb_channel in (None, '''') else ''none''
    }'}
inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: message, id: status, optional: true}
asserts: ['${ ''Name the radio, as soapy:driver=NAME or uhd:ARGS'' and (radio.startswith((''soapy:'',
    ''uhd:''))) }', '${ ''The sample rate must be 491.52e6 or more, or 2e6 for oqpsk'' and (sample_rate
    >= (2e6 if phy == "''oqpsk''" or profile else 4.915e+08)) }', '${ ''Carrier (Hz) takes 1e+08 to 2e+10
    Hz'' and (carrier is None or 100000000 <= carrier <= 2e+10) }', '${ ''Narrowband channel takes 0 to
    249'' and (nb_channel is None or 0 <= nb_channel <= 249) }', '${ ''Give a channel or an 802.15.8 band,
    not both'' and (profile or not (channel not in (''None'', ''9'') and pac_channel != ''None'')) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.burst_sink(
        radio=${radio},
        sample_rate=${sample_rate},
        gain=${gain},
        antenna=${antenna},
        clock_source=${clock_source},
        phy=${phy},
        profile=${profile},
        channel=${channel},
        pac_channel=${pac_channel},
        carrier=${carrier},
        nb_channel=${nb_channel})
  callbacks: []
documentation: |-
  Sends tagged bursts through a SoapySDR radio at their tx_time, which the Soapy Sink ignores. It tunes to the channel, and counts late bursts and underflows in the log and at the port status. Radio is soapy:ARGS or uhd:ARGS; soapy:driver=uwbsim is the simulated one. UWB may be radiated at -41.3 dBm/MHz at the most.

  Fields left at Default or None take the profile's value, or else the default.

  PHY: The PHY (default bpm).
  Profile: Named settings, or a profile file; other options override it.
  Channel: HRP channel; sets the carrier and the pulse's duration (default 9).
  802.15.8 band: Band of the 802.15.8 plan, in place of the HRP channel.
  Carrier (Hz): Carrier frequency, in place of the channel's own.
  Narrowband channel: oqpsk: the channel; 0 to 49 lie from 5725 MHz up, and the others from 5925 (default 3).
file_format: 1
