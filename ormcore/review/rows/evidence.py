"""The evidence of real rows for a review: what they answer, and the rules that they suggest."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace

from ormcore.data.checking import Verdict, verdict_on
from ormcore.data.counting import count_rules, is_stored, rows_against
from ormcore.data.declared import declared_rules, is_implied
from ormcore.data.discovery import TELLING, Evidence, Support, discover
from ormcore.data.matching import Match, match
from ormcore.data.profiles import tolerance
from ormcore.data.searches import FEW, Excerpt
from ormcore.data.sources.database import Database
from ormcore.document import Document, RowCounts
from ormcore.errors import InputError
from ormcore.language.english import listing
from ormcore.relational.mapping import Mapping, TableModel
from ormcore.relational.references import referred_key
from ormcore.relational.table_rules import KEY_KINDS, Rule
from ormcore.review.agenda.columns import situation_against
from ormcore.review.agenda.entries import Tally
from ormcore.review.agenda.topics import suspects_of
from ormcore.review.questions.question import Question, StandIn
from ormcore.review.ranking import rules as ranking
from ormcore.review.ranking.scoring import BASE
from ormcore.review.ranking.suspects import Suspect, candidates, grouped
from ormcore.review.rows.cues import (
    cues_in_rows,
    is_named_as_key,
    is_typed_to_sign_in,
    most_strays,
)
from ormcore.review.rows.occurrences import rule_against_just
from ormcore.review.rows.stand_ins import is_in_schema, names_values, stand_in
from ormcore.review.rows.wording import about_rule, about_situation, kept, reason_for
from ormcore.schema.constraints import Constraint
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation

_FEWEST = 10  # rows that can speak for a rule
_KEPT_ANYWAY = ("bounds", "caseless key")  # by most rows, with or without a rule
_KEYS = ("unique", "live key", "one current")
_ON_ALL_ROWS = ("not null", "required when", "empty when")


@dataclass
class Memo:
    """What has been counted in one source. Keep it for as long as the rows stay the same."""

    views: Hashable = None  # how the tables were read; all else goes when this changes
    discovered: Evidence | None = None
    rules: dict[Rule, RowCounts | str] = field(default_factory=dict)
    constraints: dict[Hashable, Verdict] = field(default_factory=dict)


class RowEvidence:
    """A document's questions, held against an open database. Raises `InputError` if none meet."""

    def __init__(self, document: Document, database: Database, memo: Memo | None = None) -> None:
        self.location = database.location
        self._match = matched = match(document, database)
        if not any(model.fields for model in matched.mapping.tables.values()):
            names = listing(database.catalog.tables, most=6)
            cause = f"no table and column here is named like anything in the model. It has {names}."
            raise InputError(database.location, cause)
        self.mapping = matched.declared or matched.mapping
        models = matched.mapping.tables.values()
        layout = tuple((m.identifier, *m.fields, *m.absorbed.items()) for m in models)
        self._schema, self._pairs = document.schema, hash((matched.pairs(), layout))
        self._first = document.imported or document.schema  # so that no edit undoes a stand-in
        self._memo = memo = memo or Memo()
        if memo.views != (views := (document.source, _columns_read(matched))):
            memo.views, memo.discovered, memo.rules, memo.constraints = views, None, {}, {}
        memo.discovered = found = memo.discovered or discover(_before_edits(matched))
        self.notes = (*database.notes, *found.skipped)
        self.failures = dict.fromkeys(found.failures)  # why counts failed, of those wanted so far
        self.stand_ins: dict[Situation, StandIn] = {}  # for the questions that name real values
        self.suspects: list[Suspect] = []
        self.occurring: list[Suspect] = []  # those that the rows plainly break
        self._tallies: dict[Situation, Tally] = {}
        self._weigh(found)

    def tally(self, question: Question) -> Tally | None:
        """What the rows say about a question; None where they do not hold all that it is about."""
        if question.situation in self._tallies:
            return self._tallies[question.situation]
        if (rule := rule_against_just(self._schema, question)) is None:
            return None
        if (key := (self._pairs, rule)) not in self._memo.constraints:
            self._memo.constraints[key] = verdict_on(self._match, rule, shown=0)
        verdict = self._memo.constraints[key]
        self.failures |= {verdict.reason: None} if verdict.has_failed else {}
        if not (counts := verdict.counts) or not counts.rows:
            return None
        return Tally(counts, about_situation(counts, verdict.tables), rule, plainly_occurs(counts))

    def _weigh(self, found: Evidence) -> None:
        """Scores the rules that the names suggest, and those that only the rows do."""
        mapping, is_sql = self.mapping, self._match.declared is not None
        suggested = list(candidates(mapping.catalog))
        cues = {_form(rule): evidence for rule, evidence in suggested}
        named = {_form(r): r for s in (suspects_of(mapping) if is_sql else ()) for r in s.rules}
        discovered = {_form(rule): (rule, support) for rule, support in self._undeclared(found)}
        rules = {form: rule for form, (rule, support) in discovered.items() if support.is_telling}
        referring = {rule[:3]: form for form, rule in rules.items() if rule.kind == "foreign key"}
        if not is_sql:  # its own questions on these would not tell mistakes from what can happen
            declared = declared_rules(self._match)
            likely = (r for r, cue in suggested if r.kind == "bounds" or is_named_as_key(cue))
            rules = {_form(r): r for r in likely if not is_implied(r, declared)} | rules
        rules |= named
        recased = dict(self._recased(suggested))
        rules, cues = rules | {rule: rule for rule in recased}, cues | recased
        counted = {form: pair[1] for form, pair in discovered.items()}
        supports = self._supports(rules, counted, cues)
        for form, (support, speaking) in list(supports.items()):
            if referring.get(form[:3], form) != form:  # the rows point to another table
                if support.counts.against > supports[referring[form[:3]]][0].counts.against:
                    del rules[form]
                supports[form] = Support(support.counts), speaking
        # That no two are exactly alike is the lesser news, where some are alike but for case.
        lesser = {_form(r._replace(kind="live key" if r.where else "unique")) for r in recased}
        open_rules: list[ranking.Candidate] = []
        broken: list[ranking.Candidate] = []
        chances: dict[Rule, float] = {}
        apart: set[Rule] = set()
        places = Counter[Hashable]()
        for form, rule in sorted(rules.items(), key=lambda each: str(each[1].where)):
            support, speaking = supports.get(form, (Support(RowCounts(rows=0, against=0)), 0))
            situation = situation_against(mapping, rule)
            if situation is None or not (support.is_telling or form in named):
                continue
            model, counts = mapping.tables[rule.table], support.counts
            evidence = cues.get(form) or {BASE: reason_for(model, rule)}
            evidence = evidence | cues_in_rows(model, rule, counts, cues.get(form))
            if names_values(rule) and form not in cues and not is_in_schema(self._first, situation):
                places[place := (rule[:3], rule.where and rule.where.column)] += 1
                self.stand_ins[situation] = stand_in(model, rule, situation, places[place])
                apart.add(rule)
            occurs = not support.is_telling and plainly_occurs(counts.but(rows=speaking))
            if counts.rows:
                text = about_rule(mapping, rule, counts, counts.rows - speaking)
                self._tallies[situation] = Tally(counts, text, rule, occurs, kept(mapping, rule))
            (broken if occurs else open_rules).append((rule, evidence))
            is_news = support.is_telling and (form not in lesser or counts.against)
            chances[rule] = support.chance if is_news else 1
            apart.update([rule] * bool(counts.against))  # its stray rows need a card of their own
        self.suspects = grouped(mapping.catalog, open_rules, chances, apart)
        self.occurring = grouped(mapping.catalog, broken)

    def _recased(self, suggested: list[ranking.Candidate]) -> Iterator[ranking.Candidate]:
        """The caseless keys that rows break where a plain key would see nothing: Ann and ann."""
        found = {key: cue for key, cue in suggested if is_typed_to_sign_in(self.mapping, key, cue)}
        caseless = {key: key._replace(kind="caseless key") for key in found}
        counted = self._counts([*caseless, *caseless.values()])
        for key, rule in caseless.items():
            plain, folded = counted.get(key), counted.get(rule)
            if not (isinstance(plain, RowCounts) and isinstance(folded, RowCounts)):
                continue
            if folded.against > plain.against:
                why = reason_for(self.mapping.tables[rule.table], rule)
                yield rule, {BASE: why, "typed to sign in": ""}

    def _counts(self, rules: list[Rule]) -> dict[Rule, RowCounts | str]:
        """All counts so far, with those of some more rules."""
        counted = self._memo.rules
        counted |= count_rules(self._match.views, [rule for rule in rules if rule not in counted])
        self.failures |= {why: None for why in map(counted.get, rules) if isinstance(why, str)}
        return counted

    def _undeclared(self, found: Evidence) -> Iterator[tuple[Rule, Support]]:
        declared, tables = declared_rules(self._match), self._match.mapping.tables
        for rule, support in found.rules.items():
            if rule.table not in tables or (rule.target and rule.target not in tables):
                continue
            back = Rule("foreign key", rule.target, rule.target_columns, rule.table, rule.columns)
            # A rule for one status says nothing of another on the same columns.
            is_declared = is_implied(rule._replace(where=None), declared) or back in declared
            if not is_declared and _can_be_stated(self.mapping, rule):
                yield rule, support

    def _supports(
        self,
        rules: dict[Rule, Rule],
        found: dict[Rule, Support],
        cues: dict[Rule, ranking.Evidence],
    ) -> dict[Rule, tuple[Support, int]]:
        """By the form of each rule: its support, and how many rows have values to judge."""
        rules = {form: rule for form, rule in rules.items() if is_stored(self._match.views, rule)}
        filling = {
            form: Rule("required when", rule.table, rule.columns, where=rule.where)
            for form, rule in rules.items()
            if rule.kind not in _ON_ALL_ROWS
        }
        wanted = [*filling.values(), *(rule for form, rule in rules.items() if form not in found)]
        counted = self._counts(wanted)
        supports = {}
        for form, rule in rules.items():
            counts = found[form].counts if form in found else counted[rule]
            empty = counted[filling[form]] if form in filling else RowCounts(rows=0, against=0)
            if isinstance(counts, str) or isinstance(empty, str):
                continue
            speaking = counts.rows - empty.against
            if rule.kind == "together":  # a row with one of the two is against it, not silent
                speaking += counts.against
            if form in found:
                chance = found[form].chance
            elif counts.against > most_strays(rule, speaking, cues.get(form, {})) or (
                rule.kind in _KEPT_ANYWAY and not counts.against
            ):
                chance = 1
            else:
                chance = (counts.against + 1) / (speaking + 1)
                if counts.against:  # however many strays it may have, they make it worth asking
                    chance = min(chance, TELLING)
            supports[form] = Support(counts, chance if speaking >= _FEWEST else 1), speaking
        held = found | {form: support for form, (support, _) in supports.items()}
        keys = [
            key
            for key, support in held.items()
            if key.kind in _KEYS and support.is_telling and not plainly_occurs(support.counts)
        ]
        for form, (support, speaking) in supports.items():
            if form.kind in _KEYS and any(_follows_from(form, key) for key in keys):
                supports[form] = Support(support.counts), speaking
        return supports


def _follows_from(key: Rule, other: Rule) -> bool:
    """Whether rows keep a key for no other reason than that they keep another."""
    if key == other or key.table != other.table or other.where not in (None, key.where):
        return False
    fixed = [key.where.column] if key.where and key.where.value is not None else []
    return {*other.columns} <= {*key.columns, *fixed}


def plainly_occurs(counts: RowCounts) -> bool:
    """Whether the rows that show something are more than a few strays.

    >>> pairs = (3, 90_112), (3, 100), (8, 100), (1, 3), (4, 9)
    >>> [plainly_occurs(RowCounts(against=k, rows=n)) for k, n in pairs]
    [False, False, True, False, True]
    """
    against, rows = counts.against, counts.rows
    return against > tolerance(rows) and (against > FEW or (against > 2 and 3 * against >= rows))


def stray_rows(
    document: Document, database: Database, rule: Rule | Constraint, most: int
) -> tuple[Excerpt, ...]:
    """The first of the rows that a tally has counted against its rule."""
    matched = match(document, database)
    if not isinstance(rule, Rule):
        return verdict_on(matched, rule, most).excerpts
    return (rows_against(matched.views, rule, most),) if is_stored(matched.views, rule) else ()


def _can_be_stated(mapping: Mapping, rule: Rule) -> bool:
    """Whether "Can't happen" would lead to this very list of values, or this very reference."""
    if rule.kind not in ("values", "foreign key"):
        return True
    own = mapping.tables[rule.table].owner(rule.columns[0])
    if own is None or own.kind != "value" or rule.kind == "values":
        return own is not None and own.kind == "value"
    target = mapping.tables[rule.target]
    key = referred_key(mapping, own, target)
    return rule.target_columns == ((key,) if key else target.identifier)


def _form(rule: Rule) -> Rule:
    """The same for a rule, whether the names or the rows suggest it."""
    if rule.kind in KEY_KINDS and rule.kind != "caseless key":
        return rule._replace(columns=tuple(sorted(rule.columns)))
    return rule._replace(target_columns=())


def _columns_read(matched: Match) -> Hashable:
    return tuple(
        (key, matched.views.stored[key].name, tuple(table.columns.values()))
        for key, table in matched.views.catalog.tables.items()
    )


def _before_edits(matched: Match) -> Match:
    """A match that no edit of a rule changes, so that what is discovered in it can be kept."""
    if matched.declared:
        return replace(matched, schema=matched.declared.schema)
    views = matched.views
    tables = {
        key: TableModel("", table, views.identifier(key))
        for key, table in views.catalog.tables.items()
    }
    return Match(Schema(), views, Mapping(views.catalog, tables))
