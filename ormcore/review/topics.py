"""What a question is about, in terms that outlive any one constraint."""

from dataclasses import dataclass
from typing import Literal

from ormcore.document import Answer
from ormcore.schema.cases import Case
from ormcore.schema.constraints import JoinPath, RoleSequence, Uniqueness
from ormcore.schema.model import Schema

RELATIONS = {"<": "<", "<=": "<=", "=": "=", ">=": ">=", ">": ">", "<>": "<>"}
"""For each comparison operator, which of less, equal and greater it admits."""

TopicKind = Literal[
    "repeat", "several", "absent", "count", "ring",
    "overlap", "outside", "value", "comparison", "size",
]  # fmt: skip


@dataclass(frozen=True, slots=True)
class Topic:
    """A situation that can happen or cannot.

    repeat: two rows agree on the roles, and on no others; `detail` names any join path.
    several: the fact type of the roles has two rows that agree on nothing.
    absent: an instance plays none of the roles.
    count: a combination in the roles occurs `detail` times.
    ring: the pairs in the two roles form the shape named by `detail`.
    overlap: a row is in the first half of the roles, and in the second half too.
    outside: a row is in the first half of the roles, but not in the second half.
    value: an instance of the type, or a player of the role, has the value `detail`.
    comparison: the value in the first role is "<", "=" or ">" that in the second.
    size: the type has, or the role is played by, `detail` instances.
    """

    kind: str
    subjects: tuple[str, ...]
    detail: str = ""


def topic_of(answer: Answer) -> Topic:
    return Topic(answer.kind, answer.subjects, answer.detail)


def on_roles(kind: TopicKind, roles: tuple[str, ...], detail: str = "") -> Topic:
    """A topic in which the order of the roles does not matter."""
    return Topic(kind, tuple(sorted(roles)), detail)


def route_of(*paths: JoinPath | None) -> str:
    """What tells a situation along join paths from others on the same roles."""
    return " ".join(step.predicate for path in paths if path for step in path.steps)


def repeat_of(rule: Uniqueness) -> Topic:
    return on_roles("repeat", rule.roles, route_of(rule.path))


def between(kind: TopicKind, first: RoleSequence, second: RoleSequence) -> Topic:
    """A topic about two role sequences."""
    sides = [first, second]
    if kind == "overlap":
        sides.sort(key=lambda side: sorted(side.roles))
    pairs = sorted(zip(sides[0].roles, sides[1].roles, strict=True))
    return Topic(
        kind,
        (*(a for a, _ in pairs), *(b for _, b in pairs)),
        route_of(*(side.path for side in sides)),
    )


def topic_for(schema: Schema, case: Case) -> Topic:
    if case.kind == "absent":
        return on_roles("absent", case.roles)
    if case.kind != "repeat":
        return on_roles("count", case.roles, str(case.count))
    if case.fact not in schema.facts:
        return repeat_of(narrower_external(schema, case))
    if case.roles:
        return on_roles("repeat", case.roles)
    return on_roles("several", schema.facts[case.fact].role_ids)


def narrower_external(schema: Schema, case: Case) -> Uniqueness:
    """The constraint that forbids a case of a derived fact type. A unary still selects its rows."""
    wide = schema.constraint[case.fact]
    assert isinstance(wide, Uniqueness)
    kept = [
        at
        for at, role in enumerate(wide.roles)
        if role in case.roles or role not in schema.fact_of or not schema.fact_of[role].roles[1:]
    ]
    path = wide.path and wide.path.but(outputs=tuple(wide.path.outputs[at] for at in kept))
    return Uniqueness(id="", roles=tuple(wide.roles[at] for at in kept), path=path)


def case_for(schema: Schema, topic: Topic) -> Case | None:
    """The case that a topic amounts to, if it is about one fact type alone."""
    if not schema.is_internal(topic.subjects) or (topic.kind == "repeat" and topic.detail):
        return None
    fact = schema.fact_of[topic.subjects[0]]
    roles = tuple(role for role in fact.role_ids if role in topic.subjects)
    match topic.kind:
        case "repeat" if roles != fact.role_ids:
            return Case(fact.id, "repeat", roles)
        case "several":
            return Case(fact.id, "repeat", ())
        case "absent" if len(roles) == 1:
            return Case(fact.id, "absent", roles)
        case "count":
            return Case(fact.id, "least", roles, int(topic.detail))
    return None


def owner_of(schema: Schema, place: str) -> str:
    """The fact type of a role, the subtype of a subtyping, or else the object type itself."""
    if place in schema.subtyping:
        return schema.subtyping[place].subtype
    return schema.fact_of[place].id if place in schema.fact_of else place


def is_same_fact_twice(schema: Schema, topic: Topic) -> bool:
    """Whether a topic is one that no schema allows, since the facts of a type are a set."""
    internal = topic.kind == "repeat" and not topic.detail and schema.is_internal(topic.subjects)
    return internal and len(topic.subjects) == len(schema.fact_of[topic.subjects[0]].roles)
