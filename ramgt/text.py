"""Keeps users' text from breaking a terminal or an XML file."""

import re

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    """With a space for each control character, so that the text cannot steer a terminal."""
    return "".join(char if char.isprintable() else " " for char in text)
