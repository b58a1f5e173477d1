"""Counts of real rows, in words. No value of a row is ever among them."""

from collections.abc import Sequence

from ormcore.document import RowCounts
from ormcore.language.english import listing
from ormcore.relational.mapping import Mapping, TableModel
from ormcore.relational.table_rules import KEY_KINDS, Rule
from ormcore.review.wording import phrases

_REQUIRING = ("not null", "required when")


def about_rule(mapping: Mapping, rule: Rule, counts: RowCounts, empty: int) -> str:
    """How many rows are against a rule, and how many are `empty` where it looks."""
    model = mapping.tables[rule.table]
    name, such = _noun(mapping, model), "such " * bool(rule.where)
    one = such + (name or f"row of {model.table.name.text}")
    many = such + (phrases.many(name) if name else f"rows of {model.table.name.text}")
    if counts.against:
        verb = "have" if counts.against > 1 else "has"
        told = f"{share_of(counts, one, many)} {verb} {_fault(mapping, rule)}."
    elif counts.rows == 1 and rule.kind in _REQUIRING:
        told = f"The one {one} has a value for {_names(model, rule)[0]}."
    else:
        before, after = kept(mapping, rule)
        told = f"{before} {counts.rows:,} {many if counts.rows > 1 else one} {after}."
    if empty <= 0 or rule.kind == "together":
        return told
    either = "it" if len(rule.columns) == 1 else "one of these"
    return f"{told} {empty:,} leave{'s' * (empty == 1)} {either} empty."


def kept(mapping: Mapping, rule: Rule) -> tuple[str, str]:
    """The words before and after "900 loans" that say that all of them keep a rule."""
    name = _names(mapping.tables[rule.table], rule)[0]
    if rule.kind in _REQUIRING:
        return "All", f"have a value for {name}"
    if rule.kind == "foreign key":
        target = mapping.tables[rule.target]
        noun = _noun(mapping, target) or f"row of {target.table.name.text}"
        return f"Every {name} in", f"names an existing {noun}"
    return "None of", f"has {_fault(mapping, rule)}"


def _fault(mapping: Mapping, rule: Rule) -> str:
    """What a row has that breaks a rule."""
    model = mapping.tables[rule.table]
    names = _names(model, rule)
    if rule.kind == "foreign key":
        return f"no such {_noun(mapping, mapping.tables[rule.target]) or names[0]}"
    if rule.kind in KEY_KINDS:
        case = " if capital letters are ignored" * (rule.kind == "caseless key")
        return f"the same {listing(names)} as another{case}"
    return {
        "empty when": f"a value for {names[0]}",
        "together": f"only one of {listing(names)}",
        "bounds": f"such a value for {names[0]}",
        "values": f"another {names[0]}",
        "order": f"{names[0]} {'after' if _is_time(model, rule) else 'above'} {names[-1]}",
    }.get(rule.kind, f"no {names[0]}")


def _names(model: TableModel, rule: Rule) -> list[str]:
    return [model.table.columns[column].name.text for column in rule.columns]


def about_situation(counts: RowCounts, tables: Sequence[str]) -> str:
    """How many rows show what a question asks about."""
    share = share_of(counts, f"row of {listing(tables)}", f"rows of {listing(tables)}")
    return f"{share} {'are' if counts.against > 1 else 'is'} like this."


def reason_for(model: TableModel, rule: Rule) -> str:
    """Why a rule is asked about, where nothing but the rows suggests it."""
    kind = {
        "not null": "a required column",
        "foreign key": "a reference",
        "unique": "a key",
        "caseless key": "a key that ignores capital letters",
        "values": "a fixed list of values",
        "order": "an order",
    }.get(rule.kind, "a rule with a condition")
    return f"The rows of {model.table.name.text} suggest {kind}, but the model has none."


def _noun(mapping: Mapping, model: TableModel) -> str:
    return phrases.noun(mapping.schema, model.id) if model.id in mapping.schema.types else ""


def _is_time(model: TableModel, rule: Rule) -> bool:
    stated = model.table.columns[rule.columns[0]].type.name
    return not any(word in stated for word in ("int", "num", "dec", "real", "float", "double"))


def share_of(counts: RowCounts, one: str, many: str) -> str:
    """The rows against among all, given the nouns for them: "3 of 90,112 loans"."""
    among = f"{counts.rows:,} {many if counts.rows > 1 else one}"
    if counts.against > counts.rows:  # along a join, one row may count many times
        return f"{counts.against:,} cases in {among}"
    if not counts.against:
        return f"None of {among}"
    return f"{'' if counts.exact else 'At least '}{counts.against:,} of {among}"
