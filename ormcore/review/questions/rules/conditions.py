"""The rules against the situations that turn on values: a condition, twins, bounds, a reference."""

from ormcore.enforcement import enforceable
from ormcore.language.readings import fact_phrase
from ormcore.prover.proofs import Proof, Prover
from ormcore.schema.cases import Case
from ormcore.schema.constraints import (
    Conditional,
    Constraint,
    Uniqueness,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.constraints.conditions import (
    ALWAYS,
    Condition,
    Has,
    all_of,
    any_of,
    entails,
    negation,
    normal_form,
    tests_in,
)
from ormcore.schema.constraints.implication import implies
from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Dangling, InstanceWhere, OutOfBounds, Twins
from ormcore.values.domains.data_types import is_text, judged_data_type
from ormcore.values.domains.domain import allows, compare


def rule_against(situation: InstanceWhere | Twins | OutOfBounds) -> Constraint:
    """The constraint that forbids a situation and nothing else, as a modeller would put it."""
    if situation.kind == "instance":
        where = normal_form(situation.where)
        if pair := _alone_pair(where):
            return Conditional(
                id="", about=situation.about, where=pair[0], then=pair[1], both_ways=True
            )
        parts = where.parts if where.kind == "all" else (where,)
        denied = [part for part in parts if part.kind == "not"] or parts[-1:]
        given = all_of(part for part in parts if part not in denied)
        then = any_of(map(negation, denied))
        return Conditional(id="", about=situation.about, where=given, then=then)
    if situation.kind == "twins" and situation.where == ALWAYS and not situation.but_for_case:
        return Uniqueness(id="", roles=tuple(has.valued for has in situation.agree))
    return situation.rule


def either_alone(one: Condition, other: Condition) -> Condition:
    """The condition that just one of two holds."""
    return any_of(all_of([a, negation(b)]) for a, b in ((one, other), (other, one)))


def _alone_pair(where: Condition) -> tuple[Condition, Condition] | None:
    """The two tests, if a condition says that just one of them holds."""
    tests = tests_in(where)
    return (tests[0], tests[1]) if len(tests) == 2 and where == either_alone(*tests) else None


def reference_sentence(schema: Schema, role: str, target: str) -> str:
    """The rule that the values in a role identify instances of the type named `target`."""
    fact, plain = fact_phrase(schema, schema.fact_of[role].id), schema.name_of(schema.player[role])
    return f"In “{fact}”, each {plain} is that of an existing {target}."


def forbids_values(
    schema: Schema, rule: Constraint, situation: InstanceWhere | Twins | OutOfBounds | Dangling
) -> bool:
    """Whether a constraint by itself plainly forbids a situation."""
    match situation.kind:
        case "instance" if rule.kind == "mandatory":
            always = any_of(Has(subject=role) for role in rule.roles)
            inherited = schema.mandatory_player(rule) in schema.lineage(situation.about)
            return inherited and entails(always, negation(situation.where))
        case "instance":
            return implies(schema, rule, rule_against(situation))
        case "twins" if rule.kind == "uniqueness" or rule.kind == "conditional":
            recased = situation.but_for_case
            same = [h for h in situation.agree if not (recased and is_text(schema, h.valued))]
            if rule.kind == "uniqueness":
                return rule.path is None and set(rule.roles) <= {has.valued for has in same}
            exactly = situation.rule.but(unique=tuple(same), ignore_case=False)
            return implies(schema, rule, situation.rule) or implies(schema, rule, exactly)
        case "bounds" if rule.kind == "value":
            return all(_lies_in(schema, span, situation.rule) for span in rule.ranges)
        case "dangling" if rule.kind == "subset":
            scheme, (inner, outer) = ref_sch(schema, situation.target), rule.sequences
            key = tuple(part.far for part in scheme.parts) if scheme else ()
            return (inner.roles, outer.roles) == (situation.roles, key) and inner.path is None
    return False


def proof_against(schema: Schema, situation: InstanceWhere) -> Proof | None:
    """A proof that the constraints together let no instance meet a condition."""
    enforced = enforceable(schema)[0]
    probe = Conditional(id=situation.id, about=situation.about, where=situation.where)
    probed = enforced.with_constraints([*enforced.constraints, probe])
    return Prover(probed).rule_out(Case(probe.id, "meets", ()), solve=True)


def is_reference(schema: Schema, situation: Dangling) -> bool:
    """Whether the target itself plays the role, so that no value there can refer to nothing."""
    return all(situation.target in schema.lineage(schema.player[role]) for role in situation.roles)


def holder_of(schema: Schema, role: str) -> Has | None:
    """The test that an instance has a value in a role; None unless the fact type is binary."""
    others = [other for other in schema.fact_of[role].role_ids if other != role]
    return Has(subject=others[0], value_role=role) if len(others) == 1 else None


def _lies_in(schema: Schema, inner: ValueRange, bounds: ValueConstraint) -> bool:
    data_type = judged_data_type(schema, bounds.subject)

    def keeps(end: str | None, is_open: bool, limit: str | None, strict: bool, side: int) -> bool:
        if limit is None or end is None:
            return limit is None
        return side * compare(data_type, end, limit) >= (strict and not is_open)

    if inner.low is not None and inner.low == inner.high:
        return allows(data_type, bounds.ranges, inner.low)
    return any(
        keeps(inner.low, inner.low_open, outer.low, outer.low_open, 1)
        and keeps(inner.high, inner.high_open, outer.high, outer.high_open, -1)
        for outer in bounds.ranges
    )
