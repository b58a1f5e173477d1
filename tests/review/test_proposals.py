"""Each kind of constraint gives way to "Can happen" by the smallest edit, and no further."""

import pytest

from ormcore.document import Document
from ormcore.review.answering import answered
from ormcore.review.answers import contradictions
from ormcore.review.fixes.proposals import respond
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    Mandatory,
    Ring,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from support.build import Build
from support.reviewing import assert_truthful, by_sentence


def base():
    build = Build().entity("A").entity("B").value("N", "integer", examples=("1", "2", "3"))
    build.subtype("S", "A").subtype("T", "A").fact("u", "A", reading="{0} is up")
    build.fact("f", "A", "B", reading="{0} feeds {1}").fact("g", "A", "B", reading="{0} gets {1}")
    build.fact("m", "A", "N", reading="{0} has least- {1}")
    build.fact("n", "A", "N", reading="{0} has most- {1}")
    return build.fact("r", "A", "A", reading="{0} rules {1}")


def rule(constraint_class, **fields):
    return base().add(constraint_class, **fields)


def ring(*properties):
    return rule(Ring, roles=("r.0", "r.1"), properties=properties)


def sizes(*ranges):
    return tuple(CountRange(low=low, high=high) for low, high in ranges)


def one_to_one():
    return (
        Build().entity("A").entity("B").fact("f", "A", "B", unique="0 1", reading="{0} feeds {1}")
    )


def summary(constraint):
    """A constraint as a short text, such as "uniqueness f.0"."""
    fields = constraint.model_dump(exclude={"id", "name", "kind"}, exclude_defaults=True)
    return " ".join([constraint.kind, *flattened(fields)])


def flattened(value):
    if isinstance(value, dict | tuple):
        parts = value.values() if isinstance(value, dict) else value
        return [word for part in parts for word in flattened(part)]
    return [str(value)]


CAN_HAPPEN = [
    (rule(Uniqueness, roles=("f.0",)), "f", "A 1 feeds both B 1 and B 2.", ["uniqueness f.0 f.1"]),
    (
        rule(Uniqueness, roles=("f.1", "m.1")), "f",
        "A 1 and A 2 are different, yet each feeds B 1 and has least N 1.", [],
    ),
    (rule(Mandatory, roles=("f.0",)), "f", "A 1 feeds no B.", []),
    (rule(Mandatory, roles=("f.0", "u.0")), "f", "A 1 feeds no B and is not up.", []),
    (rule(Mandatory, roles=("S<A", "T<A")), "A", "A 1 is not an S and is not a T.", []),
    (
        rule(Frequency, roles=("f.0",), low=2, high=3), "f",
        "A 1 feeds B 1, and that is all for A 1.", ["frequency f.0 3"],
    ),
    (
        rule(Frequency, roles=("f.0",), high=2), "f",
        "A 1 feeds B 1, B 2 and B 3, and that is all for A 1.", ["frequency f.0 3"],
    ),
    (ring("irreflexive"), "r", "A 1 rules A 1.", []),
    (ring("asymmetric"), "r", "A 1 rules A 1.", ["ring r.0 r.1 antisymmetric"]),
    (ring("asymmetric"), "r", "A 1 rules A 2 and A 2 rules A 1.", ["ring r.0 r.1 irreflexive"]),
    (
        ring("acyclic"), "r", "A 1 rules A 2, A 2 rules A 3 and A 3 rules A 1.",
        ["ring r.0 r.1 asymmetric"],
    ),
    (
        ring("intransitive"), "r", "A 1 rules A 2, A 2 rules A 3 and A 1 rules A 3.",
        ["ring r.0 r.1 irreflexive"],
    ),
    (
        ring("strongly_intransitive"), "r",
        "A 1 rules A 2, A 2 rules A 3, A 3 rules A 4 and A 1 rules A 4.",
        ["ring r.0 r.1 intransitive acyclic"],
    ),
    (ring("symmetric"), "r", "A 1 rules A 2, but A 2 does not rule A 1.", []),
    (ring("reflexive"), "r", "A 1 rules A 2, but A 1 does not rule A 1.", []),
    (ring("purely_reflexive"), "r", "A 1 rules A 2.", []),
    (
        ring("transitive"), "r",
        "A 1 rules A 2 and A 2 rules A 3, but A 1 does not rule A 3.", [],
    ),
    (base().compare("subset", "f.0", "u.0"), "f", "A 1 feeds B 1, but is not up.", []),
    (
        base().compare("equality", "f.0 f.1", "g.0 g.1"), "f",
        "A 1 feeds B 1, but does not get B 1.", ["subset g.0 g.1 f.0 f.1"],
    ),
    (
        base().compare("exclusion", "f.0", "g.0", "u.0"), "f", "A 1 feeds B 1, and gets B 2.",
        ["exclusion g.0 u.0", "exclusion f.0 u.0"],
    ),
    (base().compare("exclusion", "S<A", "T<A"), "S", "A 1 is an S, and is a T.", []),
    (base().among("N", ("1", "5")), "N", "Some value of N is 6.", ["value N 1 6"]),
    (base().among("m.1", "1"), "m", "A 1 has least N 2.", ["value m.1 1 1 2 2"]),
    (
        rule(ValueComparison, roles=("m.1", "n.1"), operator="<"), "m",
        "A 1 has least N 1 and A 1 has most N 1 (the same).",
        ["value_comparison m.1 n.1 <="],
    ),
    (
        rule(Cardinality, subject="B", ranges=sizes((0, 1), (3, 4))), "B",
        "There are exactly 2 Bs.", ["cardinality B 4"],
    ),
    (rule(Cardinality, subject="B", ranges=sizes((1, None))), "B", "There is no B.", []),
    (
        rule(Cardinality, subject="u.0", ranges=sizes((0, 1))), "u",
        "A 1 and A 2 are both up.", ["cardinality u.0 2"],
    ),
]  # fmt: skip

CANNOT_HAPPEN = [
    (base(), "f", "A 1 feeds both B 1 and B 2.", ["uniqueness f.0"]),
    (base(), "f", "A 1 feeds no B.", ["mandatory f.0"]),
    (
        one_to_one(), "f", "A 1 feeds B 1, while A 2 feeds B 2.",
        ["uniqueness f.0", "uniqueness f.1", "cardinality f.0 1"],
    ),
    (base(), "r", "A 1 rules A 1.", ["ring r.0 r.1 irreflexive"]),
    (ring("irreflexive"), "r", "A 1 rules A 2 and A 2 rules A 1.", ["ring r.0 r.1 asymmetric"]),
    (ring("symmetric"), "r", "A 1 rules A 2 and A 2 rules A 1.", ["ring r.0 r.1 antisymmetric"]),
    (
        ring("asymmetric"), "r", "A 1 rules A 2, A 2 rules A 3 and A 3 rules A 1.",
        ["ring r.0 r.1 acyclic"],
    ),
    (
        base(), "r", "A 1 rules A 2, but A 2 does not rule A 1.",
        ["ring r.0 r.1 symmetric"],
    ),
    (
        rule(Frequency, roles=("f.0",), low=2, high=3), "f",
        "A 1 feeds both B 1 and B 2, and that is all for A 1.", ["frequency f.0 3 3"],
    ),
    (
        rule(Frequency, roles=("f.0",), low=2, high=3), "f",
        "A 1 feeds B 1, B 2 and B 3, and that is all for A 1.", ["frequency f.0 2 2"],
    ),
]  # fmt: skip


@pytest.mark.parametrize(
    ("can_happen", "build", "subject", "sentence", "expected"),
    [(True, *each) for each in CAN_HAPPEN] + [(False, *each) for each in CANNOT_HAPPEN],
)
def test_a_disagreeing_answer_proposes_the_smallest_edit(
    can_happen, build, subject, sentence, expected
):
    document = Document(build.done())
    exhibits = by_sentence(document.schema, subject)
    assert sentence in exhibits
    shown = exhibits[sentence]
    assert_truthful(shown)
    assert shown.example and not shown.also
    assert respond(document, shown, not can_happen).proposals == ()
    assert not contradictions(answered(document, shown, not can_happen))
    assert len(contradictions(answered(document, shown, can_happen))) == 1

    proposal = respond(document, shown, can_happen).proposals[0]
    assert [summary(each) for each in proposal.schema.constraints] == expected
    assert not contradictions(answered(document, shown, can_happen, proposal))
    assert len(contradictions(answered(document, shown, not can_happen, proposal))) == 1


def test_a_proposal_is_a_sentence():
    schema = ring("asymmetric").add(Mandatory, roles=("f.0",)).done()

    def proposed(subject, sentence, can_happen):
        shown = by_sentence(schema, subject)[sentence]
        return respond(Document(schema), shown, can_happen).proposals[0].sentence

    assert proposed("f", "A 1 feeds no B.", True) == "Drop the rule “Each A feeds some B.”"
    assert proposed("g", "A 1 gets no B.", False) == "Add the rule “Each A gets some B.”"
    mutual = proposed("r", "A 1 rules A 2 and A 2 rules A 1.", True)
    assert mutual.startswith("Replace “If ") and mutual.endswith("with “No A rules itself.”")


def test_the_ring_properties_that_stay_are_not_told():
    schema = ring("symmetric", "irreflexive").done()
    (proposal,) = respond(
        Document(schema), by_sentence(schema, "r")["A 1 rules A 1."], True
    ).proposals
    assert proposal.sentence == "Drop the rule “No A rules itself.”"


def test_an_implied_constraint_is_told_as_a_consequence_and_not_as_the_edit():
    build = Build().entity("A").entity("B").fact("f", "A", "B", reading="{0} feeds {1}")
    build.fact("g", "A", "B", reading="{0} gets {1}", mandatory="0")
    schema = build.add(Mandatory, roles=("f.1", "g.1"), implied=True).done()

    def proposed(subject, sentence, can_happen):
        return respond(
            Document(schema), by_sentence(schema, subject)[sentence], can_happen
        ).proposals[0]

    assert proposed("g", "A 1 gets no B.", True).sentence == (
        "Drop the rule “Each A gets some B.” This is then implied: "
        "“Each A feeds some B or gets some B, since A is not independent.”"
    )
    assert proposed("f", "No A feeds B 1.", False).sentence == (
        "Add the rule “For each B, some A feeds that B.”"
    )


@pytest.mark.parametrize(
    ("kind", "allowed", "widened"),
    [
        ("integer", ValueRange(low="1", high="5"), [ValueRange(low="1", high="6")]),
        ("integer", ValueRange(low="1"), [ValueRange(low="0")]),
        ("decimal", ValueRange(low="0", low_open=True), [ValueRange(low="0")]),
        ("decimal", ValueRange(high="5"), [ValueRange(high="5"), ValueRange(low="6", high="6")]),
    ],
)
def test_a_range_grows_by_a_value_only_if_that_admits_no_other(kind, allowed, widened):
    schema = Build().value("N", kind).add(ValueConstraint, subject="N", ranges=(allowed,)).done()
    (shown,) = by_sentence(schema, "N").values()
    assert (
        list(respond(Document(schema), shown, True).proposals[0].schema.constraints[0].ranges)
        == widened
    )


def test_a_denial_does_not_seem_to_cover_the_clause_after_it():
    build = (
        Build()
        .entity("A")
        .entity("B")
        .fact("t", "A", "B", "B", reading="{0} sent {1} while {2} was out")
    )
    build.fact("f", "A", "B", reading="{0} feeds {1}").add(Mandatory, roles=("t.0", "f.0"))
    assert list(by_sentence(build.done(), "A")) == [
        "A 1 feeds no B and it is not true that A 1 sent any B while any B was out."
    ]


def test_dropping_an_implied_mandatory_makes_the_player_independent():
    schema = rule(Mandatory, roles=("f.1", "g.1"), implied=True).done()
    shown = by_sentence(schema, "B")["No A feeds B 1 and no A gets B 1."]
    (proposal,) = respond(Document(schema), shown, True).proposals
    assert proposal.schema.types["B"].independent
    assert proposal.sentence.endswith("B becomes independent.")


def test_no_edit_lets_a_fact_occur_twice():
    schema = rule(Uniqueness, roles=("f.0", "f.1")).done()
    shown = by_sentence(schema, "f")["It is recorded twice that A 1 feeds B 1."]
    assert_truthful(shown)
    response = respond(Document(schema), shown, True)
    assert not response.proposals and "another role" in response.remark


def test_a_ring_shape_that_a_key_leaves_no_room_for_is_not_offered():
    free = by_sentence(ring("irreflexive").done(), "r")
    keyed = by_sentence(ring("irreflexive").add(Uniqueness, roles=("r.0",)).done(), "r")
    shortcut = "A 1 rules A 2, A 2 rules A 3 and A 1 rules A 3."
    assert shortcut in free and shortcut not in keyed
