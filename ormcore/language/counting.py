"""Uniqueness and frequency: how many things may go with one combination."""

from ormcore.language.clauses import Atom, SentenceVariables, Variable, narrowest
from ormcore.language.english import how_many, listing, several
from ormcore.language.readings import fact_phrase, fill, player_names, predicate_from, template
from ormcore.schema.constraints import Frequency, JoinPath, SequenceConstraint, Uniqueness
from ormcore.schema.derived import derived_fact_type, variable_types
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.words import plural


def join_variables(
    scope: SentenceVariables, join: JoinPath
) -> tuple[list[Variable], list[Variable], list[Atom]]:
    """The outputs of a join, its other variables, and its atoms."""
    types = variable_types(scope.schema, join)
    made = {n: scope.new(narrowest(scope.schema, types[n])) for n in dict.fromkeys(join.outputs)}
    outputs, first_other = [made[number] for number in join.outputs], len(scope.variables)
    atoms = scope.bind(join, outputs)
    return outputs, scope.variables[first_other:], atoms


def uniqueness(schema: Schema, constraint: Uniqueness, amount: str = "at most one") -> str:
    """The clause for a uniqueness constraint: "each Order is placed by at most one Customer"."""
    scope = SentenceVariables(schema)
    derived = derived_fact_type(schema, constraint)
    join = derived.join if derived else join_of(schema, constraint.sequences[0])
    key, others, atoms = join_variables(scope, join)
    if not others and constraint.path is None and schema.is_internal(constraint.roles):
        fact = schema.fact_of[constraint.roles[0]].id
        return f"no fact “{fact_phrase(schema, fact, numbered=True)}” is recorded twice"
    if not others or not key:
        return _occurrences(schema, constraint, "at most once")
    determined = [v for atom in atoms if atom.object in others for v in atom.variables]
    others = [other for other in others if other not in determined] or others
    if len(others) == 1:
        others[0].quantifier = amount
        if len(key) == len(atoms) == 1 and scope.leads(key[0], atoms):
            return f"each {scope.subject(key[0])} {scope.verb_phrases(key[0], atoms)}"
        if len(atoms) == 1 and not atoms[0].object:
            return f"for each {scope.nouns(key)}, {scope.say(atoms)}"
        if scope.leads(others[0], atoms):
            given, counted = scope.nouns(key), scope.subject(others[0])
            return f"for each {given}, {amount} {counted} {scope.verb_phrases(others[0], atoms)}"
    for other in others:
        other.recurs = True
    given, counted = scope.nouns(key), scope.nouns(others)
    which = scope.pronoun(others[0], "which", "whom")
    if len(others) > 1:
        counted, which = f"combination of {counted}", "which"
    return f"for each {given}, there is {amount} {counted} for {which} {scope.say(atoms)}"


def frequency(schema: Schema, constraint: Frequency) -> str:
    """The clause for a frequency. It binds only what occurs, so a minimum gets a condition."""
    low = constraint.low if constraint.low > 1 or constraint.high is None else 0
    amount, one = how_many(low, constraint.high), (constraint.high or low) == 1
    scope = SentenceVariables(schema)
    key, others, atoms = join_variables(scope, join_of(schema, constraint.sequences[0]))
    if not others:
        times = amount.replace("one", "once") if one else f"{amount} times"
        return _occurrences(schema, constraint, times)
    role = constraint.roles[0]
    simple = constraint.path is None and len(constraint.roles) == 1
    if simple and (limit := counted_predicate(schema, role, amount, one)):
        subject = f"each {scope.subject(key[0])}"
        if low:
            subject += f" {scope.pronoun(key[0])} {scope.verb_phrases(key[0], atoms)}"
        return f"{subject} {limit}"
    given, condition = scope.nouns(key), scope.say(atoms)
    counted = scope.nouns(others)
    if len(others) > 1:
        counted = f"{'combination' if one else 'combinations'} of {counted}"
    elif not one:
        counted = several(counted)
    there = f"there {'is' if one else 'are'} {amount} such {counted}"
    return f"for each {given}, if {condition} then {there}"


def counted_predicate(schema: Schema, role: str, amount: str, one: bool) -> str | None:
    """For a role of a binary, "places at most 3 Orders", where a reading allows that."""
    fact = schema.fact_of[role]
    reading = predicate_from(fact, role)
    if reading is None or len(fact.roles) != 2 or not fact.complete:
        return None
    last = template(reading.text).slots[-1]
    other = reading.roles[last.place]
    name = player_names(schema, fact)[other]
    if (last.after + last.then).strip():
        return None
    noun = name if one else plural(name)
    quantifier = amount if noun else f"{amount} instances of"
    return fill(reading, {role: "", other: noun or name}, {other: quantifier})


def _occurrences(schema: Schema, constraint: SequenceConstraint, times: str) -> str:
    if constraint.path is None and schema.is_internal(constraint.roles):
        return f"in each population of {population_count(schema, constraint.roles, 'each', times)}"
    scope = SentenceVariables(schema)
    outputs, _, atoms = join_variables(scope, join_of(schema, constraint.sequences[0]))
    given = scope.nouns(outputs or scope.variables)
    return f"for each {given}, it holds {times} that {scope.say(atoms)}"


def population_count(schema: Schema, roles: tuple[str, ...], quantifier: str, times: str) -> str:
    """A fact type in quotes, and how often the players of some of its roles occur in it."""
    fact = schema.fact_of[roles[0]]
    names = player_names(schema, fact, numbered=True)
    things = ("combination of " if len(roles) > 1 else "") + listing(names[r] for r in roles)
    return f"“{fact_phrase(schema, fact.id, numbered=True)}”, {quantifier} {things} occurs {times}"
