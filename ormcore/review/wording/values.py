"""The questions that turn on values: "Can a returned loan have no return date?"."""

import re
from collections.abc import Sequence

from ormcore.language.bounds import comparison_words, data_kind
from ormcore.language.english import listing
from ormcore.review.wording.phrases import (
    a,
    all_at_once,
    does,
    far_role,
    is_having,
    is_moment,
    label,
    many,
    no,
    noun,
    sharing,
    who,
)
from ormcore.schema.constraints import Compares, Condition, Has, Not, ValueRange
from ormcore.schema.constraints.conditions import Junction, normal_form
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import (
    Dangling,
    Twins,
)
from ormcore.words import is_participle, singular

_ONE_OF_TWO = re.compile(r"either have (?:an? )?(.+) and no (.+) or have (?:an? )?\2 and no \1$")
_STATES = re.compile(r"(in)?active|open|pending|draft|public|private|complete|\w+ing")


def value_role(schema: Schema, subject: str) -> str | None:
    """The role in which a limited value is somebody's: itself, or the only one of its type."""
    if subject in schema.roles:
        return subject
    roles = schema.roles_of(subject)
    is_value = subject in schema.types and schema.types[subject].kind == "value"
    return roles[0].id if is_value and len(roles) == 1 else None


def on_value(schema: Schema, subject: str, value: str) -> str:
    """Whether a type or a role can have a value, which is given in words."""
    role = value_role(schema, subject)
    near = far_role(schema, role) if role else None
    if role is None or near is None:
        name = label(schema, role) if role else noun(schema, subject)
        return f"can {a(name)} be {value}"
    owner, name = noun(schema, near), label(schema, role)
    if is_reference_fact(schema, schema.fact_of[role].id):
        return f"can {a(name if owner in name else f'{owner} {name}')} be {value}"
    return f"can {a(owner)}'s {name.removeprefix(f'{owner} ')} be {value}"


def quoted(schema: Schema, subject: str, value: str) -> str:
    """A value as it stands in a question."""
    kind = data_kind(schema, schema.player.get(subject, subject))
    if kind in ("text", "unspecified") and not re.fullmatch(r"-?\d+(\.\d+)?", value):
        return f"“{value}”" if value else "empty"
    return value


def outside(schema: Schema, subject: str, ranges: Sequence[ValueRange]) -> str:
    """The values that some ranges leave out: "negative", "below 1 or above 12"."""
    if ranges[1:] or ranges[0].low == ranges[0].high:
        spans = sorted(ranges, key=lambda span: span.low is not None)
        if (
            len(spans) == 2
            and spans[0].low is spans[1].high is None
            and spans[0].high == spans[1].low
        ):
            return quoted(schema, subject, spans[0].high or "")
        return f"anything but {_within(schema, subject, ranges)}"
    (span,) = ranges
    below = ValueRange(high=span.low, high_open=not span.low_open)
    above = ValueRange(low=span.high, low_open=not span.high_open)
    sides = [below] * (span.low is not None) + [above] * (span.high is not None)
    return _within(schema, subject, sides)


def _within(schema: Schema, subject: str, ranges: Sequence[ValueRange]) -> str:
    timed = is_moment(schema, subject)

    def words(span: ValueRange) -> str:
        low, high = (v if v is None else quoted(schema, subject, v) for v in (span.low, span.high))
        if low is not None and high is not None:
            return low if low == high else f"between {low} and {high}"
        if low is None and re.fullmatch(r"0(\.0*)?", high or ""):
            return "negative" if span.high_open else "zero or negative"
        if low is None:
            less = "before" if timed else "below"
            return f"{less} {high}" if span.high_open else f"{high} or {less}"
        more = "after" if timed else "above"
        return f"{more} {low}" if span.low_open else f"{low} or {more}"

    return listing(map(words, ranges), "or", most=6)


def _meets(schema: Schema, condition: Condition) -> str:
    """A condition as a verb phrase."""
    match condition:
        case Has() | Not(part=Has()):
            test = condition.part if isinstance(condition, Not) else condition
            assert isinstance(test, Has)
            return _test(schema, test, holds=test is condition)
        case Compares(left=left, operator=operator, right=right):
            kind = data_kind(schema, schema.player.get(left.valued, left.valued))
            names = [_valued(schema, side) for side in (left, right)]
            order = comparison_words(operator, kind).removeprefix("is ")
            return f"have {a(names[0])} {order} its {names[1]}"
        case Not(part=part):
            return f"not {_meets(schema, part)}"
        case Junction(kind="all", parts=parts):
            return all_at_once(_meets(schema, part) for part in parts)
        case Junction(parts=parts):
            either = f"either {listing((_meets(schema, part) for part in parts), 'or')}"
            return _ONE_OF_TWO.sub(r"have just one of \1 and \2", either)
    return "exist"


def _valued(schema: Schema, test: Has) -> str:
    return label(schema, test.valued) if test.valued in schema.roles else noun(schema, test.valued)


def _test(schema: Schema, test: Has, holds: bool) -> str:
    if test.ranges:
        name, values = _valued(schema, test), _within(schema, test.valued, test.ranges)
        if not holds:
            return f"not have {name} {values}"
        return f"have {a(f'negative {name}')}" if values == "negative" else f"have {name} {values}"
    if test.subject in schema.player:
        return does(schema, test.subject, a if holds else no)
    if test.value_role:
        return f"have {(a if holds else no)(label(schema, test.value_role))}"
    return f"{'not ' * (not holds)}be {a(noun(schema, test.subject))}"


def _tests(condition: Condition) -> list[Condition]:
    condition = normal_form(condition)
    return list(condition.parts) if condition.kind == "all" else [condition]


def _described(schema: Schema, name: str, tests: Sequence[Condition], plural: bool = False) -> str:
    """A noun with what some tests say of it: "returned loan", "users with no deletion time"."""
    phrase = all_at_once(_meets(schema, test) for test in tests)
    state = re.fullmatch(r"have (?:\w+ )?(?:status|state) “([A-Za-z]+)”|be (\w+)", phrase)
    word = (state[1] or state[2]).lower() if state else ""
    if is_participle(word) or _STATES.fullmatch(word):
        return f"{word} {name}"
    if not phrase:
        return name
    if plural and phrase in ("have no deletion time", "have no deletion date"):
        return f"{name} that are not deleted"
    if len(tests) == 1 and is_having(phrase):
        return f"{name} with {phrase.removeprefix('have ')}"
    if not plural:
        return ""
    phrase = re.sub(r"(^|and |or |either )(not )?be ", r"\1are \2", phrase)
    return f"{name} that " + re.sub(r"(^|and |or |either )not ", r"\1do not ", phrase)


def on_instance(schema: Schema, about: str, where: Condition) -> str:
    """Whether an instance can meet a condition."""
    name = noun(schema, about)
    tests = sorted(_tests(where), key=lambda t: (t.kind == "not", t.kind != "has" or not t.ranges))
    if not tests:
        return f"can there be {a(name)}"
    if tests[1:] and (subject := _described(schema, name, tests[:1])):
        head, with_, tail = subject.partition(" with ")
        return f"can {a(head)}{with_}{tail} {all_at_once(_meets(schema, t) for t in tests[1:])}"
    return f"can {a(name)} {all_at_once(_meets(schema, test) for test in tests)}"


def on_twins(schema: Schema, twins: Twins) -> str:
    """Whether two instances that meet a condition can agree in some values."""
    subject = _described(schema, many(noun(schema, twins.about)), _tests(twins.where), plural=True)
    if not twins.agree:
        return f"can there be two {subject}"
    shared = all_at_once(
        sharing(schema, twins.about, test.valued)
        if test.valued in schema.player
        else f"have the same {noun(schema, test.valued)}"
        for test in twins.agree
    )
    return f"can two {subject} {shared}{', apart from capital letters' * twins.but_for_case}"


def on_dangling(schema: Schema, situation: Dangling) -> str:
    """Whether a value can refer to nothing."""
    role, target = situation.roles[0], noun(schema, situation.target)
    owner = noun(schema, far_role(schema, role) or schema.fact_of[role].id)
    ghost = f"{a(target)} {who(schema, situation.target)} does not exist"
    name = re.sub(r" (ID|uuid|UUID|guid|key|code|number)$", "", label(schema, role))
    if tests := _tests(situation.where):
        subject = _described(schema, owner, tests) or owner
        head, with_, tail = subject.partition(" with ")
        return f"can {a(head)}{with_}{tail} refer to {ghost}"
    if situation.roles[1:] or {name, singular(name)} & {target, owner}:
        return f"can {a(owner)} refer to {ghost}"
    if (done := re.search(r"(\w+) (by|to|for|from|with|in)$", name)) and is_participle(done[1]):
        return f"can {a(owner)} be {name} {ghost}"
    return f"can {a(owner)}'s {name} be {ghost}"
