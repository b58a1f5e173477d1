"""The link tables of a model that a database has under another name, or with an id of their own."""

from collections import Counter
from dataclasses import replace

from ormcore.compare.likeness import clear_winners, name_likeness
from ormcore.compare.translation import Translation
from ormcore.relational.catalog import Column, Key, Table
from ormcore.relational.mapping import Mapping, TableModel


def strayed_links(way: Translation, designed: Mapping, database: Mapping) -> dict[str, TableModel]:
    """By the key of a designed link table that is not matched whole: the one that links the same.

    The way leads from the designed tables to those of the database.
    """
    scores: dict[tuple[str, str], float] = {}
    for key, own in designed.tables.items():
        keyed = [f for f in own.fields if f.reference and set(f.columns) <= set(own.identifier)]
        if len(keyed) < 2 or not way.has(field.player for field in keyed):
            continue
        linked = Counter(way.ids[field.player] for field in keyed)
        for other, theirs in database.tables.items():
            is_matched = way.ids.get(own.id) == theirs.id
            is_free = own.id not in way.ids and theirs.id not in way.back.ids
            has_link = way.has(field.fact for field in keyed)
            is_same_link = has_link and way.ids[keyed[0].fact] in {f.fact for f in theirs.fields}
            if has_link:  # only the types that stand for it may be left to match
                fits = is_same_link and is_free and own.is_entity and theirs.is_entity
            else:
                is_taken = any(field.fact in way.back.ids for field in theirs.links)
                fits = theirs.is_entity and (is_matched or (is_free and not is_taken))
            referred = Counter(field.player for field in theirs.fields if field.reference)
            if fits and linked <= referred:
                named = name_likeness(own.table.name.text, theirs.table.name.text)
                is_keyed = any(
                    Counter(f.player for f in theirs.fields_of(k.columns)) >= linked
                    for k in theirs.table.keys
                )
                if is_keyed or named >= 0.5 or is_matched or linked == referred:
                    scores[key, other] = named + is_keyed + 2 * is_matched
    return {key: database.tables[other] for key, other in clear_winners(scores)}


def own_number(model: TableModel) -> Column | None:
    """The column that a table's rows are merely numbered in."""
    name, *more = model.identifier or ("",)
    field = model.owner(name)
    return model.table.columns[name] if field and field.kind == "value" and not more else None


def numbered_like(table: Table, other: TableModel) -> Table:
    """A table with the other's own id for its primary key, if that has one. Its old key stays."""
    if (number := own_number(other)) is None or number.name.key in table.columns:
        return table
    keys = (replace(c, primary=False) if isinstance(c, Key) else c for c in table.constraints)
    columns = {n: replace(c, not_null=not table.is_nullable(n)) for n, c in table.columns.items()}
    # The second key forbids nothing. It has the rows read as things, as the other's are.
    own = Key((number.name.key,), primary=True), Key((number.name.key,))
    return replace(table, columns={number.name.key: number, **columns}, constraints=[*own, *keys])
