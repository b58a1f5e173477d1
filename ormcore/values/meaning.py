"""The style of a type's values, such as dates, amounts or codes, by its data type and name."""

import re
from typing import Literal

from ormcore.schema.elements import DataType
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.domains.data_types import data_type_of, max_length, span_of
from ormcore.values.domains.spans import Span
from ormcore.values.invented.clues import UUID_WORDS, Clues, clues_for
from ormcore.values.invented.context import is_occasion
from ormcore.values.invented.themes import Theme, themes
from ormcore.values.own import naming_role

Style = Literal["moment", "amount", "number", "serial", "code", "name", "words", "neutral"]
"""A "number", such as a year, and a "code", such as AU, say something; a "serial" does not."""

LABEL_FORMS = ("id", "number", "code")
_LISTS = {
    "": ("values", "names"),
    "name": ("names", "values"),
    "title": ("titles", "names"),
    "text": ("values",),
    "code": ("codes", "values"),
}


def style_of(clues: Clues, data_type: DataType) -> Style:
    """The style of the values to invent."""
    if is_uuid(clues, data_type):
        return "serial"
    if data_type.kind in ("boolean", "binary"):
        return "words"
    if span := span_of(data_type) or spelled_span(clues, data_type):
        return number_style(clues, span, data_type) if span.line == "number" else "moment"
    theme, form = clues.theme, listed_form(clues)
    if theme and form:
        if form == "codes" or (form == "values" and _is_coded(theme)):
            return "code"
        return "name" if form in ("names", "titles") else "words"
    if clues.form == "code" and theme and "names" in theme and "proper" not in theme:
        return "code"  # its names, abbreviated
    return "serial" if clues.form in LABEL_FORMS else "neutral"


def is_uuid(clues: Clues, data_type: DataType) -> bool:
    """Whether the data type or the name asks for a UUID."""
    named = clues.nouns[-1:] in UUID_WORDS
    return data_type.kind == "uuid" or (named and span_of(data_type) is None)


def number_style(clues: Clues, span: Span, data_type: DataType) -> Style:
    """Whether the numbers of a span measure something, mean something, or only label it."""
    theme = clues.theme
    if data_type.kind == "counter" or clues.form == "id" or clues.sort:
        return "serial"
    labelling = clues.form in LABEL_FORMS
    # Rating(.nr) is a rating, but Payment(.nr) is no payment.
    measuring = not labelling or (clues.form == "number" and not (theme and "numbered" in theme))
    if (theme and "amounts" in theme and measuring) or (data_type.kind == "money" and measuring):
        return "amount"
    if not labelling and not clues.identifies and re.search(r"[^su]s$", "".join(clues.nouns)):
        return "amount"  # Seats counts them
    if theme and "numbers" in theme:
        return "serial" if theme.lists["numbers"].endswith("...") else "number"
    whole = span.step == 1 or span_of(data_type) is None
    names = whole and not clues.has_unit and (clues.identifies or theme)
    return "serial" if labelling or names else "amount"


def spelled_span(clues: Clues, data_type: DataType) -> Span | None:
    """The numbers, dates or times that a text spells, where its name asks for those."""
    theme, length = clues.theme, max_length(data_type)
    if clues.sort or clues.form in ("name", "title"):
        return None
    labels = clues.form == "id" or (clues.form in LABEL_FORMS and is_occasion(theme))
    if theme and "holds" in theme and not labels:  # the number of a return is no date
        return span_of(DataType.model_validate({"kind": theme.lists["holds"]}))
    untyped = data_type.kind == "unspecified"
    numeric = untyped and (clues.has_unit or bool(not clues.form and theme and "numeric" in theme))
    if listed_form(clues) and not numeric:
        return None
    numbered = theme and ("numbers" in theme or "amounts" in theme)
    natural = numbered and not (clues.form == "code" and theme and "names" in theme)
    if numeric or natural or (clues.form in ("id", "number") and (untyped or clues.within)):
        return Span("number", high=10**length - 1 if length and length < 20 else None, step=None)
    return None


def listed_form(clues: Clues) -> str | None:
    """The list of the theme that has texts of the form wanted."""
    theme = clues.theme
    if theme is None:
        return None
    if clues.form in ("id", "number") and not clues.sort:
        # The number of a phone is a phone's value, but that of a question is no question.
        usable = _is_coded(theme) and not (clues.form == "id" and "numbered" in theme)
        return "values" if usable else None
    lists = ("kinds",) if clues.sort else _LISTS[clues.form]
    return next((name for name in lists if name in theme), None)


def amounts_theme(clues: Clues, data_type: DataType) -> Theme:
    """The theme whose amounts to use."""
    theme = clues.theme if clues.theme and "amounts" in clues.theme else None
    if data_type.kind == "money" and (theme is None or theme.name == "percentage"):
        return themes()["price"]  # an hourly rate, a share
    return theme or themes()["neutral"]


def _is_coded(theme: Theme) -> bool:
    return bool(re.fullmatch(r"[A-Z\d -]*\d[A-Z\d -]*", next(theme.values("values"), "")))


def is_measure(schema: Schema, type_id: str) -> bool:
    """Whether the instances of a value type or an entity type are dates, times or amounts."""
    return style_of_type(schema, type_id) in ("moment", "amount")


@cached_per_structure
def style_of_type(schema: Schema, type_id: str) -> Style | None:
    """The style of the values that identify a type's instances; None if no single value does."""
    value_type = value_type_of(schema, type_id) if type_id in schema.types else None
    if value_type is None:
        return None
    clues = clues_for(schema, value_type, naming_role(schema, type_id))
    return style_of(clues, data_type_of(schema, value_type))
