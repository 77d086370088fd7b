# Written by tools/generate.py from the option table; change those, not this file.
id: uwbphy_sigmf_sink
label: UWB SigMF Sink
category: '[UWB PHY]'
flags: [python]
parameters:
- {id: path, label: File, dtype: file_save, default: air.sigmf-meta}
- {id: sample_rate, label: Sample rate, dtype: real, default: 998.4e6}
- id: format
  label: Input type
  dtype: raw
  default: '''cf32'''
  hide: part
  options: ['''cf32''', '''ci16''', '''ci8''', '''rf32''']
  option_labels: [Complex float, Complex int16, Complex int8, Float]
- id: frequency
  label: Frequency (Hz)
  dtype: raw
  default: None
  hide: part
  options: [None]
  option_labels: [Default (from the tags)]
- id: overwrite
  label: Overwrite
  dtype: raw
  default: 'False'
  options: ['False', 'True']
  hide: part
  option_labels: ['No', 'Yes']
inputs:
- {domain: stream, dtype: '${ {''cf32'': ''complex'', ''ci16'': ''sc16'', ''ci8'': ''sc8'', ''rf32'':
    ''float''}.get(str(format), ''complex'') }'}
outputs: []
asserts: ['${ ''Name a file'' and (path) }', '${ ''Input type takes cf32, ci16, ci8, rf32'' and (format
    in [''cf32'', ''ci16'', ''ci8'', ''rf32'']) }']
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
        path, sample_rate, format, frequency, overwrite)
    blocks = [block.name for block in id._param.parent_flowgraph.blocks
              if block.key not in ("variable", "parameter")]
    words = ["**{%r: %s}" % item if item[0] in blocks else "%s=%s" % item for item in values.items()]
    %>\
    uwbphy.sigmf_sink(${",".join("\n    " + word for word in words)})
  callbacks: []
documentation: Records samples as SigMF. It takes the sample rate, the frequency, the times and the gaps
  from a radio's tags, if there are any. It replaces a recording only if Overwrite is set.
file_format: 1
