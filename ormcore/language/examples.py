"""The cases that examples show, and the rules behind them, as sentences."""

from collections.abc import Iterable

from ormcore.language.cases import case_clause
from ormcore.language.constraints import modal, verbalize_constraint
from ormcore.language.counting import uniqueness
from ormcore.language.english import sentence
from ormcore.language.readings import bound_roles
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Mandatory, Uniqueness
from ormcore.schema.constraints.implication import without_duplicates
from ormcore.schema.model import Schema


def needs_its_type(schema: Schema, role: str) -> bool:
    """Whether a name alone would not do for something that does not play a role.

    "Ann flies no Plane" is another claim than "Pilot Ann flies no Plane".
    """
    readings = schema.fact_of[role].readings if role in schema.fact_of else ()
    of_subtype = bool(schema.supertypes(schema.player[role]))
    return of_subtype or any(role in bound_roles(reading) for reading in readings)


def verbalize_case(schema: Schema, case: Case) -> str:
    """A case in general terms: "Some Customer places more than one Order."."""
    return sentence(case_clause(schema, case))


def fact_rules(schema: Schema, fact_id: str) -> list[str]:
    """The uniqueness and simple mandatory constraints of a fact type, but for a spanning key."""
    fact = schema.facts[fact_id]
    stated = (total for role in fact.role_ids for total in schema.mandatory_on(role))
    totals = without_duplicates(schema, stated)
    rules: list[str] = []
    for key in without_duplicates(schema, schema.uniqueness_of(fact_id)):
        if partner := next((total for total in totals if _make_one(schema, key, total)), None):
            totals.remove(partner)
            rules.append(modal(uniqueness(schema, key, "exactly one"), key.deontic))
        elif not is_spanning(schema, key):
            rules.append(verbalize_constraint(schema, key))
    return rules + [verbalize_constraint(schema, total) for total in totals]


def is_spanning(schema: Schema, key: Uniqueness) -> bool:
    """Whether an internal key spans its fact type, and so only says that no fact is there twice."""
    return key.path is None and set(key.roles) == set(schema.fact_of[key.roles[0]].role_ids)


def possibilities(schema: Schema, fact_id: str, possible: Iterable[Case]) -> list[str]:
    """What may repeat in a fact type. Its keys alone do not tell, so the caller gives the cases."""
    return [
        sentence(f"it is possible that {case_clause(schema, case)}")
        for case in possible
        if case.fact == fact_id and case.kind == "repeat" and case.roles
    ]


def _make_one(schema: Schema, key: Uniqueness, total: Mandatory) -> bool:
    """Whether "at most one" and "some" can be said together as "exactly one"."""
    alike = key.roles == total.roles and key.deontic == total.deontic and not total.implied
    return alike and key.path is None and len(schema.fact_of[key.roles[0]].roles) > 1
