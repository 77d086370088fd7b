"""Users' text and numbers on their way to a terminal or a picture."""


def printable(text: str) -> str:
    """One line, with any control character, and any byte of a name that is not UTF-8, made
    visible."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def number_text(value: float, form: str) -> str:
    """As format(), but a value that rounds to zero has no minus sign."""
    text = format(value, form)
    return format(0.0, form) if float(text) == 0 else text
