"""Ring constraints, with subscripts to tell the players apart."""

from ormcore.language.clauses import SentenceVariables, common_type, is_personal, output_types
from ormcore.language.english import with_article
from ormcore.language.readings import fact_phrase, fill, predicate_from, template
from ormcore.schema.constraints import JoinPath, Ring, RingKind
from ormcore.schema.elements import FactType
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema

IMPOSSIBLE = "it is impossible that "

# Each wording has a place for the clause of each pair, and for the players a and b.
_WORDINGS: dict[RingKind, tuple[str, tuple[str, ...]]] = {
    "irreflexive": (IMPOSSIBLE + "{0}", ("aa",)),
    "reflexive": ("if {0} then {1}", ("ab", "aa")),
    "purely_reflexive": ("if {0} then {a} is {b}", ("ab",)),
    "symmetric": ("if {0} then {1}", ("ab", "ba")),
    "asymmetric": ("if {0} then it is not true that {1}", ("ab", "ba")),
    "antisymmetric": ("if {0} and {a} is not {b} then it is not true that {1}", ("ab", "ba")),
    "transitive": ("if {0} and {1} then {2}", ("ab", "bc", "ac")),
    "intransitive": ("if {0} and {1} then it is not true that {2}", ("ab", "bc", "ac")),
    "strongly_intransitive": (
        "if {0} then no chain of two or more such facts leads from {a} to {b}",
        ("ab",),
    ),
    "acyclic": (
        "if {0} then {a} is not {b}, and no chain of such facts leads from {b} back to {a}",
        ("ab",),
    ),
}


def ring(schema: Schema, constraint: Ring, kind: RingKind) -> str:
    """The clause for one property of a ring constraint."""
    player = common_type(schema, output_types(schema, constraint.sequences[0]))
    if kind == "irreflexive" and (short := _not_itself(schema, constraint, player)):
        return short
    if kind == "acyclic" and (short := _not_itself(schema, constraint, player)):
        return f"{short}, directly or indirectly"
    if kind == "acyclic" and player and (fact := _whole_binary(schema, constraint)):
        name, phrase = schema.name_of(player), fact_phrase(schema, fact.id)
        return f"no chain of facts “{phrase}” leads from {with_article(name)} back to that {name}"
    wording, pairs = _WORDINGS[kind]
    scope, join = SentenceVariables(schema), join_of(schema, constraint.sequences[0])
    if kind != "reflexive":  # the only property that tells the two directions apart
        join = _in_spoken_order(schema, join, player)
    things = {letter: scope.new(player) for letter in dict.fromkeys("".join(pairs))}
    facts = [scope.bind(join, [things[letter] for letter in pair]) for pair in pairs]
    clauses = [scope.say(atoms) for atoms in facts]
    return wording.format(*clauses, **{letter: scope.term(v) for letter, v in things.items()})


def _in_spoken_order(schema: Schema, join: JoinPath, player: str) -> JoinPath:
    """The join with the output that is said first in front, so that chains run as they are read."""
    scope = SentenceVariables(schema)
    first, second = scope.new(player), scope.new(player)
    scope.say(scope.bind(join, [first, second]))
    said = [variable for variable in scope.numbered if variable in (first, second)]
    return join if said[0] is first else join.but(outputs=join.outputs[::-1])


def _whole_binary(schema: Schema, constraint: Ring) -> FactType | None:
    fact = schema.fact_of[constraint.roles[0]]
    return None if constraint.path or set(fact.role_ids) != set(constraint.roles) else fact


def _not_itself(schema: Schema, constraint: Ring, player: str) -> str:
    fact = _whole_binary(schema, constraint)
    if fact is None or not player:
        return ""
    for role, other in (fact.role_ids, fact.role_ids[::-1]):
        reading = predicate_from(fact, role)
        last = template(reading.text).slots[-1] if reading else None
        if reading and last and not last.bound and not last.then.strip():
            itself = "themselves" if is_personal(schema, player) else "itself"
            name = schema.name_of(player)
            if constraint.deontic:
                return IMPOSSIBLE + fill(reading, {role: with_article(name), other: itself})
            return fill(reading, {role: f"no {name}", other: itself})
    return ""
