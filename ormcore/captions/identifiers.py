"""Whether the value that identifies an instance is worth showing."""

from ormcore.captions.names import proper_name_theme
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema, cached_per_schema, cached_per_structure
from ormcore.values.domains.data_types import data_type_at, data_type_of
from ormcore.values.domains.domain import allows, count_values, restrictions
from ormcore.values.domains.ranges import identity
from ormcore.values.invented.clues import clues_for
from ormcore.values.meaning import style_of_type
from ormcore.values.own import naming_role, own_values, stated_replacements

_LONGEST_CODE = 12
_FEW = 1000  # a value constraint that leaves no more than this gives its numbers a meaning
_rules = cached_per_schema(restrictions)


def is_stated(schema: Schema, type_id: str, value: str) -> bool:
    """Whether the model gives an identifying value, or has a rule that a reader must see it for."""
    return _matters(schema, type_id, value) or _has_few_values(schema, type_id)


def is_mere_number(schema: Schema, type_id: str, value: str) -> bool:
    """Whether an identifying value is an invented serial number that no sentence turns on."""
    return style_of_type(schema, type_id) == "serial" and not _matters(schema, type_id, value)


def _matters(schema: Schema, type_id: str, value: str) -> bool:
    if value in _given_values(schema, type_id) or _has_constrained_role(schema, type_id):
        return True
    data_type = data_type_at(schema, type_id)
    return not all(allows(data_type, rule.ranges, value) for rule in _rules(schema, type_id))


@cached_per_structure
def has_examples(schema: Schema, type_id: str) -> bool:
    """Whether the model gives some identifiers of a type, beside which a handle would look odd."""
    value_type = value_type_of(schema, type_id)
    return bool(value_type and any(own_values(schema, value_type, naming_role(schema, type_id))))


def is_telling(schema: Schema, type_id: str, value: str, name_in_view: bool) -> bool:
    """Whether an invented identifier tells a reader as much as a name or a handle would."""
    style = style_of_type(schema, type_id)
    if style in ("moment", "amount", "name"):
        return True
    # Beside an invented name, an invented code would be wrong: AU is not Brazil.
    if style == "serial" or name_in_view or (style == "code" and len(value) > _LONGEST_CODE):
        return False
    value_type = value_type_of(schema, type_id) or type_id
    about = clues_for(schema, value_type, naming_role(schema, type_id)).theme
    return proper_name_theme(schema, tuple(schema.lineage(type_id))) in (None, about)


@cached_per_structure
def _given_values(schema: Schema, type_id: str) -> frozenset[str]:
    value_type = value_type_of(schema, type_id) or type_id
    data_type = data_type_of(schema, value_type)
    examples = own_values(schema, value_type, naming_role(schema, type_id))
    typed = stated_replacements(schema, value_type).values()
    return frozenset(identity(data_type, value) for value in (*examples, *typed))


@cached_per_schema
def _has_constrained_role(schema: Schema, type_id: str) -> bool:
    roles = [role.id for above in schema.lineage(type_id) for role in schema.roles_of(above)]
    return any(rule.kind in ("value", "value_comparison") for rule in schema.constraints_on(*roles))


@cached_per_schema
def _has_few_values(schema: Schema, type_id: str) -> bool:
    rules = _rules(schema, type_id)
    size = count_values(schema, value_type_of(schema, type_id) or type_id, rules) if rules else None
    return size is not None and size <= _FEW
