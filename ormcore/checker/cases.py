"""Which significant cases a population shows."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from ormcore.checker.conditions import meeting, sharing_a_key
from ormcore.checker.evidence import Fact, evidence, facts_behind, players, projection
from ormcore.schema.cases import Case, all_cases, side_of
from ormcore.schema.constraints import RoleSequence
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row

Witness = tuple[tuple[Fact, ...], Row]
"""The facts that show a case, and the instances that they share or that play no role."""


def shows(schema: Schema, population: Population, case: Case) -> bool:
    """Whether a population shows a case."""
    return next(witnesses(schema, population, case), None) is not None


def missing_cases(
    schema: Schema, population: Population, cases: Iterable[Case] | None = None
) -> list[Case]:
    """Those of the cases, by default all the significant ones, that a population lacks."""
    wanted = all_cases(schema) if cases is None else cases
    return [case for case in wanted if not shows(schema, population, case)]


def witnesses(schema: Schema, population: Population, case: Case) -> Iterator[Witness]:
    """Each place at which a population shows a case."""
    if side := side_of(schema, case):
        met = meeting(schema, population, *side)
        if case.kind != "shares":
            yield from ((facts, (key,)) for key, facts in met.items())
        for group in sharing_a_key(schema, population, side[0]) if case.kind == "shares" else ():
            if not met.keys().isdisjoint(group):
                yield facts_behind(group.values()), tuple(group)
    elif case.kind == "repeat":
        yield from _repeats(case, *_table(schema, population, case.fact))
    elif case.kind == "absent":
        playing = set(players(schema, population, case.roles[0]))
        instances = population.instances.get(schema.player[case.roles[0]], ())
        yield from (((), (key,)) for key in instances if key not in playing)
    else:
        for row, occurrences in projection(schema, population, case.roles).items():
            if len(facts := facts_behind(occurrences)) == case.count:
                yield facts, row


def _table(
    schema: Schema, population: Population, fact_id: str
) -> tuple[Sequence[str], list[Witness]]:
    """The roles and the rows of a fact type or of a derived one."""
    if fact_id in schema.facts:
        rows = dict.fromkeys(population.facts.get(fact_id, ()))
        return schema.facts[fact_id].role_ids, [(((fact_id, row),), row) for row in rows]
    derived = derived_fact_type(schema, schema.constraint[fact_id])
    if derived is None:
        return (), []
    joined = evidence(schema, population, RoleSequence(roles=derived.roles, path=derived.join))
    return derived.roles, [(facts, row) for row, behind in joined.items() for facts in behind]


def _repeats(case: Case, roles: Sequence[str], rows: list[Witness]) -> Iterator[Witness]:
    shared = [at for at, role in enumerate(roles) if role in case.roles]
    others = [at for at, role in enumerate(roles) if role not in case.roles]
    alike: dict[Row, list[Witness]] = {}
    for facts, row in rows:
        alike.setdefault(tuple([row[at] for at in shared]), []).append((facts, row))
    for common, group in alike.items():
        for (facts, row), (other_facts, other) in combinations(group, 2):
            if all(row[at] != other[at] for at in others):
                yield facts_behind([facts, other_facts]), common
