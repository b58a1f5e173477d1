"""Primary keys, UNIQUE constraints and unique indexes as keys: of all rows, or of some."""

from collections.abc import Iterator
from itertools import combinations

from ormcore.relational.catalog import Key
from ormcore.relational.data_types import data_type_for
from ormcore.relational.ddl.readback import is_own
from ormcore.relational.expressions import Unsupported
from ormcore.relational.mapping import Field, FieldKind, Origin
from ormcore.relational.modelling.boxes import NULL, Box, Space, truth_in
from ormcore.relational.modelling.conditions import Conditions, named, value_of
from ormcore.relational.modelling.fields import is_implied
from ormcore.relational.modelling.ids import identifier_id, new_field
from ormcore.relational.modelling.rules import Rules
from ormcore.relational.modelling.value_types import column_facts
from ormcore.schema.constraints import Cardinality, Conditional, Constraint, CountRange, Uniqueness
from ormcore.schema.constraints.conditions import ALWAYS, any_of

_MOST_EQUAL_NULLS = 2  # each subset of such columns needs a key of its own


def add_keys(rules: Rules) -> None:
    model = rules.model
    for key in sorted(
        rules.table.keys, key=lambda key: (not key.primary, bool(key.where), key.columns)
    ):
        origin = Origin(rules.table.name.key, key)
        fields = model.fields_of(key.columns)
        if is_implied(key, model) or any(field.kind == "supertype" for field in fields):
            continue
        if not fields and key.primary:  # the number of a link table
            continue
        lacking = ""
        try:
            for rule in _keys(rules, key, fields):
                rules.add(_with_case(rules, key, fields, rule), origin)
                lacking = ", with NULLs equal"
        except Unsupported:
            rules.unenforced(describe_key(rules, key) + lacking, key.columns, origin)
        for name, size in key.prefixes.items() if lacking else ():
            text = f"{describe_key(rules, key)}, on the first {size} characters of {name}"
            rules.unenforced(text, key.columns, origin)


def describe_key(rules: Rules, key: Key) -> str:
    if key.expression.upper().startswith("EXCLUDE"):
        return key.expression
    parts = key.expression or f"({', '.join(key.columns)})"
    where = f" WHERE {key.where.sql}" if key.where else ""
    return " ".join(f"UNIQUE {parts}{where}".split())


def _keys(rules: Rules, key: Key, fields: list[Field]) -> Iterator[Constraint]:
    """The key of the rows without a NULL in it, and then of those whose NULLs clash."""
    model, covered = rules.model, {name for field in fields for name in field.columns}
    if key.expression or not key.columns or (key.where and key.where.tree is None):
        raise Unsupported
    optional = [name for name in key.columns if rules.table.is_nullable(name) and name in covered]
    if not key.where and not (key.nulls_equal and optional) and covered >= set(key.columns):
        yield _plain_key(rules, fields, [], set(key.columns) == set(model.identifier))
        return
    facts = column_facts(
        rules.mapping, model, key.columns + (key.where.columns if key.where else ())
    )
    selected = truth_in(key.where.tree, facts).true if key.where and key.where.tree else ALWAYS
    for size in range(len(optional) * key.nulls_equal + 1):
        for nulls in combinations(optional, size):
            space = Space(selected, facts)
            space.states |= space.with_values(*(name for name in optional if name not in nulls))
            boxes = space.shared([space.boxes, [dict.fromkeys(nulls, NULL)]])
            boxes = space.largest(map(space.narrowed, space.opposite(space.opposite(boxes))))
            rest = [field for field in fields if not set(field.columns) <= set(nulls)]
            apart = not any(set(field.columns) & set(nulls) for field in rest)
            if boxes and nulls and (len(optional) > _MOST_EQUAL_NULLS or not apart):
                raise Unsupported
            fixed = {name for name in key.columns if _is_fixed(name, boxes)}
            if boxes and set(key.columns) - covered - fixed:
                raise Unsupported
            if boxes:
                rest = [field for field in rest if not set(field.columns) <= fixed]
                yield _key_among(Conditions(rules, space), rest, boxes)


def _with_case(rules: Rules, key: Key, fields: list[Field], rule: Constraint) -> Constraint:
    """A key as one that ignores case, if it has each of its texts in `lower` or `upper`.

    A plain key stays plain unless a migration wrote it, since it may identify the rows.
    """
    parts = zip(key.columns, key.part_names, strict=False)
    folded = {name for name, part in parts if part != name and part in ("lower", "upper")}
    columns, dialect = rules.table.columns, rules.mapping.catalog.dialect
    texts = {c for c in key.columns if data_type_for(columns[c].type, dialect).kind == "text"}
    values = {field.columns[0] for field in fields if field.kind == "value"}
    if not (folded and folded == texts <= values and rules.model.is_entity):
        return rule
    if rule.kind == "conditional":
        return named(rules, rule.but(id="", about=None, ignore_case=True))
    if key.where or not is_own(key):
        return rule
    unique = tuple(value_of(rules, field) for field in fields)
    return named(rules, Conditional(id="", unique=unique, ignore_case=True))


def _is_fixed(column: str, boxes: list[Box]) -> bool:
    """Whether a column has one and the same value in all the rows of some boxes."""
    states = {state for box in boxes for state in box.get(column, [0])}
    return len(states) == 1 and min(states) % 2 == 1


def _key_among(conditions: Conditions, fields: list[Field], boxes: list[Box]) -> Constraint:
    rules = conditions.rules
    if not boxes[1:] and (unaries := _unaries(conditions, boxes[0])) is not None:
        if len(unaries) == 1 and not fields:
            name, at_most_one = f"{unaries[0].id}:one", (CountRange(high=1),)
            return Cardinality(id=name, subject=unaries[0].near, ranges=at_most_one)
        if fields:
            return _plain_key(rules, fields, unaries, False)
    where = any_of(sorted(map(conditions.of, boxes), key=lambda way: way.model_dump_json()))
    unique = tuple(value_of(rules, field) for field in fields)
    return named(rules, Conditional(id="", where=where, unique=unique))


def _plain_key(
    rules: Rules, fields: list[Field], unaries: list[Field], identifies: bool
) -> Uniqueness:
    name = "|".join(sorted(field.id for field in fields + unaries))
    roles = (*(field.far for field in fields), *(field.near for field in unaries))
    return Uniqueness(
        id=identifier_id(rules.model) if identifies else f"{name}:unique", roles=roles
    )


def _unaries(conditions: Conditions, box: Box) -> list[Field] | None:
    """The unaries that select the rows of a box; None if it takes more than those."""
    rules, found = conditions.rules, []
    for axis in sorted(box, key=str):
        if not isinstance(axis, str) or (is_set := conditions.is_set(axis, box[axis])) is None:
            return None
        stored = conditions.owner(axis)
        kind: FieldKind = "false" if stored.is_unary else "null"
        opposite = new_field(f"{stored.id}:{kind}", stored.table, (axis,), kind)
        if not (stored.is_unary if is_set else opposite.fact in rules.mapping.schema.facts):
            return None
        found.append((stored, stored if is_set else opposite))
    for stored, unary in found:
        if unary not in rules.model.fields:  # version 2 had no conditions, and added these
            rules.model.fields.insert(rules.model.fields.index(stored) + 1, unary)
            rules.add(Uniqueness(id=f"{unary.id}:single", roles=(unary.near,)))
            rules.mandatory([stored, unary])
            rules.compare_sets("exclusion", [stored, unary])
    return [unary for _, unary in found]
