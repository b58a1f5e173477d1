"""What foreign keys say beyond their fact types, where they share columns or name other keys."""

from ormcore.limits import MAX_NESTING
from ormcore.relational.catalog import ForeignKey
from ormcore.relational.mapping import Field, Mapping, Origin, TableModel
from ormcore.relational.modelling.rules import Join, Rules
from ormcore.schema.constraints import RoleSequence, SetComparison
from ormcore.schema.model import Schema


def add_reference_rules(rules: Rules, elements: Schema) -> None:
    model = rules.model
    for field, key in model.references:
        origin = Origin(field.table, key)
        target = rules.mapping.tables[key.target.key]
        for column, named in zip(key.columns, key.target_columns, strict=True):
            _require_target(rules, field, target, named, origin)
            if model.owner(column) != field and not _agree(rules, elements, field, key, column):
                text = f"({', '.join(key.columns)}) REFERENCES {key.target.text}"
                rules.unenforced(f"FOREIGN KEY {text}", key.columns, origin)
        _add_presence(rules, field)


def _require_target(
    rules: Rules, field: Field, target: TableModel, column: str, origin: Origin
) -> None:
    """A row can be referred to by an optional key only if it has that key."""
    held = target.owner(column)
    if held and target.table.is_nullable(column) and field.kind == "reference":
        sequences = (RoleSequence(roles=(field.far,)), RoleSequence(roles=(held.near,)))
        name = f"{field.id}|{held.id}:named"
        rules.add(SetComparison(id=name, kind="subset", sequences=sequences), origin)


def _add_presence(rules: Rules, field: Field) -> None:
    """Fields that share optional columns are set together, as far as they share them."""
    model = rules.model
    optional = model.optional_columns(field)
    if not optional:
        return
    others = [
        f for f in model.fields if f != field and not f.is_unary and optional & set(f.columns)
    ]
    for other in others:
        for first, second in ((field, other), (other, field)):
            if model.optional_columns(second) <= set(first.columns):
                rules.compare_sets("subset", [first, second])
    owners = list(dict.fromkeys(filter(None, map(model.owner, sorted(optional)))))
    if len(owners) > 1 and field not in owners:
        join = Join(rules.mapping)
        for owner in owners:
            join.follow([owner])
        sequences = (join.sequence({owners[0].near: 0}), RoleSequence(roles=(field.near,)))
        rules.add(SetComparison(id=f"{field.id}:complete", kind="subset", sequences=sequences))


def route_to_value(mapping: Mapping, model: TableModel, column: str) -> list[Field]:
    """The fields that lead from a row to the value in one of its columns."""
    route: list[Field] = []
    for _ in range(MAX_NESTING):
        if (field := model.owner(column)) is None:
            break
        route += [field] * (field.kind != "supertype")
        if (step := mapping.target_of(field, column)) is None:
            break
        model, column = step
    return route


def _agree(rules: Rules, elements: Schema, field: Field, key: ForeignKey, column: str) -> bool:
    """Says that a row and its target have the same in a column. False if that has no form."""
    mapping = rules.mapping
    own = route_to_value(mapping, rules.model, column)
    named = key.target_columns[key.columns.index(column)]
    theirs = route_to_value(mapping, mapping.tables[key.target.key], named)
    # Two rows with the same identifier are the same row.
    while (
        own
        and own[-1:] == theirs[-1:]
        and own[-1].columns == mapping.tables[own[-1].table].identifier
    ):
        own, theirs = own[:-1], theirs[:-1]
    ends = (
        own[-1].player if own else rules.model.id,
        theirs[-1].player if theirs else field.player,
    )
    if not all(ends) or len({elements.family.get(end) for end in ends}) != 1:
        return False
    through = [field] * (field.kind != "supertype")
    if not own and not through + theirs:
        return True
    plain = bool(theirs) and not theirs[0].linked
    by_target, by_row = (
        _by_target(mapping, field, theirs, own),
        _by_row(rules, through + theirs, own),
    )
    if not (sequences := by_target if plain and by_target else by_row or by_target):
        return False
    name = f"{field.id}:agrees:{column}"
    rules.add(SetComparison(id=name, kind="subset", sequences=sequences), Origin(field.table, key))
    return True


def _by_target(
    mapping: Mapping, field: Field, theirs: list[Field], own: list[Field]
) -> tuple[RoleSequence, RoleSequence] | None:
    """If a row has this target and that value, then the target has that value."""
    if field.kind == "supertype" or not theirs or (own[-1] == field if own else field.linked):
        return None
    premise, conclusion = Join(mapping), Join(mapping)
    held = own[-1].far if own else field.near
    # A link that is referred to has no role of its own, but for the one that it is referred to in.
    role, target = (
        (field.far, conclusion.follow([field])) if theirs[0].linked else (theirs[0].near, 0)
    )
    return (
        premise.sequence({field.far: premise.follow([field]), held: premise.follow(own)}),
        conclusion.sequence({role: target, theirs[-1].far: conclusion.follow(theirs, target)}),
    )


def _by_row(
    rules: Rules, referred: list[Field], own: list[Field]
) -> tuple[RoleSequence, RoleSequence] | None:
    """Both routes from the row, which a role of its own or else the roles of its link stand for."""
    if not referred or not own:
        return None
    if (referred[0].linked or own[0].linked) and not rules.model.links:
        return None  # a subtype of a link has no role in it
    sequences, inherited = [], referred[0].table != own[0].table
    for route in (referred, own):
        join = Join(rules.mapping)
        if route is referred and not inherited and rules.model.optional_columns(own[0]):
            join.follow(own[:1])
        links = rules.model.links if referred[0].linked or own[0].linked else []
        row = {link.far: join.follow([link]) for link in links} or {route[0].near: 0}
        if route[-1].far in row:
            return None
        sequences.append(join.sequence(row | {route[-1].far: join.follow(route)}))
    # Only the rows of a subtype are bound, and its own route is the one that starts from those.
    return (sequences[1], sequences[0]) if inherited else (sequences[0], sequences[1])
