"""Setting the example values and the domain size of a type."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from ormcore.errors import EditError
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.schema.elements import ObjectType
from ormcore.schema.identification import idf_objs, simple_chain, value_type_of
from ormcore.schema.model import Schema, reachable
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.domains.domain import count_values, restrictions
from ormcore.values.entry.editing import typed_value
from ormcore.values.entry.pasted import Wanted
from ormcore.values.entry.refusals import refuse_unfit
from ormcore.values.own import permutation, stated_replacements, with_replacements
from ormcore.values.supply import gen_inst


@dataclass(frozen=True, slots=True)
class Holder:
    """A type that keeps examples: a value type, or an entity type that one directly names."""

    type: str
    value_type: str
    role: str | None = None  # the value's role in the entity's reference mode


class RefusedLine(EditError):
    """A line among the examples that cannot stand."""

    def __init__(self, line: int, reason: str) -> None:
        super().__init__(f"Line {line}: {reason}")
        self.line = line


def holder_of(schema: Schema, type_id: str) -> Holder | None:
    """Where the examples of a type are kept; None if no single value names its instances."""
    if (value_type := value_type_of(schema, type_id)) is None:
        return None
    chain = simple_chain(schema, type_id)
    if not chain:
        return Holder(type_id, value_type)
    return Holder(chain[-2].type if len(chain) > 1 else type_id, value_type, chain[-1].far)


def holders(schema: Schema) -> list[Holder]:
    """The types to offer, by name. A reference mode stands for the value type behind it."""
    found = [h for key in schema.types if (h := holder_of(schema, key)) and h.type == key]
    modes = {holder.value_type for holder in found if holder.role}
    shown = (
        holder
        for holder in found
        if holder.type not in modes
        or len(schema.roles_of(holder.type)) > 1
        or schema.types[holder.type].examples
    )
    return sorted(shown, key=lambda holder: schema.name_of(holder.type).casefold())


def holder_near(schema: Schema, subject: str, offered: Sequence[Holder]) -> Holder | None:
    """The offered holder that best stands for an object type or a fact type."""
    fact = schema.facts.get(subject)
    start = [role.player for role in reversed(fact.roles)] if fact else [subject]
    near = reachable(filter(None, start), lambda type_id: idf_objs(schema, type_id))
    by_type = {h.value_type: h for h in offered} | {h.type: h for h in offered}
    return next((by_type[type_id] for type_id in near if type_id in by_type), None)


def wanted_for(schema: Schema, holder: Holder) -> Wanted:
    """What to look for in a table of values."""
    subject = schema.types[holder.type]
    names = (subject.name, subject.reference_mode, schema.name_of(holder.value_type))
    return Wanted(data_type_of(schema, holder.value_type), (*names, " ".join(names[:2])))


def stated_examples(schema: Schema, holder: Holder) -> list[str]:
    """The examples of a type as the grids show them."""
    moves = permutation(stated_replacements(schema, holder.value_type))
    return [moves.get(value, value) for value in schema.types[holder.type].examples]


def first_values(schema: Schema, holder: Holder, count: int) -> list[str]:
    """The values that a grid will draw first."""
    role = holder.role or next((played.id for played in schema.roles_of(holder.value_type)), None)
    stream = gen_inst(schema, holder.value_type, restrictions(schema, holder.type), role)
    size = schema.types[holder.value_type].domain_size
    return list(islice(stream, min(count, size or count)))


def set_examples(schema: Schema, holder: Holder, lines: Sequence[str]) -> Schema:
    """The schema in which a type's examples are these, but for blank lines and repeats."""
    if [line for line in lines if line.strip()] == stated_examples(schema, holder):
        return schema
    if len(lines) > MAX_EXAMPLE_VALUES + 1:
        raise EditError(f"A type keeps at most {MAX_EXAMPLE_VALUES:,} examples.")
    binding, values = restrictions(schema, holder.type), {}
    for number, line in enumerate(lines, 1):
        try:
            if value := typed_value(schema, holder.value_type, line):
                refuse_unfit(schema, holder.value_type, binding, value)
                values[value] = number
        except EditError as refusal:
            raise RefusedLine(number, str(refusal)) from None
    typed = stated_replacements(schema, holder.value_type).items()
    kept = {old: new for old, new in typed if old not in values and new not in values}
    schema = with_replacements(schema, holder.value_type, kept)
    return _with_type(schema, schema.types[holder.type].but(examples=tuple(values)))


def set_domain_size(schema: Schema, holder: Holder, size: int | None) -> Schema:
    """States the report's DomSize for a value type. None leaves it to data type and constraints."""
    subject = schema.types[holder.value_type]
    if size == subject.domain_size:
        return schema
    most = count_values(schema, subject.id, restrictions(schema, subject.id))
    if size is not None and size < 1:
        raise EditError("A domain has at least one value.")
    if size is not None and most is not None and size > most:
        raise EditError(f"The data type and allowed values of {subject.name} leave only {most:,}.")
    return _with_type(schema, subject.but(domain_size=size))


def _with_type(schema: Schema, changed: ObjectType) -> Schema:
    return schema.but(object_types=tuple((schema.types | {changed.id: changed}).values()))
