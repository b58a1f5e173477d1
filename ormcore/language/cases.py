"""The significant cases in general terms."""

from ormcore.language.clauses import SentenceVariables, Variable, narrowest
from ormcore.language.conditions import side_clause
from ormcore.language.counting import counted_predicate, join_variables, population_count
from ormcore.language.english import how_many
from ormcore.language.grammar import NOT_TRUE, denial
from ormcore.language.readings import player_names, predicate_from
from ormcore.schema.cases import Case, side_of
from ormcore.schema.constraints import JoinPath, RoleSequence
from ormcore.schema.derived import DerivedFactType, derived_fact_type, variable_types
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema


def case_clause(schema: Schema, case: Case) -> str:
    """The clause for a case: "some Customer places more than one Order"."""
    if side := side_of(schema, case):
        return side_clause(schema, *side, shared=case.kind == "shares")
    if case.kind == "absent":
        return _absent(schema, case.roles[0])
    if case.kind != "repeat":
        return _counted(schema, case)
    if case.fact in schema.facts:
        roles = schema.facts[case.fact].role_ids
        if len(roles) - len(case.roles) == 1:
            return _more_than_one(schema, case)
        return _twice(schema, join_of(schema, RoleSequence(roles=roles)), roles, case.roles)
    derived = derived_fact_type(schema, schema.constraint[case.fact])
    assert derived is not None
    shorter = _sharing(schema, derived, case.roles)
    return shorter or _twice(schema, derived.join, derived.roles, case.roles)


def _absent(schema: Schema, role: str) -> str:
    fact = schema.fact_of[role]
    name = player_names(schema, fact)[role]
    short = denial(schema, fact, {role: name}, "some")
    if predicate_from(fact, role) and not short.startswith(NOT_TRUE):
        return short
    pointer = "this" if short.startswith(NOT_TRUE) else "that"
    return f"for some {name}, {denial(schema, fact, {role: name}, pointer)}"


def _more_than_one(schema: Schema, case: Case) -> str:
    scope = SentenceVariables(schema)
    fact = schema.facts[case.fact]
    things = {role.id: scope.new(role.player, role.id in case.roles) for role in fact.roles}
    for role, thing in things.items():
        thing.quantifier = "some" if role in case.roles else "more than one"
    atoms = scope.bind_roles(fact.role_ids, list(things.values()))
    same = [things[role] for role in case.roles]
    if len(same) == 1 and scope.leads(same[0], atoms):
        return f"some {scope.subject(same[0])} {scope.verb_phrases(same[0], atoms)}"
    for thing in same:
        thing.quantifier, thing.recurs = "the same", False
    return scope.say(atoms)


def _sharing(schema: Schema, derived: DerivedFactType, same: tuple[str, ...]) -> str:
    """The short form for a derived fact type: more than one Room is in the same Building."""
    scope = SentenceVariables(schema)
    outputs, others, atoms = join_variables(scope, derived.join)
    shared = [thing for role, thing in zip(derived.roles, outputs, strict=True) if role in same]
    differing = [role for role in derived.roles if role not in same]
    if len(others) != 1 or len(differing) != 1 or not _is_functional(schema, differing[0]):
        return ""
    hub, odd = others[0], outputs[derived.roles.index(differing[0])]
    if not scope.leads(hub, atoms):
        return ""
    for thing in outputs:
        thing.quantifier, thing.recurs = "the same" if thing in shared else "a different", False
    subject = scope.subject(hub)
    alike = scope.verb_phrases(hub, [atom for atom in atoms if odd not in atom.variables])
    unlike = scope.verb_phrases(hub, [atom for atom in atoms if odd in atom.variables])
    return f"more than one {subject} {alike}, while each {unlike}"


def _twice(schema: Schema, join: JoinPath, roles: tuple[str, ...], same: tuple[str, ...]) -> str:
    """One row, and a second that agrees with it on exactly some roles."""
    scope = SentenceVariables(schema)
    first, _, atoms = join_variables(scope, join)
    types = variable_types(schema, join)
    second: list[Variable] = []
    for role, number, thing in zip(roles, join.outputs, first, strict=True):
        thing.recurs = role in same
        other = narrowest(schema, types[number])
        second.append(thing if role in same else scope.new(other, False, "another"))
    made = len(scope.variables)
    more = scope.bind(join, second)
    differing = [role for role in roles if role not in same]
    if len(scope.variables) == made + 1 and any(_is_functional(schema, r) for r in differing):
        scope.variables[-1].quantifier = "another"
    return f"{scope.say(atoms)}, while {scope.say(more)}"


def _is_functional(schema: Schema, role: str) -> bool:
    """Whether two facts that differ in this role must differ in another too."""
    return any(role not in key for key in schema.keys(schema.fact_of[role].id))


def _counted(schema: Schema, case: Case) -> str:
    amount, one = how_many(case.count, case.count), case.count == 1
    role = case.roles[0]
    if len(case.roles) == 1 and (predicate := counted_predicate(schema, role, amount, one)):
        return f"some {schema.name_of(schema.player[role])} {predicate}"
    times = "exactly once" if one else f"{amount} times"
    return f"in {population_count(schema, case.roles, 'some', times)}"
