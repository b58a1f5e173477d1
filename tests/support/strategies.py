"""Random small schemas."""

from typing import get_args

from hypothesis import strategies as st

from ormcore.schema.constraints import (
    Cardinality,
    Compares,
    Conditional,
    CountRange,
    Frequency,
    Has,
    JoinPath,
    Mandatory,
    Not,
    Operator,
    PathStep,
    Ring,
    RingKind,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueRange,
)
from ormcore.schema.constraints.conditions import Junction
from ormcore.schema.identification import value_type_of
from support.build import Build

KEYS = {
    1: ["", "0"],
    2: ["", "01", "0", "1", "0 1"],
    3: ["", "012", "01", "12", "01 02", "01 02 12", "0", "0 12"],
}


@st.composite
def schemas(draw, max_types=4, max_facts=4, max_extras=3, max_arity=3, sizes=(None, None, 1, 2, 3)):
    """Subtypes, objectification and identifiers, and up to `max_extras` further constraints."""
    build, names = Build(), []
    for name in "ABCDEFGH"[: draw(st.integers(1, max_types))]:
        shape = draw(st.sampled_from(["named", "named", "value", "bare", "subtype"]))
        size = draw(st.sampled_from(sizes))
        among = [("1", str(size))] if size else []
        if shape == "subtype" and names:
            parents = st.lists(st.sampled_from(names), min_size=1, max_size=2, unique=True)
            first, *others = draw(parents)
            family = build.done().family
            build.subtype(name, first, *(o for o in others if family[o] == family[first]))
        elif shape == "value":
            build.value(name, "integer", among=among)
        else:
            build.entity(name, "" if shape == "bare" else "nr", "integer", among=among)
        names.append(name)
    facts = [f"f{n}" for n in range(draw(st.integers(1, max_facts)))]
    for fact in facts:
        arity = min(draw(st.sampled_from([2, 2, 2, 1, 3])), max_arity)
        players = [draw(st.sampled_from(names)) for _ in range(arity)]
        total = "".join(str(at) for at in range(arity) if draw(st.integers(0, 2)) == 2)
        build.fact(fact, *players, unique=draw(st.sampled_from(KEYS[arity])), mandatory=total)
        shape = draw(st.integers(0, 7))
        if shape == 7:
            names.append(fact.upper())
            build.entity(names[-1], objectifies=fact)
        elif shape == 6:
            _add_composite(draw, build, f"K{fact}", names)
    for _ in range(draw(st.integers(0, max_extras))):
        _add_constraint(draw, build, names)
    return build.done()


def _add_composite(draw, build, name, names):
    build.entity(name)
    for part in "ab":
        build.fact(name + part, name, draw(st.sampled_from(names)), unique="0", mandatory="0")
    build.identify(name, f"{name}a.1", f"{name}b.1")
    names.append(name)


def _add_constraint(draw, build, names):
    schema = build.done()
    facts = [fact for fact in schema.fact_types if not fact.id.endswith("_ref")]
    singles = [role for fact in facts for role in fact.role_ids] + list(schema.subtyping)
    pairs = [(a, b) for fact in facts for a in fact.role_ids for b in fact.role_ids if a != b]

    def families(*roles):
        return [schema.family[schema.player[role]] for role in roles]

    def valued(role):
        return value_type_of(schema, schema.player.get(role, role)) is not None

    alike = [(a, b) for a in singles for b in singles if a != b and families(a) == families(b)]
    twins = [(a, b) for a in pairs for b in pairs if a != b and families(*a) == families(*b)]
    binary = [pair for pair in pairs if len(schema.fact_of[pair[0]].roles) == 2]
    stars = [
        (a[1], b[1]) for a in binary for b in binary if a < b and families(a[0]) == families(b[0])
    ]
    restrictable = [
        each for each in singles + names if each not in schema.subtyping and valued(each)
    ]
    choices = {
        "mandatory": alike,
        "compare": [(a, b) for a, b in alike] + [(" ".join(a), " ".join(b)) for a, b in twins],
        "ring": [pair for pair in pairs if families(pair[0]) == families(pair[1])],
        "frequency": [(role,) for role in singles if role in schema.roles] + pairs,
        "external": [pair for pair in stars if not schema.is_internal(pair)],
        "values": [each for each in restrictable if f"{each}.values" not in schema.constraint],
        "comparison": [pair for pair in pairs if all(map(valued, pair))],
        "cardinality": names,
        "conditional": [name for name in names if schema.roles_of(name)],
    }
    kind = draw(st.sampled_from([kind for kind, options in choices.items() if options]))
    chosen = draw(st.sampled_from(choices[kind]))
    low = draw(st.integers(1, 3))
    high = draw(st.sampled_from([None, low, low + 1]))
    match kind:
        case "mandatory":
            build.add(Mandatory, roles=chosen)
        case "compare":
            build.compare(draw(st.sampled_from(["subset", "equality", "exclusion"])), *chosen)
        case "ring":
            kinds = st.lists(
                st.sampled_from(get_args(RingKind)), min_size=1, max_size=2, unique=True
            )
            build.add(Ring, roles=chosen, properties=tuple(draw(kinds)))
        case "frequency":
            build.add(Frequency, roles=chosen, low=low, high=high)
        case "external":
            build.add(Uniqueness, roles=chosen)
        case "values":
            build.among(chosen, (str(low), str(high or 9)))
        case "comparison":
            operator = draw(st.sampled_from(get_args(Operator)))
            build.add(ValueComparison, roles=chosen, operator=operator)
        case "cardinality":
            build.add(Cardinality, subject=chosen, ranges=(CountRange(low=low - 1, high=high),))
        case "conditional":
            build.constraints.append(draw(conditionals(schema, chosen, len(build.constraints))))


RANGES = [
    ValueRange(low="1", high="1"),
    ValueRange(low="2", high="2"),
    ValueRange(low="2"),
    ValueRange(high="2", high_open=True),
    ValueRange(low="1", high="3", low_open=True),
]


def conditions(tests):
    """Small trees over some tests, in no normal form."""

    def joined(parts):
        kinds, several = st.sampled_from(["all", "any"]), st.lists(parts, min_size=2, max_size=3)
        return st.builds(Not, part=parts) | st.builds(Junction, kind=kinds, parts=several)

    return st.recursive(tests, joined, max_leaves=3)


@st.composite
def conditionals(draw, schema, about, number=0):
    """A conditional rule about a type: one-way, two-way or a key."""
    roles = [role.id for above in schema.lineage(about) for role in schema.roles_of(above)]
    ends = [(near, far) for near in roles for far in schema.fact_of[near].role_ids if far != near]
    if nested := schema.types[about].objectifies:
        ends += [(about, far) for far in schema.facts[nested].role_ids]
    parts = [Has(subject=near, value_role=far) for near, far in ends]
    valued = [has for has in parts if value_type_of(schema, schema.player[has.valued])]
    tests = st.sampled_from([Has(subject=each) for each in roles + schema.relatives(about)[1:]])
    if valued:
        sides, operators = st.sampled_from(valued), st.sampled_from(get_args(Operator))
        ranges = st.lists(st.sampled_from(RANGES), min_size=1, max_size=2)
        tests |= st.builds(lambda has, allowed: has.but(ranges=allowed), sides, ranges)
        tests |= st.builds(Compares, left=sides, operator=operators, right=sides)
    rule = Conditional(id=f"c{number}", about=about, where=draw(conditions(tests)))
    if parts and draw(st.integers(0, 2)) == 2:
        return rule.but(unique=draw(st.lists(st.sampled_from(parts), max_size=2, unique=True)))
    return rule.but(then=draw(conditions(tests)), both_ways=draw(st.booleans()))


@st.composite
def conditional_schemas(draw):
    """A type with subtypes, a unary, a ring and two values, under conditional rules."""
    kind = draw(st.sampled_from(["integer", "integer", "decimal", "text"]))
    build = Build().entity("P").value("N", kind).subtype("A", "P").fact("u", "P")
    for fact, player in ("fN", "gN", "rP"):
        total = draw(st.sampled_from(["", "", "0"]))
        build.fact(
            fact, "P", player, unique=draw(st.sampled_from(["0", "0", "01"])), mandatory=total
        )
    for _ in range(draw(st.integers(1, 3))):
        about = draw(st.sampled_from("PPA"))
        build.constraints.append(draw(conditionals(build.done(), about, len(build.constraints))))
    return build.done()


@st.composite
def joined_schemas(draw):
    """Three binaries and a unary over two types, under constraints that join them."""
    build = Build().entity("A").entity("B")
    for fact, *players in ("fAB", "gBB", "hAB"):
        total = draw(st.sampled_from(["", "", "0", "1"]))
        build.fact(fact, *players, unique=draw(st.sampled_from(KEYS[2])), mandatory=total)
    build.fact("u", "A").entity("H", objectifies="h").fact("k", "H", "B", unique="0")
    onward = (PathStep(predicate="f", variables=(0, 1)), PathStep(predicate="g", variables=(1, 2)))
    nested = (
        PathStep(predicate="h", variables=(0, 1), object=3),
        PathStep(predicate="k", variables=(3, 2)),
    )
    sequences = [
        RoleSequence(roles=("f.0", "g.1"), path=JoinPath(steps=onward, outputs=(0, 2))),
        RoleSequence(roles=("h.0", "k.1"), path=JoinPath(steps=nested, outputs=(0, 2))),
        RoleSequence(roles=("h.0", "h.1")),
        RoleSequence(roles=("f.0", "f.1")),
    ]
    kind = draw(st.sampled_from(["subset", "equality", "exclusion"]))
    build.add(SetComparison, kind=kind, sequences=tuple(draw(st.permutations(sequences))[:2]))
    roles = draw(st.sampled_from([("f.1", "h.1"), ("f.1", "u.0"), ("h.0", "k.1")]))
    counts = draw(st.sampled_from([None, (1, 1), (1, 2), (2, None)]))
    if counts == (1, 1):
        build.add(Uniqueness, roles=roles)
    elif counts:
        build.add(Frequency, roles=roles, low=counts[0], high=counts[1])
    return build.done()
