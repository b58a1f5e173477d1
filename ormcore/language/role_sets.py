"""Mandatory, subset, equality and exclusion: who must or must not play which roles."""

from ormcore.language.clauses import Atom, SentenceVariables, Variable, common_type, output_types
from ormcore.language.english import listing, with_article
from ormcore.language.readings import role_phrase
from ormcore.language.rings import IMPOSSIBLE
from ormcore.schema.constraints import Mandatory, SetComparison
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema


def mandatory(schema: Schema, constraint: Mandatory, most: int | None = None) -> str:
    """The clause for a mandatory constraint: "each Order is placed by some Customer"."""
    scope = SentenceVariables(schema)
    player = scope.new(schema.mandatory_player(constraint) or "")
    roles = constraint.roles
    if constraint.implied:  # nobody chose their order, which differs from format to format
        roles = tuple(sorted(roles, key=lambda role: role_phrase(schema, role)))
    options = [scope.bind_roles((role,), [player]) for role in roles]
    if all(scope.leads(player, atoms) for atoms in options):
        subject = scope.subject(player)
        phrases = [scope.verb_phrases(player, atoms) for atoms in options]
        if all(atoms[0].predicate in schema.types for atoms in options):
            phrases[1:] = [phrase.removeprefix("is ") for phrase in phrases[1:]]
        clause = f"each {subject} {listing(phrases, 'or', most)}"
    else:
        subject = scope.noun(player)
        clause = (
            f"for each {subject}, {listing([scope.say(atoms) for atoms in options], 'or', most)}"
        )
    if constraint.implied:
        return f"{clause}, since {scope.name(player)} is not independent"
    return clause


def set_comparison(
    schema: Schema, constraint: SetComparison, most: int | None = None, in_full: bool = False
) -> str:
    """The clause for a subset, equality or exclusion. `in_full` forgoes the short forms."""
    scope = SentenceVariables(schema)
    players = zip(
        *(output_types(schema, sequence) for sequence in constraint.sequences), strict=True
    )
    subset = constraint.kind == "subset"
    shared = [scope.new(column[0] if subset else common_type(schema, column)) for column in players]
    sides = [scope.bind(join_of(schema, sequence), shared) for sequence in constraint.sequences]
    single = len(shared) == 1 and not in_full
    if subset and single and all(_is_about(scope, shared[0], side) for side in sides):
        subject, pronoun = scope.subject(shared[0]), scope.pronoun(shared[0])
        given, then = (scope.verb_phrases(shared[0], side) for side in sides)
        return f"each {subject} {pronoun} {given} {_also(then)}"
    if subset:
        return f"if {scope.say(sides[0])} then {scope.say(sides[1])}"
    if (
        constraint.kind == "exclusion"
        and single
        and (short := _short_exclusion(scope, sides, most))
    ):
        return short
    if constraint.kind == "exclusion" and len(sides) == 2:
        return f"{IMPOSSIBLE}{scope.say(sides[0])} while {scope.say(sides[1])}"
    given, clauses = scope.nouns(shared), [scope.say(side) for side in sides]
    if most is not None and len(clauses) > most + 1:
        clauses[most:] = [f"{len(clauses) - most:,} more"]
    if constraint.kind == "exclusion":
        return f"for each {given}, at most one of the following holds: {'; '.join(clauses)}"
    if len(sides) == 2:
        return f"for each {given}, {clauses[0]} if and only if {clauses[1]}"
    return f"for each {given}, all or none of the following hold: {'; '.join(clauses)}"


def _is_about(scope: SentenceVariables, subject: Variable, side: list[Atom]) -> bool:
    """Whether one side of a comparison is a single verb phrase for the subject."""
    return len(side) == 1 and scope.leads(subject, side)


def _also(verb_phrase: str) -> str:
    verb, _, rest = verb_phrase.partition(" ")
    return f"{verb} also {rest}" if verb in ("is", "was") and rest else f"also {verb_phrase}"


def _short_exclusion(scope: SentenceVariables, sides: list[list[Atom]], most: int | None) -> str:
    schema, player = scope.schema, scope.variables[0]
    if not all(_is_about(scope, player, side) for side in sides):
        return ""
    if all(side[0].predicate in schema.types for side in sides):
        kinds = [with_article(schema.name_of(side[0].predicate)) for side in sides]
        amount = "both" if len(kinds) == 2 else "more than one of"
        return f"no {scope.subject(player)} is {amount} {listing(kinds, most=most)}"
    if len(sides) > 2:
        return ""
    subject = scope.subject(player)
    first, second = (scope.verb_phrases(player, side) for side in sides)
    for verb in ("is ", "was "):
        if first.startswith(verb) and second.startswith(verb):
            return f"no {subject} {verb}both {first[len(verb) :]} and {second[len(verb) :]}"
    return f"no {subject} both {first} and {second}"
