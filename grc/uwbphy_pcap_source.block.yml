# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_pcap_source
label: UWB PCAP Source
category: '[UWB PHY]'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_open, default: frames.pcapng}
- id: start_time
  label: Start time (s)
  dtype: raw
  default: None
  hide: part
  options: [None]
  option_labels: [Default (untimed)]
- id: longest_gap
  label: Longest gap (s)
  dtype: raw
  default: None
  hide: part
  options: [None]
  option_labels: [Default (as captured)]
inputs: []
outputs:
- {domain: message, id: out, optional: true}
asserts: ['${ ''Name a file'' and (path) }']
templates:
  imports: from gnuradio import uwbphy
  make: |-
    <%!
    import re

    def code_of(field):
        param = field._param
        text, graph = param.get_value().strip(), param.parent_flowgraph
        if param.dtype not in ("string", "file_save"):
            # GRC accepts a number such as 400M, but would not turn it into Python.
            is_scaled = re.fullmatch("[-+]?[0-9.]+([eE][-+]?[0-9]+)?[A-Za-z]", text)
            return repr(field()) if is_scaled else str(field) or "None"
        # GRC takes a variable that is a number, a list or a path for the text of its own name.
        try:
            graph.evaluate(text)
            variables = {block.name for block in graph.get_variables() + graph.get_parameters()}
            return text if variables & set(compile(text, "", "eval").co_names) else str(field)
        except Exception:
            return str(field)

    def given(*fields):
        return {field._param.key: code_of(field) for field in fields
                if code_of(field) not in ("None", "''")}
    %>\
    <%
    values = given(
        path, start_time, longest_gap)
    blocks = [block.name for block in id._param.parent_flowgraph.blocks
              if block.key not in ("variable", "parameter")]
    words = ["**{%r: %s}" % item if item[0] in blocks else "%s=%s" % item for item in values.items()]
    %>\
    uwbphy.pcap_source(${",".join("\n    " + word for word in words)})
  callbacks: []
documentation: Gives the frames of a capture file as PDUs for the UWB Transmitter, at the pace at which
  they were captured. With a Start time on the radio's clock, their RMARKERs keep the capture's spacing
  exactly.
file_format: 1
