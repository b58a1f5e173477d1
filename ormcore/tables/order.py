"""The order of the rows, and with it the order in which captions are given out."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from ormcore.captions.assignment import Captions
from ormcore.tables.listing import Listing
from ormcore.tables.model import FactRef, Group

_NUMBER = re.compile(r"((?:^-)?[0-9]+(?:\.[0-9]+)?)")

ReadingOrder = dict[str, str]
"""Instance keys as a reader meets them, each with the type of its column."""


def re_order(listing: Listing) -> list[str]:
    """The report's ReOrder: the root instances, with those that are in most facts first."""

    def facts(key: str) -> set[FactRef]:
        return {fact for by_root in listing.facts for fact in by_root.get(key, ())}

    return sorted(listing.roots, key=lambda key: -len(facts(key)))


def reading_order(
    listings: Sequence[Listing], captions: Captions | None, known: ReadingOrder
) -> ReadingOrder:
    """The instances of some tables, after the known ones, as a reader meets them.

    Fact types count in the order in which they were added, so that moving a column or adding
    one renames nothing. With captions, values that have a natural order are met in that.
    """
    met = dict(known)
    for listing in listings:
        roots = root_order(listing, captions, places_of(met))
        for key, type_id in _instances(listing, roots):
            met.setdefault(key, type_id)
    return met


def places_of(order: ReadingOrder) -> dict[str, int]:
    """The place of each instance in a reading order."""
    return {key: at for at, key in enumerate(order)}


def _instances(listing: Listing, roots: list[str]) -> Iterator[tuple[str, str]]:
    table = listing.table
    yield from ((key, table.columns[0].type) for key in roots)
    added = sorted(zip(table.groups, listing.facts, strict=True), key=lambda pair: _age(pair[0]))
    for group, by_root in added:
        for column in sorted(group.columns, key=lambda column: column.node or 0):
            for fact in (fact for key in roots for fact in by_root.get(key, ())):
                if shown := listing.instance_in(column, fact):
                    yield shown, column.type


def _age(group: Group) -> int:
    return min((column.node or 0 for column in group.columns if column.role), default=0)


def root_order(listing: Listing, captions: Captions | None, places: Mapping[str, int]) -> list[str]:
    """The root instances from top to bottom: by ReOrder, unless their captions have an order.

    Those of a supertype, which are there only for an inherited role, come last.
    """
    own = set(listing.population.instances[listing.table.columns[0].type])
    ordered = in_natural_order(re_order(listing), captions, places)
    return sorted(ordered, key=lambda key: key not in own)


def in_natural_order(
    keys: Iterable[str], captions: Captions | None, places: Mapping[str, int]
) -> list[str]:
    """Numbers, dates and codes sorted, words in the order of their list, the rest as first met.

    A list has an order of its own, such as S, M, L, which typing over one word leaves alone.
    """
    ordered = sorted(keys, key=lambda key: places.get(key, len(places)))
    if captions is None or len(ordered) < 2:
        return ordered
    texts = {key: captions[key].name for key in ordered if captions[key].kind == "value"}
    if len(texts) < len(ordered):
        return ordered
    if all(map(_NUMBER.search, texts.values())):
        return sorted(ordered, key=lambda key: natural_key(texts[key]))
    drawn = captions.population.instances.get(captions[ordered[0]].type, ())
    place = {key: at for at, key in enumerate(drawn)}
    return sorted(ordered, key=lambda key: place.get(key, len(place)))


def natural_key(text: str) -> list[str | Decimal]:
    """A key that sorts the numbers within texts by size.

    >>> sorted(["A10", "A9", "-2", "-11", "0.5", "0.25"], key=natural_key)
    ['-11', '-2', '0.25', '0.5', 'A9', 'A10']
    """
    return [Decimal(part) if at % 2 else part for at, part in enumerate(_NUMBER.split(text))]
