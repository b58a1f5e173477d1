"""The constraints that read values, as axioms about where those stand in their order."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, islice

from ormcore.prover.smt.script import all_of, any_of, implies, negated, same
from ormcore.prover.smt.vocabulary import THING, Match, Vocabulary
from ormcore.schema.constraints import (
    Condition,
    Conditional,
    Constraint,
    Has,
    Operator,
    ValueComparison,
    ValueConstraint,
    ValueRange,
    value_test,
    value_tests,
)
from ormcore.schema.constraints.conditions import MOST_ALTERNATIVES, Test, alternatives, evaluate
from ormcore.schema.elements import DataKind, DataType
from ormcore.schema.identification import Part, value_type_of
from ormcore.schema.joins import join_of, join_to
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.sizing.domains import value_steps
from ormcore.values.domains.data_types import canonical, data_type_of, span_of
from ormcore.values.domains.domain import compare, order_key
from ormcore.values.literals import UnreadableValue, is_single, read_ranges

_WHOLE = ("integer", "counter")
_MOST_RANGES = 64  # a longer list counts as the one range that covers it


class ValueAxioms:
    """A whole number stands for itself. Other values stand at their rank among the stated ones."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary, self._schema = vocabulary, vocabulary.schema
        self._defined: set[Part | str] = set()

    def of(self, constraint: Constraint) -> Iterator[str]:
        if isinstance(constraint, ValueConstraint):
            yield from self._restricted(constraint)
        elif isinstance(constraint, ValueComparison):
            yield from self._compared(constraint)
        elif isinstance(constraint, Conditional):
            yield from self._conditional(constraint)

    def _conditional(self, rule: Conditional) -> Iterator[str]:
        for where, then in rule.implications if rule.unique is None else ():
            for way in islice(alternatives(where), MOST_ALTERNATIVES):
                thing, match = self._subject(rule)
                parts = [self._passing(test, thing) for test, wanted in way if wanted]
                if where is rule.where and rule.defines:  # a member is of the supertypes anyway
                    match = Match((thing,))
                match = sum((part for part, _ in parts), match)
                given = [test for _, tests in parts for test in tests]
                given += [negated(self._meets(t, thing)) for t, wanted in way if not wanted]
                joins = then.kind == "has" and then.valued not in self._schema.roles
                follows = implies(given, self._meets(then, thing))
                yield match.always(follows) if joins else match.calls_for(follows)
        if rule.unique is not None:
            one, other, both = self._agreeing(rule)
            within = [self._meets(rule.where, thing) for thing in (one, other)]
            yield both.always(implies(within, same([one], [other])))

    def somewhere(self, rule: Conditional, condition: Condition, shared: bool) -> str:
        """That something under a rule meets a condition, and if `shared`, has another's key."""
        if shared:
            one, other, both = self._agreeing(rule)
            return both.somewhere(self._meets(condition, one), negated(same([one], [other])))
        thing, match = self._subject(rule)
        return match.somewhere(self._meets(condition, thing))

    def _subject(self, rule: Conditional) -> tuple[str, Match]:
        (thing,), types = self._vocabulary.variables(1), self._schema.types_under(rule)
        return thing, Match((thing,), tuple(self._vocabulary.holds(t, thing) for t in types))

    def _agreeing(self, rule: Conditional) -> tuple[str, str, Match]:
        """Two things that a rule is about, and that they agree in its key."""
        (one, first), (other, second) = self._subject(rule), self._subject(rule)
        both = first + second
        for join in (join_to(self._schema, has) for has in rule.unique or ()):
            near, far = join.outputs
            binding, match = self._vocabulary.bind(join, {near: one})
            both += match + self._vocabulary.bind(join, {near: other, far: binding[far]})[1]
        return one, other, both

    def _meets(self, condition: Condition, thing: str) -> str:
        """The formula that a thing meets a condition."""

        def passes(test: Test) -> str:
            match, tests = self._passing(test, thing)
            return match.somewhere(*tests)

        return evaluate(condition, passes, all_of, any_of, negated)

    def _passing(self, test: Test, thing: str) -> tuple[Match, list[str]]:
        """The facts by which a thing passes a test, and what their values must satisfy."""
        if test.kind == "has":
            return self._reaching(test, thing)[1:]
        (a, left, fits), (b, right, fits_too) = (
            self._reaching(side, thing) for side in (test.left, test.right)
        )
        first, second = (_data_type(self._schema, side.valued) for side in (test.left, test.right))
        if first is None or second is None or first.kind != second.kind:
            return left + right, [*fits, *fits_too, self._vocabulary.apply(test, "Bool", a, b)]
        (named, x), (named_too, y) = (
            self._value(test.left.valued, a),
            self._value(test.right.valued, b),
        )
        return left + right, [*fits, *fits_too, *named, *named_too, _compares(x, test.operator, y)]

    def _reaching(self, has: Has, thing: str) -> tuple[str, Match, list[str]]:
        """What a test leads a thing to, by which fact, and that its value lies in the ranges."""
        join = join_to(self._schema, has)
        binding, match = self._vocabulary.bind(join, {join.outputs[0]: thing})
        end = binding[join.outputs[1]]
        if not has.ranges:
            return end, match, []
        data_type = _data_type(self._schema, has.valued)
        ranges = _plain_ranges(data_type, has.ranges) if data_type else ()
        if data_type is None or not 0 < len(ranges) <= _MOST_RANGES:
            return end, match, [self._vocabulary.apply(("allows", value_test(has)), "Bool", end)]
        named, value = self._value(has.valued, end)
        return end, match, [*named, any_of(self._within(data_type, r, value) for r in ranges)]

    def _restricted(self, constraint: ValueConstraint) -> Iterator[str]:
        data_type = _data_type(self._schema, constraint.subject)
        if data_type is None or not (ranges := _plain_ranges(data_type, constraint.ranges)):
            return
        thing, member = self._vocabulary.member(constraint.subject)
        named, value = self._value(constraint.subject, thing)
        ranges = ranges if len(ranges) <= _MOST_RANGES else (_hull(data_type, ranges),)
        allowed = any_of(self._within(data_type, bounds, value) for bounds in ranges)
        yield member.always(implies(named, allowed))

    def _compared(self, constraint: ValueComparison) -> Iterator[str]:
        first, second = (_data_type(self._schema, role) for role in constraint.roles)
        if first is None or second is None or first.kind != second.kind:
            return
        join = join_of(self._schema, constraint.sequences[0])
        binding, joined = self._vocabulary.bind(join)
        (has_left, left), (has_right, right) = (
            self._value(role, binding[output])
            for role, output in zip(constraint.roles, join.outputs, strict=True)
        )
        holds = _compares(left, constraint.operator, right)
        yield joined.always(implies(has_left + has_right, holds))

    def _value(self, subject: str, thing: str) -> tuple[list[str], str]:
        """What it takes for a thing to have a value, and where that value stands."""
        conditions = []
        for part in value_steps(self._schema, self._schema.player.get(subject, subject)):
            condition, thing = self._followed(part, thing)
            conditions.append(condition)
        return conditions, self._place(_value_type(self._schema, subject) or "", thing)

    def _place(self, value_type: str, thing: str) -> str:
        vocabulary, kind = self._vocabulary, data_type_of(self._schema, value_type).kind
        place = ("place", self._schema.family[value_type], kind)
        sort = "Int" if kind in _WHOLE else "Real"
        if value_type not in self._defined:
            self._defined.add(value_type)
            instance, value = vocabulary.member(value_type)
            found_at = vocabulary.script.symbol(("at", value_type), THING, [sort])
            vocabulary.script.state(
                value.always(
                    f"(= {instance} ({found_at} {vocabulary.apply(place, sort, instance)}))"
                )
            )
        return vocabulary.apply(place, sort, thing)

    def _followed(self, part: Part, thing: str) -> tuple[str, str]:
        """One step of identification: that it can be taken, and where it leads."""
        vocabulary, fact = self._vocabulary, self._schema.facts[part.fact or ""]

        def link(start: str, end: str) -> Match:
            ends = {part.near: start, part.far: end}
            row = [ends.get(role) or vocabulary.variables(1)[0] for role in fact.role_ids]
            atom = (
                vocabulary.holds(fact.id, *row)
                if part.near
                else vocabulary.objectifies(fact.id, start, row)
            )
            return Match(tuple(term for term in row if term not in (start, end)), (atom,))

        def leads(start: str) -> str:
            return link(start, vocabulary.apply(part, THING, start)).somewhere()

        if part not in self._defined:
            self._defined.add(part)
            start, end = vocabulary.variables(2)
            vocabulary.script.state((Match((start, end)) + link(start, end)).always(leads(start)))
        return leads(thing), vocabulary.apply(part, THING, thing)

    def _within(self, data_type: DataType, allowed: ValueRange, value: str) -> str:
        limits = []
        if allowed.low is not None:
            sign = ">" if allowed.low_open else ">="
            limits.append(f"({sign} {value} {self._at(data_type, allowed.low)})")
        if allowed.high is not None:
            sign = "<" if allowed.high_open else "<="
            limits.append(f"({sign} {value} {self._at(data_type, allowed.high)})")
        return all_of(limits)

    def _at(self, data_type: DataType, value: str) -> str:
        if data_type.kind in _WHOLE:
            return f"(- {value[1:]})" if value.startswith("-") else value
        return f"{_ranks(self._schema, data_type.kind)[order_key(data_type, value)]}.0"


def _compares(left: str, operator: Operator, right: str) -> str:
    return f"({operator.replace('<>', 'distinct')} {left} {right})"


@cached_per_schema
def _ranks(schema: Schema, kind: DataKind) -> dict[object, int]:
    """By order key, the rank of each value that a schema states for a kind of data."""
    keys = set()
    for rule in chain.from_iterable(map(value_tests, schema.constraints)):
        data_type = _data_type(schema, rule.subject)
        if data_type and data_type.kind == kind:
            ranges = _plain_ranges(data_type, rule.ranges)
            ends = (end for r in ranges for end in (r.low, r.high) if end is not None)
            keys |= {order_key(data_type, end) for end in ends}
    return {key: rank for rank, key in enumerate(sorted(keys))}


def _value_type(schema: Schema, subject: str) -> str | None:
    judged = schema.player.get(subject, subject)
    return value_type_of(schema, judged) if judged else None


def _data_type(schema: Schema, subject: str) -> DataType | None:
    value_type = _value_type(schema, subject)
    return data_type_of(schema, value_type) if value_type else None


def _hull(data_type: DataType, ranges: Sequence[ValueRange]) -> ValueRange:
    """The smallest closed range that covers all the ranges."""
    lows, highs = [r.low for r in ranges], [r.high for r in ranges]
    order = partial(order_key, data_type)
    return ValueRange(
        low=None if None in lows else min((low or "" for low in lows), key=order),
        high=None if None in highs else max((high or "" for high in highs), key=order),
    )


@lru_cache(maxsize=256)
def _plain_ranges(data_type: DataType, stated: tuple[ValueRange, ...]) -> tuple[ValueRange, ...]:
    """The ranges as read, if each means just what the order of the data type says; else none."""
    try:
        ranges = read_ranges(data_type, stated)
    except UnreadableValue:
        return ()
    return ranges if all(_is_plain(data_type, allowed) for allowed in ranges) else ()


def _is_plain(data_type: DataType, allowed: ValueRange) -> bool:
    ends = [end for end in (allowed.low, allowed.high) if end is not None]
    if any(canonical(data_type, end) != end for end in ends):
        return False
    if span_of(data_type):
        return len(ends) < 2 or compare(data_type, *ends) <= 0
    return data_type.kind == "text" and is_single(allowed)
