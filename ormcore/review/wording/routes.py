"""Joins in words: where one leads from an instance, and why it lacks a row."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ormcore.captions.names import is_person
from ormcore.examples.genpop.builder import Binding, PopulationBuilder, variables_of
from ormcore.language.clauses import is_personal
from ormcore.language.english import listing, with_article
from ormcore.language.facts import ClauseWriter
from ormcore.language.grammar import NOT_TRUE
from ormcore.language.readings import fill, predicate_from, reading_from, spoken_roles
from ormcore.schema.constraints import JoinPath, PathStep, RoleSequence
from ormcore.schema.joins import join_of
from ormcore.schema.population import Row, player_of


class Trail(NamedTuple):
    """Where the facts that an instance determines lead: the steps, and the instances on them."""

    steps: tuple[PathStep, ...]
    binding: Binding


def route(writer: ClauseWriter, steps: Sequence[PathStep], binding: Binding, start: int) -> str:
    """Steps told from a variable on: "Seat S1 is in Row A, which is in Cinema C2"."""
    view, waiting, text, ending = writer.view, list(steps), "", ""
    met, last, pronoun = [start], start, ""
    while waiting:
        step = max(waiting, key=lambda s: [v in (*s.variables, s.object) for v in met[::-1]])
        waiting.remove(step)
        columns = variables_of(view, step)
        near = max(columns, key=lambda c: met.index(columns[c]) if columns[c] in met else -1)
        onward = {v for later in waiting for v in (*later.variables, later.object)}
        new = [column for column, v in columns.items() if v not in met]
        far = max(new, key=lambda c: (columns[c] in onward, -columns[c]), default=near)
        clause, subject = _step(writer, step, binding, near, far)
        if (
            subject
            and columns[near] == last
            and ending
            and text.removesuffix(")").endswith(ending.removesuffix(")"))
        ):
            text += f", {pronoun}{clause.removeprefix(subject)}"
        else:
            text += f"{', and ' if text else ''}{clause}"
        last = columns[far]
        met += [*(columns[column] for column in new if column != far), last]
        kind = far if far in view.types else player_of(view, far)
        # A name that may be a person's or a firm's is said again.
        named = writer.captions[binding[last]].kind == "name" or is_personal(view, kind)
        pronoun = "who" if is_person(view, kind) else "which"
        ending = "" if named and pronoun == "which" else writer.name(binding[last])
    return text


def _step(
    writer: ClauseWriter, step: PathStep, binding: Binding, near: str, far: str
) -> tuple[str, str]:
    """One step as a clause, and its subject if that is the instance in the column `near`."""
    view = writer.view
    keys = {column: binding[variable] for column, variable in variables_of(view, step).items()}
    if step.predicate in view.types:
        writer.tell(step.predicate)
        subject = writer.term(keys[near], view.lineage(near)[-1])
        return f"{subject} is {with_article(view.name_of(near))}", subject
    fact = view.facts[step.predicate]
    told = (fact.id, tuple(keys[role] for role in fact.role_ids))
    if step.object is None:
        leads = predicate_from(fact, near) is not None
        subject = writer.term(keys[near], view.player[near], fact.id) if leads else ""
        return writer.clause(told, near), subject
    nesting = writer.term(keys[fact.id], view.objectifier[fact.id].id, full=True)
    part = far if near == fact.id else near
    if (
        part == fact.id
        or len(fact.roles) <= 2
        or len({r.player for r in fact.roles}) < len(keys) - 1
    ):
        return f"{nesting} is where {writer.clause(told)}", nesting * (near == fact.id)
    writer.tell_fact(told)
    clause = f"{nesting} is for {writer.term(keys[part], view.player[part], full=True)}"
    return clause, nesting * (near == fact.id)


def lack(writer: ClauseWriter, sequence: RoleSequence, row: Row) -> str:
    """That a role sequence does not have a row, through the facts that stand in its way."""
    view = writer.view
    if len(row) == 1 and sequence.path is None:
        return writer.absence(sequence.roles[0], row[0])
    join, builder = join_of(view, sequence), PopulationBuilder(view, writer.captions.population)
    known = dict(zip(join.outputs, row, strict=True))
    if len(join.steps) == 1:
        return _denied(writer, join.steps, known)
    trails = [dict(_trails(builder, join, variable, key)) for variable, key in known.items()]
    clashes = [
        (one[v], other[v])
        for at, one in enumerate(trails)
        for other in trails[at + 1 :]
        for v in one
        if v in other and one[v].binding[v] != other[v].binding[v]
    ]
    if clashes:
        pair = min(clashes, key=lambda trails: sum(len(trail.steps) for trail in trails))
        return ", while ".join(_told(writer, trail) for trail in pair if trail.steps)
    longest = [max(found.values(), key=lambda trail: len(trail.steps)) for found in trails]
    rest = [step for step in join.steps if all(step not in trail.steps for trail in longest)]
    if len(rest) != 1:
        return _denied(writer, join.steps, known)
    known = {variable: key for trail in longest for variable, key in trail.binding.items()}
    said = [_told(writer, trail) for trail in longest if not _was_told(writer, trail)]
    return ", and ".join([*said, _denied(writer, rest, known)])


def _was_told(writer: ClauseWriter, trail: Trail) -> bool:
    rows = ((s.predicate, tuple(trail.binding[v] for v in s.variables)) for s in trail.steps)
    return all(fact in writer.facts for fact in rows)


def _told(writer: ClauseWriter, trail: Trail) -> str:
    return route(writer, trail.steps, trail.binding, next(iter(trail.binding)))


def _trails(
    builder: PopulationBuilder, join: JoinPath, start: int, key: str
) -> Iterator[tuple[int, Trail]]:
    """Each variable of a join that one instance determines through keys, with the way there."""
    view, reached = builder.view, [(start, Trail((), {start: key}))]
    for variable, trail in reached:
        yield variable, trail
        for step in (s for s in join.steps if s not in trail.steps and s.predicate in view.facts):
            own = [column for column, v in variables_of(view, step).items() if v == variable]
            if own and (own == [step.predicate] or set(own) in view.keys(step.predicate)):
                for found in builder.bindings([step], {variable: trail.binding[variable]}):
                    longer = Trail((*trail.steps, step), trail.binding | found)
                    reached += [(v, longer) for v in found if v not in dict(reached)]


def _denied(writer: ClauseWriter, steps: Sequence[PathStep], known: Binding) -> str:
    view, met = writer.view, set[int]()
    if len(steps) == 1 and steps[0].object is None and steps[0].predicate in view.facts:
        columns = variables_of(view, steps[0]).items()
        keys = {role: known[variable] for role, variable in columns if variable in known}
        return writer.denial(view.facts[steps[0].predicate], keys)

    def term(variable: int, type_id: str) -> str:
        if variable in known:
            return writer.term(known[variable], type_id)
        quantifier = "that" if variable in met else "some"
        met.add(variable)
        return f"{quantifier} {view.name_of(type_id)}"

    clauses = []
    for step in steps:
        writer.tell(step.predicate)
        if (fact := view.facts.get(step.predicate)) is None:
            kind = with_article(view.name_of(step.predicate))
            clauses.append(f"{term(step.variables[0], step.predicate)} is {kind}")
            continue
        nesting = view.objectifier.get(fact.id) if step.object is not None else None
        lead = f"{term(step.object or 0, nesting.id)} is where " if nesting else ""
        variables, reading = variables_of(view, step), reading_from(fact)
        terms = {role: term(variables[role], view.player[role]) for role in spoken_roles(reading)}
        clauses.append(lead + fill(reading, terms))
    return NOT_TRUE + _with_relative(clauses)


def _with_relative(clauses: list[str]) -> str:
    """Two clauses about one unknown as one: "Ann speaks some Language that is spoken in Peru"."""
    first, *rest = clauses
    unknown = f"that {first.rpartition(' some ')[2]}"
    if len(rest) == 1 and rest[0].startswith(f"{unknown} "):
        return f"{first} that{rest[0].removeprefix(unknown)}"
    if len(rest) == 1 and rest[0].endswith(f" {unknown}"):
        return f"{first} that {rest[0].removesuffix(f' {unknown}')}"
    return listing(clauses)
