"""The rules of one schema that another lacks, each with an example that only the other allows."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace

from ormcore.caching import cached_property
from ormcore.checker import breaches
from ormcore.compare.borrowing import borrowing, needs_borrowing
from ormcore.compare.results import OTHER, Difference, Edit, Side
from ormcore.compare.taking import Upheld, both, loosening
from ormcore.compare.telling import example_of, questions_against, told_breach
from ormcore.compare.translation import Translation, references_of
from ormcore.compare.witnesses import span
from ormcore.enforcement import why_unenforceable
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import is_spanning
from ormcore.progress import Progress
from ormcore.schema.comparison import meaning_of
from ormcore.schema.constraints import Constraint, Mandatory, OpaqueConstraint, subjects_of
from ormcore.schema.constraints.implication import implying
from ormcore.schema.edits.implied import is_implied, own_roles
from ormcore.schema.identification import simple_chain
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.values.domains.domain import restrictions
from ormcore.values.domains.ranges import canonical_ranges


@dataclass
class Findings:
    """What a comparison has found so far."""

    differences: list[Difference] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    upheld: Upheld = field(default_factory=dict)


def value_places(way: Translation, value_type: str) -> list[tuple[str, str]]:
    """Where the values of a source's type stand, each place with its counterpart in the target.

    That is the type itself if its counterpart plays the same roles, and else each of its roles.
    """
    source, target, theirs = way.source, way.target, way.ids.get(value_type)
    roles = [role.id for role in source.roles_of(value_type) if role.id in way.ids]
    if theirs:
        alike = {way.ids[role] for role in roles} == {role.id for role in target.roles_of(theirs)}
        if alike or source.subtypes(value_type):
            return [(value_type, theirs)]
    return [(role, way.ids[role]) for role in roles]


class RuleCheck:
    """Holds the rules of a source schema against a target, the side that may allow more."""

    def __init__(self, way: Translation, side: Side, found: Findings, progress: Progress) -> None:
        self.way, self.side, self.found, self.progress = way, side, found, progress
        self.unplaced: list[Constraint] = []  # about what the target lacks, or has otherwise
        self.reshaped: Collection[str] = ()

    def run(self, reshaped: Collection[str]) -> None:
        """Goes through all the rules. The target stores the `reshaped` elements as others."""
        self.reshaped = reshaped
        rules = self.way.source.constraints
        for number, rule in enumerate(rules):
            if not number % 50:
                self.progress(f"Comparing the rules of the {OTHER[self.side]} schema")
            if not self.check(rule):
                self.unplaced.append(rule)

    def check(self, rule: Constraint) -> bool:
        """Notes what the target makes of a rule. False if it cannot even be said there."""
        way, source = self.way, self.way.source
        if self._says_nothing(rule):
            return True
        if why_unenforceable(source, rule):
            return self._check_words(rule)
        subject = source.types.get(rule.subject) if rule.kind == "value" else None
        if subject and subject.kind == "value":
            places = value_places(way, subject.id)
            carried: list[Constraint | None] = [rule.but(subject=place) for _, place in places]
        else:
            carried = [way.rule(rule)]
        if carried == [None] and rule.id in self._borrowers:
            way = self._wider
            carried = [way.rule(rule)]
        return all([each and self._decide(way, rule, each) for each in carried] or [False])

    @cached_property
    def _borrowers(self) -> dict[str, Constraint]:
        """The rules by which new elements forbid old rows. That a lost one went is news enough."""
        way, source = self.way, self.way.source
        return {
            rule.id: rule
            for rule in (source.constraints if self.side == "old" else ())
            if not is_implied(rule) and not why_unenforceable(source, rule)
            if needs_borrowing(way, rule)
            if not any(each in self.reshaped for each in span(source, rule))
        }

    @cached_property
    def _wider(self) -> Translation:
        return borrowing(self.way, list(self._borrowers.values()))

    def _says_nothing(self, rule: Constraint) -> bool:
        source = self.way.source
        if rule.kind == "uniqueness" and not rule.path:
            return source.is_internal(rule.roles) and is_spanning(source, rule)
        return isinstance(rule, Mandatory) and rule.implied and self._is_incidental(rule)

    def _is_incidental(self, rule: Mandatory) -> bool:
        """Whether "it plays some role" differs only by the roles that there are, if at all."""
        way, player = self.way, self.way.source.mandatory_player(rule) if rule.roles else None
        if player is None or (theirs := way.ids.get(player)) is None or not way.has(rule.roles):
            return True
        counterpart = way.target.types[theirs]
        if counterpart.kind == "value" and not (counterpart.independent or self._target_implies):
            return True
        return not way.back.has(own_roles(way.target, theirs))

    @cached_property
    def _target_implies(self) -> bool:
        return any(map(is_implied, self.way.target.constraints))

    @cached_property
    def _stated(self) -> set[Constraint]:
        return {rule.but(id="", name="") for rule in self.way.target.constraints}

    def _is_plainly_kept(self, target: Schema, rule: Constraint) -> bool:
        if target.constraint.get(rule.id) == rule or rule.but(id="", name="") in self._stated:
            return True
        if rule.kind == "ring" and rule.properties[1:]:  # each may be a constraint of its own there
            parts = (rule.but(properties=(each,)) for each in rule.properties)
            if all(self._is_plainly_kept(target, part) for part in parts):
                return True
        if rule.kind == "value" and not rule.deontic:
            limits = restrictions(target, _named_by(target, rule.subject) or rule.subject)
            if within := [limit.id for limit in limits if {*limit.ranges} <= {*rule.ranges}]:
                self._follows(rule, within[:1])
                return True
        near = target.constraints_on(*subjects_of(rule))
        meaning = meaning_of(target, rule, canonical_ranges)
        if any(meaning_of(target, other, canonical_ranges) == meaning for other in near):
            return True
        stronger = implying(target, rule.but(id=""))
        premises = [other.id for other in stronger if not why_unenforceable(target, other)]
        self._follows(rule, premises)
        return bool(premises)

    def _follows(self, rule: Constraint, premises: Iterable[str]) -> None:
        """Notes that the target does not state a rule, and keeps it only through some others."""
        for premise in premises:
            self.found.upheld.setdefault((self.side, premise), []).append(rule.but(id=""))

    def _check_words(self, rule: Constraint) -> bool:
        """A deontic rule forbids nothing, and one that is not evaluated can have no example."""
        way, moved = self.way, self.way.rule(rule)
        said = verbalize_constraint(way.source, rule)
        if moved and self._is_plainly_kept(way.target, moved):
            return True
        if _bare(said) in self._unevaluated and rule.kind != "opaque":
            return True
        if rule.kind == "opaque" and self._has_text(rule):
            return True
        if not way.has(references_of(rule)):
            return False
        holder = OTHER[self.side]
        if rule.deontic:
            self.found.notes.append(f"Only the {holder} schema says, and does not enforce: {said}")
            return True
        self.found.differences.append(
            Difference(
                f"Only the {holder} schema has this rule, which cannot be shown by an example.",
                rule=said,
                constraints=(rule.id,),
                subjects=self._subjects(rule),
                edits={holder: Edit(remove=(rule.id,))}
                | ({self.side: Edit(add=(moved.but(id=""),))} if moved else {}),
            )
        )
        return True

    def _has_text(self, rule: OpaqueConstraint) -> bool:
        """Whether the target has a rule in these words. One from a text file is on nothing."""
        subjects = self.way.all_of(rule.subjects)
        return any(
            not subjects or not other.subjects or set(subjects) == set(other.subjects)
            for other in self.way.target.constraints
            if other.kind == "opaque" and _bare(other.text) == _bare(rule.text)
            if rule.deontic or not other.deontic
        )

    @cached_property
    def _unevaluated(self) -> set[str]:
        target = self.way.target
        rules = (rule for rule in target.constraints if why_unenforceable(target, rule))
        return {_bare(verbalize_constraint(target, rule)) for rule in rules}

    def _subjects(self, rule: Constraint) -> dict[Side, tuple[str, ...]]:
        own = tuple(filter(None, span(self.way.source, rule)))
        return {OTHER[self.side]: own, self.side: self.way.all_of(own)}

    def _decide(self, way: Translation, rule: Constraint, moved: Constraint) -> bool:
        target = way.target
        if self._is_plainly_kept(target, moved):
            return True
        if why_unenforceable(target, moved):
            return False
        moved = moved.but(id="")
        example = self._example_against(target, moved)
        if example is None or example.population is None:
            return True
        if not breaches(way.source, way.back.population(example.population), rule):
            return False
        borrowed = way is not self.way
        edits = {OTHER[self.side]: loosening(way, rule, moved)}
        edits |= {} if borrowed else {self.side: Edit(add=(moved.but(name=""),))}
        self.found.differences.append(
            replace(
                example,
                rule=verbalize_constraint(way.source, rule, brief=True),
                constraints=(rule.id,),
                population=self._own(example.population),
                carried=None if borrowed else moved,
                subjects=self._subjects(rule),
                edits=edits,
            )
        )
        return True

    def difference_by(self, rule: Constraint) -> Difference | None:
        """An example against a rule that is already in the target's terms, if it allows one."""
        target = self.way.target
        if self._is_plainly_kept(target, rule) or why_unenforceable(target, rule):
            return None
        found = self._example_against(target, rule)
        return found and replace(found, carried=rule, edits={self.side: Edit(add=(rule,))})

    def _example_against(self, target: Schema, moved: Constraint) -> Difference | None:
        """An example that breaks a rule. Without one, the rule is proved or noted as undecided."""
        if found := example_of(target, self.side, questions_against(target, moved), self.progress):
            return found
        from ormcore.entailment import Counterexample, NoneFound, entailment  # it loads solvers

        answer = entailment(target, moved, self.progress)
        if isinstance(answer, Counterexample):
            return told_breach(target, self.side, moved, answer.population, answer.breach)
        if isinstance(answer, NoneFound):
            said = verbalize_constraint(target, moved, brief=True)
            self.found.undecided.append(
                f"Only the {OTHER[self.side]} schema states this. It was not proved to hold in the "
                f"{self.side} one, and no example against it was found: {said}"
            )
        else:
            self._follows(moved, answer.constraints)
        return None

    def _own(self, population: Population) -> Population:
        """A population without the empty elements that were borrowed to tell of it."""
        target = self.way.target
        return replace(
            population,
            instances={t: keys for t, keys in population.instances.items() if t in target.types},
            facts={f: rows for f, rows in population.facts.items() if f in target.facts},
        )


def _named_by(schema: Schema, role: str) -> str | None:
    """The type that a role's values identify. Each of them is the value of one instance."""
    players = (each.player for each in schema.fact_of[role].roles) if role in schema.fact_of else ()
    chains = ((player, simple_chain(schema, player)) for player in players if player)
    return next((player for player, chain in chains if chain and chain[0].far == role), None)


def _bare(text: str) -> str:
    """A text without its layout. The spaces within a quoted value count."""
    return re.sub(r"('[^'\n]*')|\s+", lambda found: found[1] or " ", text).strip().rstrip(".")


def merged(differences: list[Difference]) -> Iterator[Difference]:
    """One difference for each example, where several rules forbid the same."""
    first: dict[object, Difference] = {}
    for number, each in enumerate(differences):
        key = (each.allowed_by, each.shown.situation, each.sentence) if each.shown else number
        if (known := first.get(key)) is None or each.allowed_by is None:
            first[key] = each
            continue
        holder = OTHER[each.allowed_by]
        edits = dict(known.edits)
        if holder in edits and holder in each.edits:
            edits[holder] = both(edits[holder], each.edits[holder])
        else:  # while one of the rules stays, the example is still forbidden
            edits.pop(holder, None)
        first[key] = replace(
            known,
            rule=" ".join(dict.fromkeys([known.rule, each.rule])),
            constraints=tuple(dict.fromkeys(known.constraints + each.constraints)),
            edits=edits,
        )
    return iter(first.values())
