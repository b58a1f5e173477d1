import pytest

from ormcore.language.constraints import verbalize_constraint
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    JoinPath,
    Mandatory,
    OpaqueConstraint,
    PathStep,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from support.build import Build

SCHEMA = (
    Build()
    .entity("Person", "name")
    .entity("Car", "nr")
    .entity("Garage", "name")
    .entity("Series")
    .value("Name")
    .value("Age", "integer")
    .value("Date", "date")
    .subtype("Adult", "Person")
    .subtype("Child", "Person")
    .fact("owns", "Person", "Car", inverse="{0} is owned by {1}")
    .fact("drives", "Person", "Car")
    .fact("watches", "Person", "Series")
    .fact("houses", "Garage", "Car")
    .fact("rents", "Person", "Garage")
    .fact("named", "Person", "Name", reading="{0} has given- {1}")
    .fact("aged", "Person", "Age", reading="{0} has {1}")
    .fact("born", "Person", "Date", reading="{0} was born on {1}")
    .fact("died", "Person", "Date", reading="{0} died on {1}")
    .fact("keys", "Car", "Person", reading="keys of {0} are with {1}")
    .fact("smokes", "Person")
    .fact("parent", "Person", "Person", reading="{0} is a parent of {1}")
    .fact("tows", "Car", "Car")
    .fact("sold", "Person", "Car", "Date", reading="{0} sold {1} on {2}")
    .entity("Sale", objectifies="sold")
    .fact("at", "Sale", "Garage", reading="{0} is at {1}")
    .done()
)


def on(kind, roles, **fields):
    return kind(id="c", roles=tuple(roles.split()), **fields)


def compare(kind, *sequences, **fields):
    parts = [RoleSequence(roles=s.split()) if isinstance(s, str) else s for s in sequences]
    return SetComparison(id="c", kind=kind, sequences=parts, **fields)


def joined(roles, outputs, *steps):
    path = JoinPath(steps=[PathStep(predicate=p, variables=v) for p, *v in steps], outputs=outputs)
    return RoleSequence(roles=roles.split(), path=path)


def values(subject, *ranges, **fields):
    return ValueConstraint(id="c", subject=subject, ranges=ranges, **fields)


def counts(subject, *ranges):
    ranges = [CountRange(low=low, high=high) for low, high in ranges]
    return Cardinality(id="c", subject=subject, ranges=ranges)


def ring(kind, roles="parent.0 parent.1", **fields):
    return on(Ring, roles, properties=(kind,), **fields)


RENTED = joined("rents.0 houses.1", (0, 2), ("rents", 0, 1), ("houses", 1, 2))
IF_PARENT = "If some Person₁ is a parent of some Person₂"
SENTENCES = [
    (on(Uniqueness, "at.0"), "Each Sale is at no more than one Garage."),
    (counts("Garage", (2, 5)), "There are at least 2 and at most 5 Garages."),
    (counts("Garage", (0, 0)), "There is no Garage."),
    (values("Age", ValueRange(low="18")), "The possible values of Age are 18 or more."),
    (on(Uniqueness, "owns.1"), "Each Car is owned by at most one Person."),
    (on(Uniqueness, "drives.1"), "For each Car, at most one Person drives that Car."),
    (on(Uniqueness, "named.0"), "Each Person has at most one given Name."),
    (on(Uniqueness, "named.1"), "For each Name, at most one Person has that given Name."),
    (on(Uniqueness, "keys.0"), "For each Car, keys of that Car are with at most one Person."),
    (on(Uniqueness, "parent.1"), "For each Person₁, at most one Person₂ is a parent of Person₁."),
    (
        on(Uniqueness, "owns.0 owns.1"),
        "No fact “Person owns Car” is recorded twice.",
    ),
    (
        on(Uniqueness, "sold.1 sold.2"),
        "For each Car and Date, at most one Person sold that Car on that Date.",
    ),
    (
        on(Uniqueness, "sold.1"),
        "For each Car, there is at most one combination of Person and Date for which that Person "
        "sold that Car on that Date.",
    ),
    (
        on(Uniqueness, "named.1 born.1"),
        "For each Name and Date, at most one Person has that given Name and was born on that Date.",
    ),
    (
        on(Uniqueness, "drives.0 houses.0"),
        "For each Person and Garage, there is at most one Car for which that Person drives that "
        "Car and that Garage houses that Car.",
    ),
    (
        on(Uniqueness, "owns.0", deontic=True),
        "It is obligatory that each Person owns at most one Car.",
    ),
    (on(Mandatory, "owns.1"), "Each Car is owned by some Person."),
    (on(Mandatory, "drives.1"), "For each Car, some Person drives that Car."),
    (on(Mandatory, "smokes.0 drives.0"), "Each Person smokes or drives some Car."),
    (on(Mandatory, "Adult<Person Child<Person"), "Each Person is an Adult or a Child."),
    (
        on(Mandatory, "owns.1", implied=True),
        "Each Car is owned by some Person, since Car is not independent.",
    ),
    (on(Frequency, "owns.0", high=3), "Each Person owns at most 3 Cars."),
    (on(Frequency, "watches.0", high=3), "Each Person watches at most 3 instances of Series."),
    (on(Frequency, "owns.0", low=2, high=2), "Each Person who owns some Car owns exactly 2 Cars."),
    (
        on(Frequency, "owns.1", low=2),
        "Each Car that is owned by some Person is owned by at least 2 Persons.",
    ),
    (
        on(Frequency, "drives.1", low=2, high=4),
        "For each Car, if some Person drives that Car then there are at least 2 and at most 4 such "
        "Persons.",
    ),
    (
        compare("subset", "drives.0 drives.1", "owns.0 owns.1"),
        "If some Person drives some Car then that Person owns that Car.",
    ),
    (
        compare("subset", "drives.0", "owns.0"),
        "Each Person who drives some Car also owns some Car.",
    ),
    (
        compare("subset", "smokes.0", "Adult<Person"),
        "Each Person who smokes is also an Adult.",
    ),
    (
        compare("subset", "owns.0 owns.1", RENTED),
        "If some Person owns some Car then that Person rents some Garage that houses that Car.",
    ),
    (
        compare("subset", "parent.0 parent.1", joined("smokes.0 smokes.0", (0, 0), ("smokes", 0))),
        f"{IF_PARENT} then Person₁ smokes and Person₁ is Person₂.",
    ),
    (
        compare("subset", "owns.0", joined("smokes.0", (0,), ("smokes", 0), ("Adult", 0))),
        "If some Person owns some Car then that Person smokes and is an Adult.",
    ),
    (
        compare("equality", "drives.0", "owns.0"),
        "For each Person, that Person drives some Car if and only if that Person owns some Car.",
    ),
    (
        compare("equality", "smokes.0", "owns.0", "rents.0"),
        "For each Person, all or none of the following hold: that Person smokes; that Person owns "
        "some Car; that Person rents some Garage.",
    ),
    (compare("exclusion", "smokes.0", "drives.0"), "No Person both smokes and drives some Car."),
    (
        compare("exclusion", "Adult<Person", "Child<Person"),
        "No Person is both an Adult and a Child.",
    ),
    (
        compare("exclusion", "drives.0 drives.1", "owns.0 owns.1"),
        "It is impossible that some Person drives some Car while that Person owns that Car.",
    ),
    (ring("irreflexive"), "No Person is a parent of themselves."),
    (ring("irreflexive", "tows.0 tows.1"), "No Car tows itself."),
    (ring("irreflexive", "tows.0 tows.1", deontic=True), "It is forbidden that a Car tows itself."),
    (ring("reflexive"), f"{IF_PARENT} then Person₁ is a parent of Person₁."),
    (ring("reflexive", "parent.1 parent.0"), f"{IF_PARENT} then Person₂ is a parent of Person₂."),
    (ring("purely_reflexive"), f"{IF_PARENT} then Person₁ is Person₂."),
    (ring("symmetric"), f"{IF_PARENT} then Person₂ is a parent of Person₁."),
    (ring("asymmetric"), f"{IF_PARENT} then it is not true that Person₂ is a parent of Person₁."),
    (
        ring("antisymmetric"),
        f"{IF_PARENT} and Person₁ is not Person₂ then it is not true that Person₂ is a parent of "
        "Person₁.",
    ),
    (
        ring("transitive"),
        f"{IF_PARENT} and Person₂ is a parent of some Person₃ then Person₁ is a parent of Person₃.",
    ),
    (
        ring("intransitive"),
        f"{IF_PARENT} and Person₂ is a parent of some Person₃ then it is not true that Person₁ is "
        "a parent of Person₃.",
    ),
    *(
        (
            ring("strongly_intransitive", roles),
            f"{IF_PARENT} then no chain of two or more such facts leads from Person₁ to Person₂.",
        )
        for roles in ("parent.0 parent.1", "parent.1 parent.0")
    ),
    (
        ring("acyclic", "parent.1 parent.0"),
        "No Person is a parent of themselves, directly or indirectly.",
    ),
    (
        on(ValueComparison, "died.1 born.1", operator=">="),
        "If some Person died on some Date₁ and was born on some Date₂ then Date₁ is no earlier "
        "than Date₂.",
    ),
    (
        values("Name", ValueRange(low="A", high="A"), ValueRange(low="B", high="B")),
        "The possible values of Name are 'A' and 'B'.",
    ),
    (
        values("aged.1", ValueRange(low="0", high="140", high_open=True)),
        "The possible values of Age in “Person has Age” are 0 up to but not including 140.",
    ),
    (
        values("Age", ValueRange(low="17", low_open=True), deontic=True),
        "It is obligatory that the values of Age are limited to those above 17.",
    ),
    (counts("Garage", (0, 1)), "There is at most one Garage."),
    (
        counts("Garage", (0, 0), (3, None)),
        "Each population of Garage has no instances, or at least 3 instances.",
    ),
    (
        counts("parent.1", (2, 2)),
        "Each population of “Person₁ is a parent of Person₂” involves exactly 2 instances of "
        "Person₂.",
    ),
    (
        OpaqueConstraint(id="c", text="age > 3"),
        "The source file states this rule: age > 3.",
    ),
    (
        on(Uniqueness, "owns.0", path=JoinPath(unsupported="a negation")),
        "A uniqueness constraint on Person in “Person owns Car” has no wording, since its join "
        "path has a negation.",
    ),
]


@pytest.mark.parametrize(("constraint", "expected"), SENTENCES, ids=range(len(SENTENCES)))
def test_a_constraint_reads_as(constraint, expected):
    assert verbalize_constraint(SCHEMA, constraint) == expected


def test_a_projected_object_is_named_by_its_own_type_and_not_by_its_stand_in_role():
    step = PathStep(predicate="sold", variables=(1, 2, 3), object=0)
    sales = RoleSequence(roles=("sold.0",), path=JoinPath(steps=(step,), outputs=(0,)))
    assert verbalize_constraint(SCHEMA, compare("subset", sales, "at.0")) == (
        "If some Sale is where some Person sold some Car on some Date then that Sale is at some "
        "Garage."
    )


def test_a_fact_type_without_a_reading_or_a_player_stays_grammatical():
    fact = SCHEMA.facts["drives"]
    bare = fact.but(readings=(), roles=(fact.roles[0], fact.roles[1].but(player="")))
    schema = SCHEMA.but(fact_types=(bare,))
    assert verbalize_constraint(schema, on(Mandatory, "drives.0")) == (
        "Each Person is related to some unspecified object."
    )


def test_exclusive_roles_share_their_verb_to_be():
    build = Build().entity("Academic").value("Date")
    build.fact("t", "Academic", reading="{0} is tenured")
    build.fact("c", "Academic", "Date", reading="{0} is contracted until {1}")
    schema = build.compare("exclusion", "t.0", "c.0").done()
    assert verbalize_constraint(schema, schema.constraints[-1]) == (
        "No Academic is both tenured and contracted until some Date."
    )


def through_a_sale(fact, variables):
    steps = (
        PathStep(predicate="at", variables=(0, 1)),
        PathStep(predicate=fact, variables=variables, object=0),
    )
    return RoleSequence(roles=(f"{fact}.0", "at.1"), path=JoinPath(steps=steps, outputs=(2, 1)))


def test_a_join_through_an_objectified_fact_names_only_the_roles_that_matter():
    subset = compare("subset", "rents.0 rents.1", through_a_sale("sold", (2, 3, 4)))
    assert verbalize_constraint(SCHEMA, subset) == (
        "If some Person rents some Garage then some Sale is at that Garage and involves that "
        "Person."
    )


def test_the_whole_objectified_fact_is_said_where_two_roles_have_one_type():
    sale = SCHEMA.types["Sale"].but(objectifies="parent")
    schema = SCHEMA.but(object_types=[sale if t.id == "Sale" else t for t in SCHEMA.object_types])
    subset = compare("subset", "rents.0 rents.1", through_a_sale("parent", (2, 3)))
    assert "that Sale is where Person₁ is a parent of some Person₂" in verbalize_constraint(
        schema, subset
    )


def test_a_brief_sentence_counts_the_rest_of_a_long_list():
    ages = values("Age", *(ValueRange(low=str(n), high=str(n)) for n in range(5000)))
    assert verbalize_constraint(SCHEMA, ages, brief=True).endswith("6, 7 and 4,992 more.")
    assert verbalize_constraint(SCHEMA, ages).endswith("4998 and 4999.")


def test_a_join_through_an_objectified_fact_without_a_player_has_a_sentence():
    build = Build().entity("Person").entity("Garage").fact("sold", "Person", "")
    build.entity("Sale", objectifies="sold").fact("at", "Sale", "Garage", reading="{0} is at {1}")
    assert verbalize_constraint(build.done(), on(Uniqueness, "sold.0 at.1")) == (
        "For each Person and Garage, at most one Sale involves that Person and is at that Garage."
    )
