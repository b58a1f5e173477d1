"""Object types and subtypings as sentences."""

from ormcore.language.clauses import is_personal
from ormcore.language.english import listing, sentence, with_article
from ormcore.language.readings import fact_phrase, role_phrase
from ormcore.schema.elements import DataKind, DataType, Derivation, ObjectType, Subtyping
from ormcore.schema.identification import Part, key_parts, ref_sch, written_mode
from ormcore.schema.model import Schema

DATA_NAMES: dict[DataKind, str] = {
    "unspecified": "unspecified",
    "text": "text",
    "integer": "whole number",
    "counter": "counter",
    "decimal": "decimal number",
    "money": "money",
    "float": "floating-point number",
    "boolean": "true or false",
    "date": "date",
    "time": "time of day",
    "datetime": "date and time",
    "uuid": "UUID",
    "binary": "binary data",
}


def type_title(schema: Schema, type_id: str) -> str:
    """The name of a type with its reference mode: "Order(.nr)"."""
    subject = schema.types[type_id]
    mode = subject.reference_mode and written_mode(schema, type_id)
    return subject.name + (f"({mode})" if mode else "")


def verbalize_type(schema: Schema, type_id: str) -> list[str]:
    """What kind of type it is, where it stands among subtypes, and what identifies it."""
    subject = schema.types[type_id]
    name = subject.name
    lines = [f"{name} is {with_article(subject.kind)} type."]
    lines += [verbalize_subtyping(schema, arrow) for arrow in schema.arrows_from(type_id)]
    if subject.objectifies:
        phrase = fact_phrase(schema, subject.objectifies, numbered=True)
        lines.append(f"Each {name} stands for one fact “{phrase}”.")
    is_value = subject.kind == "value"
    lines += _values(subject) if is_value else [verbalize_identifier(schema, type_id)]
    if subject.independent:
        lines.append(f"{name} is independent: an instance need not play any role.")
    return lines + verbalize_derivation(name, subject.derivation)


def verbalize_subtyping(schema: Schema, arrow: Subtyping) -> str:
    """A subtyping as a sentence: "Each Member is a Customer."."""
    supertype = with_article(schema.name_of(arrow.supertype))
    return sentence(f"each {schema.name_of(arrow.subtype)} is {supertype}")


def verbalize_derivation(name: str, derivation: Derivation | None) -> list[str]:
    """The sentence that quotes a derivation rule; none if there is no rule."""
    if derivation is None:
        return []
    rule = " ".join(derivation.text.split())
    return [f"{name} is derived by the rule “{rule}”." if rule else f"{name} is derived."]


def verbalize_identifier(schema: Schema, type_id: str) -> str:
    """The sentence that says how a type is identified, or that it is not yet."""
    name, how = schema.name_of(type_id), identifier_phrase(schema, type_id)
    return sentence(f"each {name} is identified {how}") if how else f"{name} has no identifier yet."


def identifier_phrase(schema: Schema, type_id: str) -> str:
    """How a type is identified, such as "by its Order and its Product"; empty if it is not."""
    scheme = ref_sch(schema, type_id)
    if scheme is None:
        return ""
    if scheme.kind == "supertype":
        return f"as {with_article(schema.name_of(scheme.parts[0].type))}"
    parts = key_parts(schema, type_id)
    types = [part.type for part in scheme.parts]
    owner = "their" if is_personal(schema, type_id) else "its"
    return "by " + listing(_part(schema, p, owner, types.count(p.type) > 1) for p in parts)


def _part(schema: Schema, part: Part, owner: str, ambiguous: bool) -> str:
    if part.far is None:
        return f"whether “{fact_phrase(schema, part.type)}” holds"
    if ambiguous:
        return f"the {role_phrase(schema, part.far)}"
    return f"{owner} {schema.name_of(part.type)}"


def _values(subject: ObjectType) -> list[str]:
    lines = []
    if subject.data_type.kind != "unspecified":
        lines.append(f"The data type of {subject.name} is {data_type_phrase(subject.data_type)}.")
    if subject.domain_size is not None:
        values = "value" if subject.domain_size == 1 else "values"
        lines.append(f"{subject.name} has at most {subject.domain_size} {values}.")
    return lines


def data_type_phrase(data_type: DataType) -> str:
    """A data type in words.

    >>> data_type_phrase(DataType(kind="decimal", length=8, scale=2))
    'decimal number (up to 8 digits, 2 after the point)'
    """
    details = []
    if data_type.length and data_type.kind in ("text", "decimal", "money"):
        unit = "character" if data_type.kind == "text" else "digit"
        amount = f"{data_type.length} {unit}{'s' * (data_type.length > 1)}"
        details.append(amount if data_type.fixed_length else f"up to {amount}")
    elif data_type.fixed_length:
        details.append("fixed length")
    if data_type.scale is not None and data_type.kind in ("decimal", "money"):
        details.append(f"{data_type.scale} after the point")
    if data_type.bits:
        details.append(f"{data_type.bits} bits")
    if data_type.unsigned:
        details.append("not negative")
    if data_type.yes_no and data_type.kind == "boolean":
        details.append("written Y or N")
    return DATA_NAMES[data_type.kind] + (f" ({', '.join(details)})" if details else "")
