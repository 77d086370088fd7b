"""Says why a compiled module does not load."""
import contextlib
import os
from collections.abc import Iterator


def mismatch_text(what: str, error: ImportError) -> str:
    try:
        with open(os.path.join(os.path.dirname(__file__), "built_with.txt")) as file:
            tools = file.read().strip()
    except FileNotFoundError:
        return f"{what} does not load ({error}), as this is the source; build and install it"
    return (f"{what} does not load ({error}). gr-uwbphy was built with {tools}. Probably GNU Radio "
            "was built with another pybind11 or compiler, or it, Python or a library has been "
            "upgraded since. Build gr-uwbphy again, with the tools that built GNU Radio.")


@contextlib.contextmanager
def explained_import(what: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise ImportError(mismatch_text(what, error)) from error
