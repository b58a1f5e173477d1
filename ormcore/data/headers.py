"""What the name of a spreadsheet's column says about it."""

import re

from ormcore.data.names import KEY_WORDS

_ENDINGS = (*KEY_WORDS, "reference", "sku", "isbn", "ean")
_LEADING = re.compile(  # as in N° client. "N° de pages" is a count, unlike "N° de commande"
    r"(?i)(?:n[º°]|№)(?!\W*(?:of\b|di\b|d[e'’]\s*\w+s\b))|(?:réf|código|codice)\b"
)
_GLUED = re.compile(r"(.{4,}?)(?:nr|nummer|id)")
_NOT_GLUED = ("paid", "valid", "fluid", "liquid", "hybrid", "droid", "troid", "eroid", "madrid")
# These have a number or a code too, but it names no row.
_ADDRESSES = (
    "phone", "telephone", "téléphone", "teléfono", "tel", "fax", "mobile", "telefon", "house",
    "haus", "street", "zip", "postal",
)  # fmt: skip


def header_words(header: str) -> list[str]:
    """The words of a header, in lower case.

    >>> header_words("Order #"), header_words("customerID"), header_words("Kunden-Nr.")
    (['order', 'nr'], ['customer', 'id'], ['kunden', 'nr'])
    """
    header = re.sub(r"#|№|\b[Nn][º°]", " nr ", header)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)
    return re.findall(r"[^\W_]+", spaced.lower())


def numbered_thing(header: str) -> list[str] | None:
    """The words for what a column is the number or the code of. None if it is not named so.

    >>> [numbered_thing(name) for name in ("Customer No.", "ID", "Artikelnummer", "Paid")]
    [['customer'], [], ['artikel'], None]
    """
    *rest, last = header_words(header) or [""]
    if [*rest[-1:], last] == ["yes", "no"]:
        return None
    if last in _ENDINGS:
        thing = rest
    elif rest and (rest[0] == "id" or _LEADING.match(header)):
        thing = [word for word in (*rest[1:], last) if word not in ("de", "d")]
    elif (glued := _GLUED.fullmatch(last)) and not last.endswith(_NOT_GLUED):
        thing = [*rest, glued[1]]
    else:
        return None
    is_address = set(thing) & set(_ADDRESSES) or [*thing[-1:], last] == ["post", "code"]
    return None if is_address and last != "id" else thing
