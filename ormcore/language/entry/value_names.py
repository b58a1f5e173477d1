"""The names that plainly stand for a value, and not for a thing that has one."""

from ormcore.schema.elements import DataKind
from ormcore.values.invented.words import words_of

_HEAD_WORDS: dict[DataKind, str] = {
    "date": "date",
    "datetime": "time timestamp",
    "integer": "year age quantity count score",
    "money": "price cost amount salary fee",
    "decimal": "percentage weight height length width distance temperature",
    "text": "name surname nickname title description text email url password postcode code",
}


def data_kind_named(name: str) -> DataKind | None:
    """The kind of value that a name's head word stands for, if any.

    >>> [data_kind_named(name) for name in ("Unit Price", "Date of Birth", "Price List")]
    ['money', 'date', None]
    """
    head = words_of(name.partition(" of ")[0])[-1:]
    return next((kind for kind, words in _HEAD_WORDS.items() if {*head} & {*words.split()}), None)
