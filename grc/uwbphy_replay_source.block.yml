# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_replay_source
label: UWB Replay Source
category: '[UWB PHY]'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_open, default: air.sigmf-meta}
- {id: sample_rate, label: Sample rate, dtype: real, default: 998.4e6}
- {id: start_time, label: Start time (s), dtype: raw, default: '1.0'}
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
        path, sample_rate, start_time, recorded_rate, format, select)
    blocks = [block.name for block in id._param.parent_flowgraph.blocks
              if block.key not in ("variable", "parameter")]
    words = ["**{%r: %s}" % item if item[0] in blocks else "%s=%s" % item for item in values.items()]
    %>\
    uwbphy.replay_source(${",".join("\n    " + word for word in words)})
  callbacks: []
documentation: Plays a recording as timed bursts for the UWB Burst Sink or a USRP Sink, as uwbphy replay
  does. Start time is the time of its first sample on the radio's clock. Leave a USRP Sink's TSB tag name
  empty.
file_format: 1
