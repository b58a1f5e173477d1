"""Small questions, each on one rule that the names or the subtypes of a model hint at.

The other kinds cover all the rules between roles with few, large examples. These ask about the
likeliest of them directly, so that the example is odd in one way only.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, permutations

from ormcore.language.english import listing
from ormcore.review.questions.evidence.names import (
    NAMES,
    NUMBERS,
    PERSONAL,
    PLACES,
    SORTS,
    comes_before,
    is_limit,
    is_owner,
    is_person,
    naming,
    quoted,
    speaks_of,
    stems,
)
from ormcore.review.questions.kinds.comparisons import are_comparable
from ormcore.review.questions.kinds.profiles import (
    covering_groups,
    free_subtypings,
    profile_question,
)
from ormcore.review.questions.kinds.same_values import (
    Attribute,
    go_together,
    is_reference,
    own_attributes,
    same_values_question,
)
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.combinations import RoleCombinations
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema, grouped_by_key
from ormcore.schema.situation_kinds import Profile
from ormcore.values.meaning import style_of_type
from ormcore.words import is_participle

_MOST_OF_A_KIND = 3  # for one type, so that a wide one does not flood the review
_MOST_ALTERNATIVES = 8
_MOST_SEARCHED = 60  # attributes of one type, since their pairs are tried
_CONTACTS = frozenset({"phone", "telephone", "mobile", "email", "mail"})
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "primary": 1, "secondary": 2}
_ORDINALS |= {"1": 1, "2": 2, "3": 3, "4": 4}
_VAGUE = frozenset({"resulted", "occurred", "involved", "included", "made", "related", "used"})
_HALVES = {"latitude": "longitude", "currency": "amount price cost", "unit": "quantity amount"}
_OUTCOMES = [
    (frozenset(one.split()), frozenset(other.split()))
    for one, other in (
        ("approved accepted granted confirmed", "rejected declined refused denied"),
        ("completed delivered fulfilled", "cancelled canceled abandoned"),
        ("passed succeeded won", "failed lost"),
        ("open", "closed"), ("public", "private"), ("male", "female"), ("alive", "dead"),
        ("full", "part"), ("internal", "external"), ("permanent", "temporary"),
    )
]  # fmt: skip


def hinted_questions(schema: Schema, type_id: str, known: RoleCombinations) -> Iterator[Question]:
    """The hinted questions on an instance of a type that the schema leaves open."""
    hints = _Hints(schema, type_id, known)
    for kind in (
        hints.overlapping_subtypes(),
        hints.no_subtype(),
        hints.alternatives(),
        hints.opposites(),
        hints.no_contact(),
        hints.dependents(),
        hints.keys(),
    ):
        is_open = (q for q in kind if not forbidding_constraints(schema, q.situation))
        yield from islice(is_open, _MOST_OF_A_KIND)


class _Hints:
    def __init__(self, schema: Schema, type_id: str, known: RoleCombinations) -> None:
        self._schema, self._type, self._known = schema, type_id, known
        self._name = schema.name_of(type_id)
        self._attributes = own_attributes(schema, type_id)[:_MOST_SEARCHED]
        # By far role, the role that the instance may or may not play.
        self._optional = {a.far: a.near for a in self._attributes if a.near and self._open(a.near)}
        self._arrows = [arrow for arrow in free_subtypings(schema, type_id) if self._open(arrow)]

    def overlapping_subtypes(self) -> Iterator[Question]:
        why = f"Subtypes usually exclude each other, and no rule keeps these of {self._name} apart."
        for group in covering_groups(self._arrows, self._allows, _MOST_ALTERNATIVES):
            yield from self._profile(group, [], {"in several subtypes": why})

    def no_subtype(self) -> Iterator[Question]:
        if self._arrows[1:]:
            why = f"Nothing says that the subtypes of {self._name} are all that there are."
            yield from self._profile([], self._arrows, {"in no subtype": why})

    def alternatives(self) -> Iterator[Question]:
        """Optional references that read alike: an Item is for an Order, or is for a Transfer."""
        schema = self._schema
        references = (far for far in self._optional if _is_thing(schema, far))
        by_verb = grouped_by_key((naming(schema, far).verb, far) for far in references)
        for verb, fars in by_verb.items():
            players = {schema.player[far] for far in fars}
            if verb not in ((), ("has",)) and 1 < len(players) == len(fars) <= _MOST_ALTERNATIVES:
                roles, names = [self._optional[far] for far in fars], self._players(fars)
                start = f"{names} look like alternatives (“{' '.join(verb)}”), but"
                both, none = f"{start} can go together.", f"{start} none is required."
                yield from self._profile(roles, [], {"several alternatives": both})
                yield from self._profile([], roles, {"none of the alternatives": none})

    def opposites(self) -> Iterator[Question]:
        for first, second in combinations(self._optional, 2):
            if _are_opposed(self._schema, first, second):
                why = f"{self._facts(first, second)} sound like opposites."
                roles = [self._optional[first], self._optional[second]]
                yield from self._profile(roles, [], {"opposites together": why})

    def no_contact(self) -> Iterator[Question]:
        ways = [a.far for a in self._attributes if _CONTACTS & {*naming(self._schema, a.far).noun}]
        if ways[1:] and all(far in self._optional for far in ways):
            why = f"Each way to reach the {self._name} is optional."
            yield from self._profile(
                [], [self._optional[f] for f in ways], {"no way to reach": why}
            )

    def dependents(self) -> Iterator[Question]:
        """An optional fact without another that it presupposes."""
        for given, needed in permutations(self._optional, 2):
            if feature := _dependency(self._schema, given, needed):
                one, other = (quoted(self._schema, role) for role in (given, needed))
                why = f"{one} seems to presuppose {other}, which is optional."
                roles = [self._optional[given]], [self._optional[needed]]
                yield from self._profile(*roles, {feature: why})

    def keys(self) -> Iterator[Question]:
        """A name or a number within an owner, and the two things that a link joins."""
        schema = self._schema
        shared = [a for a in self._attributes if a.far != a.near and not self._is_key(a)]
        references = [a for a in shared if _is_thing(schema, a.far)]
        references.sort(key=lambda a: (a.far in self._optional, not self._is_owner(a)))
        labels = [a for a in shared if a not in references and _is_label(schema, a.far)]
        if is_person(schema, self._type):
            labels = [a for a in labels if naming(schema, a.far).head not in NAMES]
        for label in labels[:2]:
            for number, owner in enumerate(references[:2]):
                name, within = (schema.name_of(schema.player[a.far]) for a in (label, owner))
                is_name = naming(schema, label.far).head in NAMES
                feature = "a name within an owner" if is_name else "a number within an owner"
                why = f"{name} looks as if it told one {self._name} from another in each {within}."
                for question in self._key([owner, label], {feature: why}):
                    yield question.noting(
                        {"reads as its owner": self._is_owner(owner), "a second owner": number > 0}
                    )
        required = [a for a in references if a.near and a.far not in self._optional]
        dated = any(style_of_type(schema, schema.player[a.far]) == "moment" for a in shared)
        is_link = (
            len(required) == 2 and len(schema.roles_of(self._type)) <= len(self._attributes) + 1
        )
        if is_link and not labels and not dated and value_type_of(schema, self._type):
            ends = self._players([a.far for a in required])
            why = f"{self._name} links {ends}, and no key stops the same link twice."
            yield from self._key(required, {"the same link twice": why})

    def _allows(self, present: Sequence[str], absent: Sequence[str] = ()) -> bool:
        return self._known.allows(Profile.of(present, absent), self._type)

    def _open(self, role: str) -> bool:
        return self._allows([role]) and self._allows([], [role])

    def _profile(
        self, present: list[str], absent: list[str], evidence: dict[str, str]
    ) -> Iterator[Question]:
        if self._allows(present, absent):
            profile = Profile.of(present, absent)
            yield profile_question(self._schema, self._type, profile).given(evidence)

    def _key(self, parts: list[Attribute], evidence: dict[str, str]) -> Iterator[Question]:
        schema, roles = self._schema, [part.far for part in parts]
        if not schema.is_internal(roles) and go_together(schema, self._type, roles, self._known):
            yield same_values_question(schema, self._type, roles).given(evidence)

    def _is_key(self, attribute: Attribute) -> bool:
        return {attribute.far} in self._schema.keys(self._schema.fact_of[attribute.far].id)

    def _is_owner(self, attribute: Attribute) -> bool:
        return attribute.near is not None and is_owner(self._schema, attribute.far, attribute.near)

    def _players(self, roles: Sequence[str]) -> str:
        return listing([self._schema.name_of(self._schema.player[role]) for role in roles], "and")

    def _facts(self, *roles: str) -> str:
        return listing([quoted(self._schema, role) for role in roles], "and")


def _is_thing(schema: Schema, role: str) -> bool:
    return is_reference(schema, role) and naming(schema, role).head not in SORTS


def _is_label(schema: Schema, role: str) -> bool:
    """Whether a value could tell the things of one owner apart."""
    named = naming(schema, role)
    others = {"phone", "telephone", "fax", "post", "postal", "zip", "status", "type"}
    qualified = not (PERSONAL | others).isdisjoint(named.noun)
    return named.head in NAMES | NUMBERS | PLACES and not qualified and "by" not in named.verb


def _are_opposed(schema: Schema, first: str, second: str) -> bool:
    one, other = naming(schema, first).words, naming(schema, second).words
    for own, its in permutations((one - other, other - one)):
        denied = {prefix + word for word in own for prefix in ("un", "in", "non", "dis")}
        if denied & its or any(good & own and bad & its for good, bad in _OUTCOMES):
            return True
    return False


def _dependency(schema: Schema, given: str, needed: str) -> str | None:
    """The feature by which one optional fact seems to presuppose another, if it does."""
    one, other = naming(schema, given), naming(schema, needed)
    if not (one.noun or other.noun):
        return None
    own, its = one.words - other.words, other.words - one.words
    if len(own) == 1 and len(its) <= 1 and (place := _ORDINALS.get(min(own), 0)) > 1:
        earlier = _ORDINALS.get(min(its)) if its else 1
        return "a second without a first" if earlier == place - 1 else None
    if comes_before(schema, needed, given) and are_comparable(schema, needed, given):
        is_life = not other.words.isdisjoint({"birth", "born"})  # a birth may well be unknown
        return None if is_life or is_limit(schema, needed) else "an end without a start"
    if any(b.head in _HALVES.get(a.head, "").split() for a, b in ((one, other), (other, one))):
        return "one half of a value"
    events = stems({word for word in (*one.verb, *other.verb) if is_participle(word)} - _VAGUE)
    shared = any(speaks_of(schema, given, {e}) and speaks_of(schema, needed, {e}) for e in events)
    times = [not n.noun or style_of_type(schema, schema.player[role]) == "moment"
             for n, role in ((one, given), (other, needed))]  # fmt: skip
    return "one part of an event" if shared and any(times) and one.verb != other.verb else None
