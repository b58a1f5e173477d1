"""Finds the example of a question, in a grid or on its own."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ormcore.captions.assignment import Captions
from ormcore.checker.evidence import players
from ormcore.enforcement import enforceable
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.patterns import Pattern
from ormcore.examples.repair.search import ExampleSearch, Found, Goal
from ormcore.examples.supplies import Supplies
from ormcore.language.constraints import verbalize_constraint
from ormcore.progress import Progress, silent
from ormcore.prover.proofs import Prover
from ormcore.review.questions.examples.chronology import dates_in_order, is_out_of_order
from ormcore.review.questions.examples.exhibits import Exhibit, Standing
from ormcore.review.questions.examples.minimal_view import (
    comparisons_within,
    elements_of,
    minimal_view,
)
from ormcore.review.questions.examples.occurrences import (
    coincidences,
    narrowed_rule,
    simplest_occurrence,
)
from ormcore.review.questions.examples.patterns import pattern_of
from ormcore.review.questions.examples.presentation import in_words, reading_order, witness_in
from ormcore.review.questions.kinds.single import questions_about
from ormcore.review.questions.placement import is_about_unused_value
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.conditions import is_reference, proof_against
from ormcore.review.questions.rules.forbidding import forbidding_constraints, weakest_rule
from ormcore.review.situations import is_same_fact_twice, owner_of, turns_on_values
from ormcore.review.wording.sentences import general_sentence
from ormcore.schema.constraints import Constraint
from ormcore.schema.identification import simple_chain
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.grid import Grid


class ExampleFinder:
    """Makes the questions of one schema ready to ask.

    An example is in the grid's own instances where the grid has all that it needs in view.
    """

    def __init__(self, schema: Schema, grid: Grid | None = None, progress: Progress = silent):
        self.schema, self._grid, self._progress = schema, grid, progress
        self._enforced = enforceable(schema)[0]
        self._supplies = Supplies(schema, self._enforced)
        self._views: dict[tuple[str, ...], Schema] = {}

    def exhibit(self, question: Question, explain: bool = True) -> Exhibit | None:
        """A question with its example. None if the constraints leave no room for it.

        With `explain`, a significant case that has no example comes with the reason.
        """
        self._progress("Looking for examples")
        if question.situation.kind == "dangling" and is_reference(self.schema, question.situation):
            return None
        rules = [question.rule] if question.rule else []
        rules += [
            c for c in forbidding_constraints(self.schema, question.situation) if c not in rules
        ]
        view, grid = self._setting(question, rules)
        named = tuple(rule.id for rule in rules)
        found, in_grid = self._search(view, grid, question, named)
        if not rules and (found is None or found.faults):
            return _without_example(self.schema, view, question) if explain else None
        reason = " ".join(
            dict.fromkeys(verbalize_constraint(self.schema, c, brief=True) for c in rules)
        )
        if found is None and question.pattern:
            return None
        if found is None:
            general = general_sentence(view, question)
            return Exhibit(question, "forbidden", general, None, named, reason)
        if in_order := self._in_order(view, question, named, found):
            found, in_grid = in_order, False
        shown = self._worded(view, grid if in_grid else None, question, found)
        also = tuple(c for c in found.broken if c not in (*named, f"rows:{question.subject}"))
        standing: Standing = "forbidden" if rules else "allowed"
        return replace(shown, standing=standing, constraints=named, reason=reason, also=also)

    def narrowed(self, shown: Exhibit, question: Question) -> Exhibit | None:
        """A question on some parts of an example, in the same instances where it can be."""
        assert shown.example and question.pattern
        captions = shown.example.captions
        search = ExampleSearch(captions.view, self._supplies, Goal(question.pattern))
        if not search.near(captions.population) or search.best is None:
            return self.exhibit(question)
        captions = captions.extended(captions.view, search.best.population)
        return in_words(captions, question, search.best, None)

    def _setting(
        self, question: Question, forbidding: list[Constraint]
    ) -> tuple[Schema, Grid | None]:
        schema = self._enforced
        if question.pattern:
            joins = [absence.join for absence in question.pattern.absences]
            steps = [*question.pattern.steps, *(step for join in joins for step in join.steps)]
        else:
            steps = [step for side in question.sequences for step in join_of(schema, side).steps]
        elements = [question.subject, *elements_of(schema, steps)]
        if turns_on_values(question.situation):
            elements += [owner_of(schema, subject) for subject in question.situation.subjects]
        rules = list(forbidding) or comparisons_within(schema, elements)
        if question.case and question.case.fact in schema.constraint:
            rules.append(schema.constraint[question.case.fact])
        if self._grid:
            view = self._grid.examples.enforced
            needed = [rule.id for rule in forbidding[:1]]
            needed += [question.case.fact] if question.case else []
            known = (view.types, view.facts, view.constraint)
            if all(any(element in part for part in known) for element in (*elements, *needed)):
                return view, self._grid
        key = tuple(dict.fromkeys([*elements, *(rule.id for rule in rules)]))
        if key not in self._views:
            self._views[key] = minimal_view(schema, elements, rules)
        return self._views[key], None

    def _search(
        self, view: Schema, grid: Grid | None, question: Question, forbidding: tuple[str, ...]
    ) -> tuple[Found | None, bool]:
        """The example with the fewest faults, and whether it was made from the grid's."""
        omitted = grid.examples.not_shown if grid and not forbidding else ()
        if any(o.case == question.case and o.verdict == "impossible" for o in omitted):
            return None, False
        if (goal := _goal(view, question, forbidding)) is None:
            return None, False
        search = ExampleSearch(view, self._supplies, goal, self._progress)
        starts = _starts(view, grid.examples.population, question) if grid else ()
        if any(search.near(start) for start in starts):
            return search.best, True
        in_grid = search.best
        # Where the grid has used up a small domain, only a population of its own has room.
        if not search.near(None) and not search.sound:
            if not forbidding and question.case and Prover(view).is_ruled_out(question.case):
                return None, False
            unsolved = search.best
            search.solve(lenient=bool(forbidding))
            in_grid = in_grid if search.best is unsolved else search.best
        return search.best, search.best is in_grid

    def _in_order(
        self, view: Schema, question: Question, forbidding: tuple[str, ...], found: Found
    ) -> Found | None:
        """A better example, if this one has dates out of order and that is not the question."""
        facts = witness_in(view, question, found)[0]
        if question.situation.kind == "comparison" or not is_out_of_order(
            view, found.population, facts
        ):
            return None
        goal = _goal(view, question, forbidding)
        assert goal
        dates = dates_in_order(ExampleBuilder(view, self._supplies), goal.pattern)
        pattern = replace(goal.pattern, values=goal.pattern.values + dates)
        search = ExampleSearch(view, self._supplies, replace(goal, pattern=pattern), self._progress)
        if dates and not search.near(None) and not search.sound:
            search.solve(lenient=bool(forbidding))
        return search.best if search.best and search.best.faults <= found.faults else None

    def _worded(self, view: Schema, grid: Grid | None, question: Question, found: Found) -> Exhibit:
        order = reading_order(view, question, found)
        if grid is None:
            captions = Captions(self.schema, view, found.population, order)
            return in_words(captions, question, found, None)
        captions = grid.captions.extended(view, found.population, order)
        return in_words(captions, question, found, grid.examples.population)


def _goal(view: Schema, question: Question, forbidding: tuple[str, ...]) -> Goal | None:
    if question.pattern:
        return Goal(_in_setting(question, question.pattern), forbidding)
    excused = list(forbidding)
    if is_same_fact_twice(view, question.situation):  # all that counts the fact sees it twice
        placed = view.constraints_on(*question.situation.subjects)
        excused += [f"rows:{question.subject}", *(c.id for c in placed if c.kind == "uniqueness")]
    breaks: Constraint | None = weakest_rule(view, question) or narrowed_rule(question)
    pattern = pattern_of(view, question)
    if pattern is None:
        return None
    pattern = _in_setting(question, pattern)
    return Goal(pattern, excused, partial(_coincidences, view, question), breaks)


def _in_setting(question: Question, pattern: Pattern) -> Pattern:
    steps, values = pattern.steps + question.setting, pattern.values + question.values
    return replace(pattern, steps=steps, values=values)


def _coincidences(view: Schema, question: Question, population: Population) -> int | None:
    witness = simplest_occurrence(view, population, question)
    return None if witness is None else coincidences(question, witness)


def _starts(view: Schema, population: Population, question: Question) -> Iterator[Population]:
    """An instance that the grid shows takes a forbidden value, since a new one may be in no row."""
    if question.situation.kind == "value":
        (subject,) = question.situation.subjects
        key = next(iter(players(view, population, subject)), None)
        for part in simple_chain(view, view.player.get(subject, subject)):
            key = key and population.follow(view, key, part)
        if key:
            yield replace(population, values={**population.values, key: question.situation.value})
    yield population


def _without_example(schema: Schema, view: Schema, question: Question) -> Exhibit | None:
    if question.situation.kind == "instance" and (
        proof := proof_against(schema, question.situation)
    ):
        general = general_sentence(view, question)
        return Exhibit(question, "implied", general, None, proof.constraints, proof.reason)
    if question.case is None or not question.likely:
        return None
    general = general_sentence(view, question)
    if proof := Prover(view).rule_out(question.case, solve=True):
        return Exhibit(question, "implied", general, None, proof.constraints, proof.reason)
    reason = "No rule is known to forbid this, but no example of it was found."
    return Exhibit(question, "allowed", general, reason=reason)


def exhibits_about(
    schema: Schema, grid: Grid | None, subject: str, progress: Progress = silent
) -> list[Exhibit]:
    """The allowed and the forbidden examples of a fact type or an object type."""
    finder = ExampleFinder(schema, grid, progress)
    likely = (question for question in questions_about(schema, subject) if question.likely)
    telling = (question for question in likely if not is_about_unused_value(schema, question))
    return [shown for question in telling if (shown := finder.exhibit(question))]
