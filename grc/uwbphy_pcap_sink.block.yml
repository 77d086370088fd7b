# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_pcap_sink
label: UWB PCAP Sink
category: '[UWB PHY]'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_save, default: frames.pcapng}
- {id: start_unix_ns, label: Start time (ns since 1970), dtype: raw, default: '0', hide: part}
inputs:
- {domain: message, id: in}
outputs: []
asserts: ['${ ''Name a file'' and (path) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    uwbphy.pcap_sink(
        path=${path},
        start_unix_ns=${start_unix_ns})
  callbacks: []
documentation: Writes each PDU to a pcapng file or a named pipe, with the 802.15.4 TAP header, for Wireshark.
  Start time is the date at which rmarker_s is 0, such as time.time_ns().
file_format: 1
