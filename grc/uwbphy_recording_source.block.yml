# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_recording_source
label: UWB Recording Source
category: '[UWB PHY]'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_open, default: air.sigmf-meta}
- id: recorded_rate
  label: Rate of a raw file
  dtype: raw
  default: None
  hide: part
  options: [None]
  option_labels: [Default (from the file)]
- {id: format, label: Format of a raw file, dtype: string, hide: part}
- {id: select, label: Select, dtype: string, hide: part}
inputs: []
outputs:
- {domain: stream, dtype: complex}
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
        path, recorded_rate, format, select)
    blocks = [block.name for block in id._param.parent_flowgraph.blocks
              if block.key not in ("variable", "parameter")]
    words = ["**{%r: %s}" % item if item[0] in blocks else "%s=%s" % item for item in values.items()]
    %>\
    uwbphy.recording_source(${",".join("\n    " + word for word in words)})
  callbacks: []
documentation: Plays any recording that uwbphy rx reads, as complex floats. It tags the samples with rx_rate,
  rx_freq and rx_time, as a radio's source does.
file_format: 1
