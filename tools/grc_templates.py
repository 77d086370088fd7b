"""The Mako templates from which GRC writes a block's Python.

GRC treats the generated code as plain words. In a callback it puts `self.` before each word that
is a variable's name, and it orders the blocks by which of their names occur in each one's call. So
a keyword such as `rate=` breaks a flowgraph that has a variable or a block of that name, and must
then be written as a string: `**{'rate': ...}`.

The templates carry their own functions, since GRC must generate code even where it cannot import
gnuradio.uwbphy.
"""
import textwrap

from grc_fields import Entry

# A field is GRC's TemplateArg: its code as a string, which gives its value when it is called.
_FUNCTIONS = '''\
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
%>\\
'''


def _given(fields: list[Entry]) -> str:
    names = textwrap.fill(", ".join(entry["id"] for entry in fields), 90, subsequent_indent="    ")
    return f"given(\n    {names})"


def make_template(block_name: str, fields: list[Entry]) -> str:
    """The call that makes the block, with the fields that are set."""
    if not fields:
        return f"uwbphy.{block_name}()"
    return _FUNCTIONS + f'''\
<%
values = {_given(fields)}
blocks = [block.name for block in id._param.parent_flowgraph.blocks
          if block.key not in ("variable", "parameter")]
words = ["**{{%r: %s}}" % item if item[0] in blocks else "%s=%s" % item for item in values.items()]
%>\\
uwbphy.{block_name}(${{",".join("\\n    " + word for word in words)}})'''


def setter_template(fields: list[Entry]) -> str:
    """The call that gives the block all of its options anew, when a variable in one changes."""
    return _FUNCTIONS + f'''\
<%
values = {_given(fields)}
pairs = ", ".join("%r: %s" % item for item in values.items())
%>\\
self.${{id}}.set_options(**{{${{pairs}}}})'''
