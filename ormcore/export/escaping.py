"""Keeps a user's text as text in spreadsheets and in Markdown."""

import re

_FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBER = re.compile(r"[+-]?[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?")
_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$#@]|(?<=:)/(?=/)|(?<=www)\.")
_LIST_MARKER = re.compile(r"^(?:[+=-](?![0-9])|[0-9]+([.)])(?= |$))")


def spreadsheet_cell(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would run it as a formula.

    >>> spreadsheet_cell("=1+1"), spreadsheet_cell("-12.5")
    ("'=1+1", '-12.5')
    """
    formula = text.lstrip().startswith(_FORMULA_STARTS) and not _NUMBER.fullmatch(text)
    return f"'{text}" if formula or text.startswith(("\t", "\r")) else text


def markdown_text(text: str) -> str:
    r"""The text on one line, with no character left that Markdown would read as markup.

    >>> print(markdown_text("a|b <b>"))
    a\|b \<b\>
    """
    escaped = _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))
    return _LIST_MARKER.sub(lambda marker: f"{marker[0][:-1]}\\{marker[0][-1]}", escaped)
