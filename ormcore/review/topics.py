"""What a question is about, in terms that outlive any one constraint."""

from dataclasses import dataclass
from hashlib import sha256
from typing import Literal, NamedTuple, get_args

from ormcore.document import Answer
from ormcore.review.questions.shapes import SHAPES
from ormcore.schema.cases import Case
from ormcore.schema.constraints import JoinPath, Mandatory, RoleSequence, Uniqueness
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema

ORDERS = {"<": -1, "=": 0, ">": 1}
"""The detail of a comparison topic, with the outcome that it stands for."""

TopicKind = Literal[
    "repeat", "several", "absent", "count", "ring",
    "overlap", "outside", "value", "comparison", "size", "together", "disagree", "variant",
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
    comparison: the value in each role is "<", "=" or ">" that in the next.
    size: the type has, or the role is played by, `detail` instances.
    together: an instance plays the first `detail` roles, and none of the others.
    disagree: the first half of the roles has a pair that the second lacks, though the second
        leads somewhere from the same instance; `detail` names the fact types on the way.
    variant: the example of another topic, with one thing changed; `detail` is only a name.
    """

    kind: str
    subjects: tuple[str, ...]
    detail: str = ""

    @property
    def id(self) -> str:
        """A short name that stays the same for as long as the ids of the subjects do."""
        text = "\n".join([self.kind, self.detail, *self.subjects])
        return f"{self.kind}-{sha256(text.encode()).hexdigest()[:12]}"


class Profile(NamedTuple):
    """The roles that one instance plays, and some that it does not. A subtyping is a role."""

    present: tuple[str, ...]
    absent: tuple[str, ...] = ()


def topic_of(answer: Answer) -> Topic:
    """The situation that an answer is about."""
    return Topic(answer.kind, answer.subjects, answer.detail)


def verdict_on_topic(answer: Answer) -> bool | None:
    """What an answer says of its whole topic. That one example can't happen says nothing of it."""
    return None if answer.as_shown and not answer.can_happen else answer.can_happen


def on_roles(kind: TopicKind, roles: tuple[str, ...], detail: str = "") -> Topic:
    """A topic in which the order of the roles does not matter."""
    return Topic(kind, tuple(sorted(roles)), detail)


def route_of(*paths: JoinPath | None) -> str:
    """What tells a situation along join paths from others on the same roles."""
    return " ".join(step.predicate for path in paths if path for step in path.steps)


def repeat_of(rule: Uniqueness) -> Topic:
    """The situation that a uniqueness constraint forbids."""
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


def disagreement(schema: Schema, first: RoleSequence, second: RoleSequence) -> Topic:
    """The topic in which two routes from one instance lead to different ones."""
    steps = (*join_of(schema, first).steps, *join_of(schema, second).steps)
    detail = " ".join(sorted({step.predicate for step in steps}))
    return Topic("disagree", between("outside", first, second).subjects, detail)


def profile_topic(profile: Profile) -> Topic:
    """The topic of a profile, in the kind that a single constraint would forbid if there is one."""
    present, absent = profile
    if not present:
        return on_roles("absent", absent)
    if len(present) + len(absent) == 2:
        sides = (RoleSequence(roles=(role,)) for role in (*present, *absent))
        return between("outside" if absent else "overlap", *sides)
    return Topic("together", (*sorted(present), *sorted(absent)), str(len(present)))


def profile_of(topic: Topic) -> Profile | None:
    """The profile that a topic is about, if it is about the roles of one instance."""
    played = {"absent": 0, "outside": 1, "overlap": 2}.get(topic.kind)
    if topic.kind == "together":
        played = int(topic.detail)
    elif played is None or topic.detail or (played and len(topic.subjects) != 2):
        return None
    return Profile(topic.subjects[:played], topic.subjects[played:])


def types_of(schema: Schema, profile: Profile) -> list[str]:
    """The types that an instance with a profile is surely of, though not yet their supertypes."""
    if not profile.present:
        player = schema.mandatory_player(Mandatory(id="", roles=profile.absent))
        return [player] if player else []
    arrows = schema.subtyping
    return [arrows[r].subtype if r in arrows else schema.player[r] for r in profile.present]


def topic_for(schema: Schema, case: Case) -> Topic:
    """The topic of a significant case."""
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


def applies(schema: Schema, topic: Topic) -> bool:
    """Whether a saved topic is well formed, and all that it is about is still in the schema."""
    if topic.kind not in get_args(TopicKind) or not topic.subjects:
        return False
    counted = topic.kind in ("count", "size", "together")
    if counted and not (topic.detail.isdecimal() and len(topic.detail) < 19):
        return False
    details = {"ring": list(SHAPES), "comparison": list(ORDERS)}
    if topic.detail not in details.get(topic.kind, [topic.detail]):
        return False
    if not all(schema.fact_of[s].complete for s in topic.subjects if s in schema.fact_of):
        return False
    on_types = topic.kind in ("value", "size")
    if not all(schema.player.get(s) or (on_types and s in schema.types) for s in topic.subjects):
        return False
    if profile_of(topic):
        return len({schema.family[schema.player[role]] for role in topic.subjects}) == 1
    return True
