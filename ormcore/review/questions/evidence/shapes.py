"""The evidence that lies in the shape of a question, and in what the rest of the model does."""

from collections.abc import Sequence

from ormcore.language.constraints import verbalize_constraint
from ormcore.review.questions.evidence.cardinality import case_evidence
from ormcore.review.questions.evidence.names import (
    NAMES,
    NUMBERS,
    PLACES,
    naming,
    quoted,
)
from ormcore.review.questions.kinds.profiles import free_roles
from ormcore.review.questions.kinds.same_values import is_reference
from ormcore.review.questions.question import Evidence, Question
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import RingShape
from ormcore.values.invented.words import words_of

_FEW = 3
_MANY = 5
_MUTUAL = frozenset(
    {"with", "married", "spouse", "partner", "sibling", "friend", "borders", "adjacent", "next",
     "neighbour", "neighbor", "twin", "similar", "related", "equivalent", "connected"}
)  # fmt: skip
_RINGS = {
    "loop": "no rule stops one from being related to itself",
    "mutual": "no rule stops it from going both ways",
    "cycle": "no rule stops it from going round in a circle",
    "one way": "no rule makes it go both ways",
    "shortcut": "no rule stops it from skipping a step",
    "long shortcut": "no rule stops it from skipping several steps",
    "no shortcut": "no rule carries it along a chain",
    "no loop": "no rule relates each one to itself",
}


def weighed(schema: Schema, question: Question) -> Question:
    """A question with the evidence for it. One that names hint at has its reason already."""
    situation = question.situation
    if question.rule:
        rule = verbalize_constraint(schema, question.rule, brief=True)
        return question.given({"tests a rule": f"It tests a rule: {rule}"})
    if question.case:
        return question.given(case_evidence(schema, question.case))
    if situation.kind == "ring":
        return question.given(_ring(schema, situation))
    question = question.noting({"five parts or more": len(question.parts) >= _MANY})
    if question.why:
        return question.noting(_subtype_cues(schema, question))
    if question.sequences:
        return question.given({"the converse of a subset": "A rule says this only one way round."})
    if situation.kind == "repeat":
        return _shared_values(schema, question)
    return _profile(schema, question)


def _ring(schema: Schema, ring: RingShape) -> Evidence:
    internal = schema.is_internal(ring.roles)
    subject = quoted(schema, ring.roles[0]) if internal else "This route"
    why = f"{subject} relates things of one kind, and {_RINGS.get(ring.shape, 'has no rule')}."
    found = {f"ring: {ring.shape}": why}
    words = {word for role in ring.roles for word in naming(schema, role).words}
    if _MUTUAL & words and ring.shape == "one way":
        found["reads both ways"] = f"{subject} reads as mutual, but may hold one way only."
    elif _MUTUAL & words and ring.shape != "loop":
        found["the shape of a mutual relation"] = ""
    elif internal and any({r} in schema.keys(schema.fact_of[r].id) for r in ring.roles):
        found |= {"a hierarchy": ""} if ring.shape in ("loop", "mutual", "cycle") else {}
    return found


def _subtype_cues(schema: Schema, question: Question) -> dict[str, bool]:
    if not question.parts or not all(part in schema.subtyping for part in question.parts):
        return {}
    heads = [naming(schema, arrow).verb[-1:] for arrow in question.parts]
    own = words_of(schema.name_of(question.subject))[-1:]
    doers = sum(head[0].endswith(("er", "or", "ee", "ant", "ent")) for head in heads if head)
    named_alike = heads.count(own) > 1 or len(set(heads)) == 1
    return {
        "subtypes named as kinds": named_alike,
        "subtypes named as roles": not named_alike and 2 * doers > len(heads),
    }


def _shared_values(schema: Schema, question: Question) -> Question:
    name, heads = schema.name_of(question.subject), (naming(schema, r).head for r in question.parts)
    why = f"No key stops one {name} from being recorded twice with these details."
    return question.given({"two alike": why}).noting(
        {
            "alike in a name or number": any(head in NAMES | NUMBERS | PLACES for head in heads),
            "alike but for an id": value_type_of(schema, question.subject) is not None,
        }
    )


def _profile(schema: Schema, question: Question) -> Question:
    assert question.pattern
    name, cut = (
        schema.name_of(question.subject),
        len(question.parts) - len(question.pattern.absences),
    )
    present, absent = question.parts[:cut], question.parts[cut:]
    own = set(free_roles(schema, question.subject))
    if not absent:
        why = f"No rule keeps any of these facts about one {name} apart."
        return question.given({"all together": why}).noting(
            _makeup(
                schema, "together", [role for role in present if _is_optional(schema, role)], own
            )
        )
    if not present or "no optional fact" in question.features:
        why = f"All these facts about {name} are optional, so one may have none of them."
        bare = not any(schema.is_mandatory(role) for role in own)
        return question.given({"no optional fact": why}).noting(
            _makeup(schema, "missing", absent, own) | {"nothing else is required": bare}
        )
    why = f"No rule says that {quoted(schema, present[0])} calls for any other fact."
    return question.given({"one fact alone": why}).noting(
        {
            "alone: a subtype": present[0] in schema.subtyping,
            "alone: an attribute": _is_single(schema, present[0]),
            "alone: few others": sum(_is_single(schema, role) for role in absent) in (1, 2),
            "alone: no other attribute": not any(_is_single(schema, role) for role in absent),
        }
    )


def _makeup(schema: Schema, label: str, roles: Sequence[str], own: set[str]) -> dict[str, bool]:
    """What sorts of the type's own optional facts a profile has, or lacks."""
    single = [role for role in roles if role in own and _is_single(schema, role)]
    fars = [far for near in single for far in schema.fact_of[near].role_ids if far != near]
    return {
        f"{label}: two or three facts": 1 < sum(role in own for role in roles) <= _FEW,
        f"{label}: several attributes": len(single) > 1,
        f"{label}: no attribute": not single,
        f"{label}: several references": sum(is_reference(schema, far) for far in fars) > 1,
        f"{label}: a flag": len(fars) < len(single),
    }


def _is_optional(schema: Schema, role: str) -> bool:
    return role in schema.subtyping or not schema.is_mandatory(role)


def _is_single(schema: Schema, role: str) -> bool:
    """Whether an instance plays a role at most once."""
    return role in schema.fact_of and {role} in schema.keys(schema.fact_of[role].id)
