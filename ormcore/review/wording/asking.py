"""A question in general words: "Can two members have the same card number?"."""

import re
from collections.abc import Sequence
from typing import assert_never

from ormcore.examples.genpop.builder import variables_of
from ormcore.language.bounds import data_kind
from ormcore.language.english import listing
from ormcore.language.readings import fact_phrase, predicate_from, reading_from, spoken_roles
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.shapes import SHAPES
from ormcore.review.situations import owner_of, types_of
from ormcore.review.wording.phrases import (
    MOST_SPELT_OUT,
    Say,
    a,
    a_different,
    all_at_once,
    as_clause,
    attribute,
    deletion_marks,
    does,
    far_role,
    filled,
    has,
    is_having,
    is_moment,
    label,
    many,
    more_than_one,
    no,
    noun,
    one,
    other_details,
    reference,
    said,
    sharing,
    the_same,
    who,
)
from ormcore.review.wording.values import (
    on_dangling,
    on_instance,
    on_twins,
    on_value,
    outside,
    quoted,
    value_role,
)
from ormcore.schema.constraints import RoleSequence
from ormcore.schema.elements import FactType
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import player_of
from ormcore.schema.situation_kinds import (
    Count,
    Ordering,
    Profile,
    RingShape,
    Situation,
    Size,
    TwoSequences,
)
from ormcore.words import infinitive

_ORDINALS = ("first", "second", "third", "fourth")
_DELETED_TOO = ", counting those marked as deleted"

Link = tuple[str, str]
"""Two columns of a fact type: roles, or the fact type itself for the object that it is."""


def question_text(schema: Schema, question: Question) -> str:
    """The question as a business person would put it. "Can happen" answers it with yes."""
    situation = question.situation
    text = _asked(schema, question, situation)
    if situation.kind in ("repeat", "twins", "profile"):
        for name, thing in filter(None, (reference(schema, s) for s in situation.subjects)):
            text = re.sub(rf"\b{re.escape(name)}\b", thing, text)
    text += _DELETED_TOO * _counts_deleted(schema, question)
    return f"{text[0].upper()}{text[1:]}?"


def _counts_deleted(schema: Schema, question: Question) -> bool:
    """Whether a key would hold for deleted instances too, which nobody thinks of unasked."""
    situation = question.situation
    if situation.kind != "repeat":
        return False
    owners = {schema.player[near] for r in situation.roles if (near := far_role(schema, r))}
    marks = [role for owner in owners for role in deletion_marks(schema, owner)]
    return bool(marks) and not any(far_role(schema, role) in situation.roles for role in marks)


def across_tables(schema: Schema, questions: Sequence[Question]) -> str:
    """One question for the same column of several tables: "Can a row have no creation time?"."""
    text = question_text(schema, questions[0])
    if not questions[1:]:
        return text
    if any(_counts_deleted(schema, question) for question in questions):
        text = f"{text[:-1].removesuffix(_DELETED_TOO)}{_DELETED_TOO}?"
    situation = questions[0].situation
    name = noun(schema, _holder(schema, situation.subjects[0], situation))
    second = questions[1].situation
    if situation.kind == "dangling" == second.kind and situation.target != second.target:
        own_table = f"{a(name)} {who(schema, situation.target)} does not exist"
        text = text.replace(own_table, "a row of the same table that does not exist")
    # "Order amount" may be this table's name for a column that the others call otherwise.
    named = re.search(rf"\b(no|same) {re.escape(name)} (?!and |or )(\w+)", text)
    if named and named[0] not in question_text(schema, questions[1]):
        text = text.replace(named[0], f"{named[1]} {named[2]}")
    for own, general in ((f"two {many(name)}", "two rows of one table"), (a(name), "a row")):
        if re.search(rf"\b{re.escape(own)}\b", text):
            return re.sub(rf"\b{re.escape(own)}\b", general, text, count=1)
    return text.replace(f" {name} ", " row ", 1)


def limit_text(schema: Schema, roles: Sequence[str]) -> str:
    """The question for an upper limit on the facts that agree in some roles of one fact type."""
    fact = schema.fact_of[roles[0]]
    lead, rest = lead_of(schema, fact), [role for role in fact.role_ids if role not in roles]
    says: dict[str, Say] = dict.fromkeys(fact.role_ids, the_same)
    if rest == [lead]:
        return f"At most how many {many(noun(schema, lead))} can {does(schema, lead, says)}?"
    if len(rest) == 1 and not as_clause(does(schema, lead)):
        says[rest[0]] = lambda name: f"at most how many {many(name)}"
        return f"One {noun(schema, lead)} can {does(schema, lead, says)}?"
    counted = listing(label(schema, role) for role in rest)
    counted = f"combinations of {counted}" if rest[1:] else many(counted)
    return f"At most how many {counted} for one {listing(label(schema, r) for r in roles)}?"


def _holder(schema: Schema, subject: str, situation: Situation) -> str:
    """The type whose instances a situation is about."""
    if situation.kind == "profile":
        return schema.player[subject]
    if situation.kind == "instance" or situation.kind == "twins":
        return situation.about
    role = value_role(schema, subject) or subject
    return schema.player.get(far_role(schema, role) or role, role)


def _asked(schema: Schema, question: Question, situation: Situation) -> str:
    match situation.kind:
        case "repeat" if in_one_fact_type(schema, question, situation):
            return _repeat(schema, schema.fact_of[situation.roles[0]], situation.roles)
        case "repeat":
            return _alike(schema, question, situation.roles, "two")
        case "several":
            lead = lead_of(schema, schema.fact_of[situation.roles[0]])
            each = does(schema, lead, a_different)
            return f"can two {many(noun(schema, lead))} each {each}"
        case "count":
            return _count(schema, question, situation)
        case "ring":
            return _ring(schema, question, situation)
        case "comparison":
            return _ordering(schema, question, situation)
        case "profile":
            return _profile(schema, question, situation)
        case "sequences":
            return _sequences(schema, question, situation)
        case "value":
            subject, rule = situation.subject, question.rule
            value = quoted(schema, subject, situation.value)
            if rule and rule.kind == "value" and value != situation.value:  # any text would do
                value = outside(schema, subject, rule.ranges)
            return on_value(schema, subject, value)
        case "bounds":
            return on_value(
                schema, situation.subject, outside(schema, situation.subject, situation.ranges)
            )
        case "size":
            return _size(schema, situation)
        case "instance":
            return on_instance(schema, situation.about, situation.where)
        case "twins":
            return on_twins(schema, situation)
        case "dangling":
            return on_dangling(schema, situation)
        case "variant":
            return _asked(schema, question, situation.of)
        case "unrecognised":
            return "can this happen"
        case _:
            assert_never(situation)


def in_one_fact_type(schema: Schema, question: Question, situation: Situation) -> bool:
    """Whether a situation is about the rows of one fact type, and not about a join."""
    derived = question.case is not None and question.case.fact not in schema.facts
    joined = question.pattern or derived or any(side.path for side in question.sequences)
    return not joined and schema.is_internal(situation.subjects)


def lead_of(schema: Schema, fact: FactType) -> str:
    """The role from which a fact type is best told: a thing's rather than a value's."""
    order = [*spoken_roles(reading_from(fact)), *fact.role_ids]

    def awkwardness(role: str) -> tuple[bool, bool]:
        far = far_role(schema, role)
        fluent = predicate_from(fact, role) or (far and attribute(schema, far))
        return not fluent, schema.types[schema.player[role]].kind == "value"

    return min(order, key=awkwardness)


def _repeat(schema: Schema, fact: FactType, shared: Sequence[str]) -> str:
    lead = lead_of(schema, fact)
    name, differing = noun(schema, lead), [role for role in fact.role_ids if role not in shared]
    if not differing:
        return f"can it be recorded twice that {filled(schema, reading_from(fact, lead), {})}"
    varied: Say = more_than_one if len(differing) == 1 else lambda n: f"different {many(n)}"
    says = {role: the_same if role in shared else varied for role in fact.role_ids}
    if as_clause(phrase := does(schema, lead, says)):
        return f"can it be that {filled(schema, reading_from(fact, lead), says)}"
    return f"can {a(name) if lead in shared else f'two {many(name)}'} {phrase}"


def _alike(schema: Schema, question: Question, roles: Sequence[str], number: str) -> str:
    """Instances that agree in the players of some roles."""
    roles = [role for role in question.parts if role in roles] or roles
    hub = hub_of(schema, question, roles)
    subject = f"{number} {many(noun(schema, hub))}"
    if not roles:
        return f"can there be {subject} with none of the details that identify them"
    if len(roles) > 2 * MOST_SPELT_OUT:
        return f"can {subject} be alike in all these {len(roles)} details"
    return f"can {subject} {all_at_once(sharing(schema, hub, role) for role in roles)}"


def hub_of(schema: Schema, question: Question, roles: Sequence[str]) -> str:
    """The type whose instances have the players of some roles as their attributes."""
    if question.pattern and question.subject in schema.types:
        return question.subject
    rule = schema.constraint.get(question.case.fact) if question.case else None
    wide = rule.roles if rule and rule.kind == "uniqueness" else roles
    side = question.sequences[0] if question.sequences else RoleSequence(roles=tuple(wide))
    join = join_of(schema, side)
    columns = [(v, c) for step in join.steps for c, v in variables_of(schema, step).items()]
    inner = [(v, c) for v, c in columns if v not in join.outputs] or columns
    if not inner:
        return question.subject
    _, column = max(inner, key=lambda pair: sum(v == pair[0] for v, _ in columns))
    return column if column in schema.types else player_of(schema, column)


def _count(schema: Schema, question: Question, situation: Count) -> str:
    count = situation.count
    if not in_one_fact_type(schema, question, situation):
        return _alike(schema, question, situation.roles, f"exactly {count:,}")

    def counted(name: str) -> str:
        return f"just {one(name)}" if count == 1 else f"exactly {count:,} {many(name)}"

    fact = schema.fact_of[situation.roles[0]]
    lead, rest = lead_of(schema, fact), [r for r in fact.role_ids if r not in situation.roles]
    if len(rest) != 1:
        kinds = listing(label(schema, role) for role in rest)
        given = listing(a(label(schema, role)) for role in situation.roles)
        return f"can {given} go with {counted('combination')} of {kinds}"
    says: dict[str, Say] = dict.fromkeys(fact.role_ids, one if count == 1 else the_same)
    subject = (counted if lead in rest else a)(noun(schema, lead))
    return f"can {subject} {does(schema, lead, says | {rest[0]: counted})}"


def _ring(schema: Schema, question: Question, situation: RingShape) -> str:
    side = question.sequences[0] if question.sequences else RoleSequence(roles=situation.roles)
    if side.path is None and as_clause(does(schema, side.roles[0])):
        side = side.but(roles=side.roles[::-1])  # each shape is its own mirror image
    links, shape = links_of(schema, side), SHAPES[situation.shape]
    name, met = noun(schema, side.roles[0]), set[int]()

    def relates(target: str, finite: bool = False) -> str:
        if links:
            return _along(schema, links, target, finite)
        return f"{'is' if finite else 'be'} linked to {target}"

    def term(number: int) -> str:
        if number in met:
            return f"the {_ORDINALS[number]}"
        met.add(number)
        return f"a {_ORDINALS[number]}" if number else f"one {name}"

    itself = "themselves" if who(schema, side.roles[0]) == "who" else "itself"
    if situation.shape in ("loop", "other"):
        return (
            f"can {a(name)} {relates(itself if situation.shape == 'loop' else f'another {name}')}"
        )
    *given, (start, end) = (*shape.pairs, shape.lacking) if shape.lacking else shape.pairs
    premise = listing(f"{term(x)} {relates(term(y), finite=True)}" for x, y in given)
    last = f"{term(start)} {'fail to' if shape.lacking else 'also'}"
    return f"if {premise}, can {last} {relates(itself if start == end else term(end))}"


def _ordering(schema: Schema, question: Question, situation: Ordering) -> str:
    names = [label(schema, role) for role in situation.roles]
    owner = question.subject if question.pattern else hub_of(schema, question, situation.roles)
    if owner in schema.facts and owner not in schema.objectifier:
        lead = lead_of(schema, schema.facts[owner])
        opening = f"when {a(noun(schema, lead))} {does(schema, lead, finite=True)}, can the"
        its = "the"
    else:
        opening = f"can {a(noun(schema, owner))}'s"
        its = "their" if who(schema, owner) == "who" else "its"
    timed = is_moment(schema, situation.roles[0])
    if situation.order == "=":
        return f"{opening} {listing(names)} {'all ' * bool(names[2:])}be the same"
    if names[2:]:
        rising = names[:: -1 if situation.order == ">" else 1]
        return f"{opening} {listing(rising)} {'come' if timed else 'rise'} in that order"
    if timed:
        first, second = names[:: -1 if situation.order == ">" else 1]
        return f"{opening} {first} be before {its} {second}"
    more = "more" if situation.order == ">" else "less"
    return f"{opening} {names[0]} be {more} than {its} {names[1]}"


def _profile(schema: Schema, question: Question, profile: Profile) -> str:
    order = question.parts or profile.subjects
    present, absent = ([r for r in order if r in own] for own in (profile.present, profile.absent))
    type_id = profile_type(schema, question, profile)
    name, had = noun(schema, type_id), [does(schema, role) for role in present]
    if order[1:] and all(role in schema.subtyping for role in order):
        return f"can {a(name)} {_in_subtypes(schema, present, absent)}"
    with_, without = all_at_once(had), all_at_once(does(schema, role, no) for role in absent)
    if len(present) > MOST_SPELT_OUT:
        with_ = f"have all these {len(present)} details{' at once' * (not absent)}"
    if len(absent) > MOST_SPELT_OUT:
        without = f"have {other_details(schema, type_id, [*present, *absent], len(absent))}"
    if present and absent:
        if all(map(is_having, had)) and without.startswith("have no"):
            without = without.removeprefix("have ")
        return _both(name, with_, "but", without)
    far = far_role(schema, absent[0]) if len(absent) == 1 else None
    if far and data_kind(schema, schema.player[far]) == "boolean":
        return f"can {a(name)}'s {label(schema, far)} be left empty, neither yes nor no"
    if len(absent) == 1 and without.startswith("not "):  # "Can a person not be dead?" is a plea
        return f"can there be {a(name)} {who(schema, type_id)} {does(schema, absent[0], no, True)}"
    if clause := as_clause(with_ or without):
        it = "them" if who(schema, type_id) == "who" else "it"
        return f"can there be {a(name)} such that {clause.replace(f'this {name}', it)}"
    return f"can {a(name)} {with_ or without}"


def _in_subtypes(schema: Schema, present: Sequence[str], absent: Sequence[str]) -> str:
    """That an instance is in some subtypes and not in others: "be both a buyer and a seller"."""
    kinds, others = (
        [a(noun(schema, schema.subtyping[arrow].subtype)) for arrow in arrows]
        for arrows in (present, absent)
    )
    if not others:
        return f"be {listing(kinds)} all at once" if kinds[2:] else f"be both {listing(kinds)}"
    if kinds:
        return f"be {listing(kinds)} but not {listing(others, 'or')}"
    return f"be neither {listing(others, 'nor')}"


def _both(name: str, first: str, link: str, second: str) -> str:
    """Whether two verb phrases can hold of one instance. `link` is "but" or "and also"."""
    given, then = as_clause(first), as_clause(second)
    if given:
        second = re.sub(r"^not ", "fail to ", second) if link == "but" else f"also {second}"
        asked = f"it be that {then}" if then else f"this {name} {second}"
        asked = asked.replace("that it is untrue that", "untrue that")
        return f"if {_introducing(name, given)}, can {asked}"
    comma = "," * (" and " in first + second or len(first.split()) > 5)
    return f"can {a(name)} {first}{f', while {then}' if then else f'{comma} {link} {second}'}"


def _introducing(name: str, clause: str) -> str:
    return re.sub(rf"\bthis {re.escape(name)}\b", lambda _: a(name), clause, count=1)


def profile_type(schema: Schema, question: Question, profile: Profile) -> str:
    """The type of the instance that has a profile."""
    if question.pattern and question.subject in schema.types:
        return question.subject
    players = [schema.player[role] for role in profile.present or profile.absent]
    if not profile.present:
        players = types_of(schema, profile) or players
    return max(players, key=lambda type_id: len(schema.lineage(type_id)))


def links_of(schema: Schema, side: RoleSequence) -> list[Link] | None:
    """The steps from the first role of a sequence to its last; None if it is no plain chain."""
    join = join_of(schema, side)
    steps = [variables_of(schema, s) for s in join.steps if s.predicate in schema.facts]
    if not steps:
        return None
    links, at = [], join.outputs[0]
    while steps:
        onward = [columns for columns in steps if at in columns.values()]
        if len(onward) != 1:
            return None
        steps.remove(columns := onward[0])
        wanted = {v for later in steps for v in later.values()} if steps else {join.outputs[-1]}
        near = next(column for column, v in columns.items() if v == at)
        others = [column for column in columns if column != near]
        far = next((column for column in others if columns[column] in wanted), None)
        if far is None and (steps or join.outputs[1:]):
            return None
        links.append((near, far := far or (others or [near])[0]))
        at = columns[far]
    return links


def _along(
    schema: Schema, links: Sequence[Link], end: Say, finite: bool = False, alike: Sequence[str] = ()
) -> str:
    """A chain as a verb phrase: "be on a policy that was issued in one state"."""
    (near, far), *rest = links

    def onward(name: str) -> str:
        phrase = _along(schema, rest, end, True, alike)
        clause, own = as_clause(infinitive(phrase)) or "", f" this {noun(schema, far)}"
        if clause.endswith(own):  # "a drug that the same doctor is licensed for"
            phrase = clause.removesuffix(own)
        return f"{a(name)} {who(schema, far)} {phrase}"

    say = onward if rest else end
    if near in schema.roles and far in schema.roles:
        others: dict[str, Say] = dict.fromkeys(schema.fact_of[near].role_ids, "some {}".format)
        return does(schema, near, others | dict.fromkeys(alike, end) | {far: say}, finite)
    if far in schema.roles:  # a part of the fact that the instance is
        name = label(schema, far)
        phrase = has(say, name) if name != noun(schema, far) else f"is for {said(say, name)}"
    else:
        phrase = has(say, noun(schema, far))
    return phrase if finite else infinitive(phrase)


def _sequences(schema: Schema, question: Question, situation: TwoSequences) -> str:
    stated = (RoleSequence(roles=situation.first), RoleSequence(roles=situation.second))
    first, second = question.sequences or stated
    one_way, other_way = links_of(schema, first), links_of(schema, second)
    if not one_way or not other_way:
        link = "and also" if situation.relation == "overlap" else "but not"
        things = listing(noun(schema, role) for role in first.roles)
        one_side, other_side = _quoted(schema, first), _quoted(schema, second)
        return f"for the same {things}, can {one_side} hold, {link} {other_side}"
    name = noun(schema, question.subject if question.pattern else one_way[0][0])
    if situation.relation == "disagree":
        ways = _along(schema, one_way, one), _along(schema, other_way, a_different)
        return _both(name, ways[0], "but", ways[1])
    end, other_end = (noun(schema, way[-1][1]) for way in (one_way, other_way))

    def same(words: str) -> str:
        if first.roles[2:]:
            return the_same(words)
        return f"the same {end}{f' as {words}' * (words != other_end)}"

    again = _along(schema, other_way, same if first.roles[1:] else a, alike=second.roles[1:])
    if situation.relation == "overlap":
        return _both(name, _along(schema, one_way, a), "and also", again)
    return _both(name, _along(schema, one_way, a), "but", f"not {again}")


def _quoted(schema: Schema, side: RoleSequence) -> str:
    steps = (step for step in join_of(schema, side).steps if step.predicate in schema.facts)
    facts = [fact_phrase(schema, step.predicate) for step in steps]
    return f"“{listing(facts) or schema.name_of(owner_of(schema, side.roles[0]))}”"


def _size(schema: Schema, situation: Size) -> str:
    subject, count = situation.subject, situation.count
    name = noun(schema, subject)
    counted = {0: f"no {name} at all", 1: f"just {one(name)}"}.get(count)
    counted = counted or f"exactly {count:,} {many(name)}"
    if subject in schema.types:
        return f"can there be {counted}"
    return f"can {counted} {does(schema, subject)}"
