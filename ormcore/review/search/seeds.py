"""The direct changes that plant a question's situation in a population."""

from collections.abc import Callable, Iterator
from itertools import islice, product

from ormcore.checker.constraints import judged_data_type
from ormcore.checker.evidence import players
from ormcore.review.questions import Question
from ormcore.review.search.draft import Draft
from ormcore.review.search.patterns import Atom, Style, atoms_of, realise
from ormcore.review.shapes import SHAPES
from ormcore.schema.constraints import JoinPath, Mandatory, RoleSequence
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.identification import simple_chain
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Row
from ormcore.values.domains.domain import compare

MOST_ROWS = 120  # an example with more is told in words alone
_TURNS = 3
_VALUES_COMPARED = 12


def seeds(question: Question, start: Callable[[], Draft]) -> Iterator[Draft]:
    """Drafts that may show the situation, those that change least first."""
    given = start()
    atoms = _pattern(given, question)
    if atoms is None:
        return
    reuses = sorted({len(atoms), (len(atoms) + 1) // 2, 0}, reverse=True)
    if question.topic.kind == "value":
        yield from _renamed(question, start)
    if question.topic.kind == "absent" and start().create(atoms[0].predicate) is None:
        yield from _stripped(question, start, given.instances[atoms[0].predicate])
    turns = _TURNS
    if not any(given.instances.values()):  # there is nothing to choose from, except values
        reuses, turns = [0], _TURNS if question.topic.kind == "comparison" else 1
    for fresh, reused, turn in product((False, True), reuses, range(turns)):
        draft = start()
        known = _pinned(draft, question, turn)
        if known is not None and realise(draft, atoms, known, Style(reused, turn, fresh)):
            yield draft


def _renamed(question: Question, start: Callable[[], Draft]) -> Iterator[Draft]:
    """An instance that the grid shows already takes the value, since a new one may be in no row."""
    draft, (subject,) = start(), question.topic.subjects
    view, population = draft.view, draft.population()
    key = next(iter(players(view, population, subject)), None)
    for part in simple_chain(view, view.player.get(subject, subject)):
        key = key and population.follow(view, key, part)
    if key:
        draft.values[key] = question.topic.detail
        yield draft


def _stripped(question: Question, start: Callable[[], Draft], keys: Row) -> Iterator[Draft]:
    """Where a domain has no value left, an instance that is there gives up its roles."""
    for key in keys[-_TURNS:]:
        draft = start()
        for role in question.topic.subjects:
            draft.withdraw(role, key)
        yield draft


def _pattern(draft: Draft, question: Question) -> list[Atom] | None:
    view, topic = draft.view, question.topic
    joins = [join_of(view, each) for each in question.sequences or _sequences(view, question)]
    outputs = range(len(joins[0].outputs)) if joins else range(0)
    match topic.kind:
        case "repeat" | "several":
            return _two_rows(view, question)
        case "absent":
            player = view.mandatory_player(Mandatory(id="", roles=topic.subjects))
            return [Atom(player or "", (0,))]
        case "ring":
            return atoms_of((joins[0], pair) for pair in SHAPES[topic.detail].pairs)
        case "overlap":
            return atoms_of((join, outputs) for join in joins)
        case "count" | "size" if int(topic.detail) > MOST_ROWS:
            return None
        case "count":
            return atoms_of([(joins[0], outputs)] * int(topic.detail))
        case "size":
            lacking = int(topic.detail) - len(players(view, draft.population(), topic.subjects[0]))
            numbers = range(-int(topic.detail), 0) if lacking >= 0 else range(0)
            if not joins:
                return [Atom(topic.subjects[0], (n,)) for n in numbers]
            return atoms_of((joins[0], [n]) for n in numbers)
    return atoms_of([(joins[0], outputs)]) if joins else [Atom(topic.subjects[0], (0,))]


def _sequences(view: Schema, question: Question) -> list[RoleSequence]:
    subjects = question.topic.subjects
    return [] if subjects[0] in view.types else [RoleSequence(roles=subjects)]


def _two_rows(view: Schema, question: Question) -> list[Atom]:
    """Two rows of a fact type or of a join, which agree on the topic's roles."""
    topic, case = question.topic, question.case
    shared = topic.subjects if topic.kind == "repeat" else ()
    join: JoinPath
    if case and case.fact in view.constraint:
        derived = derived_fact_type(view, view.constraint[case.fact])
        assert derived is not None
        roles, join = derived.roles, derived.join
    else:
        sequence = question.sequences[0] if question.sequences else None
        sequence = sequence or RoleSequence(roles=view.fact_of[topic.subjects[0]].role_ids)
        roles, join = sequence.roles, join_of(view, sequence)
    first = range(len(roles))
    second = [at if role in shared else at + len(roles) for at, role in enumerate(roles)]
    atoms = atoms_of([(join, first), (join, second)])
    return atoms * 2 if len(atoms) == 1 else atoms


def _pinned(draft: Draft, question: Question, turn: int) -> dict[int, str] | None:
    """The instances that must have particular values."""
    view, topic = draft.view, question.topic
    types = [view.player.get(each, each) for each in topic.subjects]
    if topic.kind == "value":
        return {0: draft.named(types[0], topic.detail)}
    if topic.kind == "absent" and turn == 0 and view.types[types[0]].kind == "value":
        # The role tells what kind of value is meant: a person's name, or a film's.
        key = draft.create(topic.subjects[0]) if topic.subjects[0] in view.roles else None
        return {0: key} if key else {}
    if topic.kind != "comparison":
        return {}
    left, right = (list(islice(draft.offered(role), _VALUES_COMPARED)) for role in topic.subjects)
    data_type, wanted = judged_data_type(view, topic.subjects[0]), "<=>".index(topic.detail) - 1
    pairs = [*product(left, right), *product(left + right, repeat=2)]
    fitting = [pair for pair in pairs if compare(data_type, *pair) == wanted]
    if not fitting:
        return None
    values = fitting[turn % len(fitting)]
    return {at: draft.named(types[at], value) for at, value in enumerate(values)}
