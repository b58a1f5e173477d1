"""What the name of a spreadsheet's column says about it."""

import re

from ormcore.data.names import KEY_WORDS

_ENDINGS = (*KEY_WORDS, "reference", "sku", "isbn", "ean")
_LEADING = re.compile(  # as in N° client. "N° de pages" is a count
    r"(?i)(?:n[º°]|№|(?:réf|código|codice)\b)(?!\W*(?:of|de|di)\b)"
)
_GLUED = re.compile(r"(.{4,}?)(?:nr|nummer|(?<!pa)(?<!val)(?<!flu)(?<!liqu)(?<!hybr)id)")
# These have a number or a code too, but it names no row.
_ADDRESSES = (
    "phone", "telephone", "tel", "fax", "mobile", "telefon", "house", "haus", "street", "zip",
    "postal",
)  # fmt: skip


def header_words(header: str) -> list[str]:
    """The words of a header, in lower case.

    >>> header_words("Order #"), header_words("customerID"), header_words("Kunden-Nr.")
    (['order', 'nr'], ['customer', 'id'], ['kunden', 'nr'])
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"#|№|\b[Nn][º°]", " nr ", header))
    return re.findall(r"[^\W_]+", spaced.lower())


def numbered_thing(header: str) -> list[str] | None:
    """The words for what a column is the number or the code of. None if it is not named so.

    >>> [numbered_thing(name) for name in ("Customer No.", "ID", "Artikelnummer", "Paid")]
    [['customer'], [], ['artikel'], None]
    """
    *rest, last = header_words(header) or [""]
    if last in _ENDINGS:
        thing = rest
    elif rest and (rest[0] == "id" or _LEADING.match(header)):
        thing = [*rest[1:], last]
    elif glued := _GLUED.fullmatch(last):
        thing = [*rest, glued[1]]
    else:
        return None
    return (
        None if set(thing) & set(_ADDRESSES) or [*thing[-1:], last] == ["post", "code"] else thing
    )
