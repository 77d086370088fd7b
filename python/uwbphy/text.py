"""Users' text on its way to a terminal or a picture."""


def printable(text: str) -> str:
    """One line, with any control character, and any byte of a name that is not UTF-8, made
    visible."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
