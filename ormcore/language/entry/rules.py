"""Reads a rule: of the constraints that its words suggest, the one that is verbalised as it.

So the verbaliser is the only grammar. Where two constraints read alike, neither is taken.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

from ormcore.errors import EditError
from ormcore.language.constraints import modal, verbalize_constraint
from ormcore.language.counting import uniqueness
from ormcore.language.entry.condition_text import conditionals
from ormcore.language.entry.paraphrases import inclusive_part, paraphrases
from ormcore.language.entry.proposals import (
    Proposals,
    is_connected,
    things_in,
    without_obvious_path,
)
from ormcore.language.entry.range_text import allowed_ranges, around_mark, marked, refuse_misfits
from ormcore.language.entry.subtype_rules import read_definition
from ormcore.language.entry.vocabulary import WORD, Parse, Vocabulary
from ormcore.language.readings import fact_phrase
from ormcore.language.role_sets import set_comparison
from ormcore.schema.constraints import (
    Constraint,
    JoinPath,
    Mandatory,
    RoleSequence,
    SetComparison,
    ValueConstraint,
    sequences_of,
    subjects_of,
    value_tests,
)
from ormcore.schema.constraints.canonical import canonical
from ormcore.schema.constraints.conditions import ALWAYS
from ormcore.schema.constraints.wellformedness import why_malformed
from ormcore.schema.edits.names import type_named
from ormcore.schema.join_ways import ways_between, ways_to_join, with_sequence
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at
from ormcore.values.domains.ranges import canonical_ranges

DEONTIC = re.compile(r"\s*it is (?:obligatory|forbidden) that ", re.IGNORECASE)
_GAP = re.compile(r"(?:…|\.\.\.)(?= \w)")
_NEAR = 0.7  # the share of its words that a suggestion has in common with what was typed
_MOST_PARSES = 64


class Unclear(EditError):
    """A sentence that could mean several rules, with the choices."""

    def __init__(self, lead: str, choices: Iterable[str]) -> None:
        super().__init__("\n• ".join([lead, *dict.fromkeys(choices)]))


class Read(NamedTuple):
    """The constraints that a sentence states, or else the sentences that come nearest to it."""

    rules: tuple[Constraint, ...] = ()
    near: tuple[str, ...] = ()
    has_facts: bool = False  # whether any known fact type is in it


class _Wording(NamedTuple):
    text: str
    rules: tuple[Constraint, ...]


def read_rule(vocabulary: Vocabulary, text: str) -> Read:
    """What a sentence states. Raises EditError for one that is recognised, but has a mistake."""
    schema = vocabulary.schema
    if (read := _as_worded(vocabulary, text)).rules:
        return read
    if choice := inclusive_part(text):
        ways = (_as_worded(vocabulary, way).rules for way in (choice, *paraphrases(choice)))
        rules = next(filter(None, ways), ())
        if rules and (rule := rules[0]).kind == "mandatory" and rule.roles[1:]:
            sides = tuple(RoleSequence(roles=(role,)) for role in rule.roles)
            apart = SetComparison(id="", kind="exclusion", sequences=sides, deontic=rule.deontic)
            return Read((rule, apart))
        return Read(has_facts=read.has_facts)
    for other in (*paraphrases(text), *_between_subtypes(schema, text)):
        if (found := _as_worded(vocabulary, other)).rules:
            return found
    return read


def _between_subtypes(schema: Schema, text: str) -> Iterator[str]:
    """The ways to say "No Nurse is a Surgeon" of a supertype."""
    found = re.fullmatch(r"No (.+?) is (?:also )?an? (.+?)\.?", text)
    if found and (subtype := type_named(schema, found[1])):
        for above in schema.lineage(subtype.id)[1:]:
            yield f"No {schema.name_of(above)} is both a {found[1]} and a {found[2]}"


def _as_worded(vocabulary: Vocabulary, text: str) -> Read:
    schema, parses = vocabulary.schema, vocabulary.parses(text)
    if len(parses) > _MOST_PARSES:
        raise EditError("This can be read in too many ways. Give its fact types distinct readings.")
    deontic = bool(DEONTIC.match(text))
    proposers = [Proposals(schema, text, parse) for parse in parses]
    if _GAP.search(re.sub("'.*?'", "", text)):
        _offer_ways(schema, parses, proposers, deontic)
    if values := _values(vocabulary, text, proposers, deontic):
        return Read((_only(schema, values)[0],))
    types = list(dict.fromkeys(thing.type for parse in parses for thing in parse.mentions))
    kinds: list[Callable[[Proposals], Iterator[Constraint]]] = [
        Proposals.mandatories, Proposals.keys, Proposals.frequencies, Proposals.rings,
        Proposals.set_comparisons, Proposals.value_comparisons, Proposals.cardinalities,
    ]  # fmt: skip
    groups: list[Iterator[Constraint]] = [_of_all(proposers, kind) for kind in kinds]
    groups.append(conditionals(schema, text.strip(), types))
    exact = vocabulary.exact(text)
    tried: list[list[_Wording]] = []
    for group in groups:  # two kinds that read alike, as a subset and a symmetric ring, mean alike
        rules = dict.fromkeys(rule.but(deontic=True) if deontic else rule for rule in group)
        tried.append([each for rule in rules for each in _wordings(schema, rule)])
        same = [each.rules for each in tried[-1] if vocabulary.exact(each.text) == exact]
        # A rule with no condition may be a plain constraint, in the words of another reading.
        if same and not (same[0][0].kind == "conditional" and same[0][0].where == ALWAYS):
            return Read(_only(schema, same))
    loose, spoken = vocabulary.loose(text), _with_readings_of(schema, parses)
    for wordings in tried:
        proposed = dict.fromkeys(each.rules[0] for each in wordings)
        others = [each for rule in proposed for each in _other_wordings(schema, spoken, rule)]
        if same := [w.rules for w in wordings + others if vocabulary.loose(w.text) == loose]:
            return Read(_only(schema, same))
    if types and not deontic and (textbook := read_definition(schema, types[0], text)):
        return Read(_only(schema, [(textbook,)]))
    has_facts = any(clause.reading for parse in parses for clause in parse.clauses)
    return Read((), _nearest(vocabulary, loose, [w.text for ws in tried for w in ws]), has_facts)


def _of_all(
    proposers: list[Proposals], kind: Callable[[Proposals], Iterator[Constraint]]
) -> Iterator[Constraint]:
    for proposer in proposers:
        yield from kind(proposer)


def _wordings(schema: Schema, rule: Constraint) -> Iterator[_Wording]:
    if why_malformed(schema, rule):
        return
    yield _Wording(verbalize_constraint(schema, rule), (rule,))
    if rule.kind == "uniqueness" and len(rule.roles) == 1 and rule.path is None:
        total = Mandatory(id="", roles=rule.roles, deontic=rule.deontic)
        if rule.roles[0] in schema.fact_of and len(schema.fact_of[rule.roles[0]].roles) > 1:
            clause = uniqueness(schema, rule, "exactly one")
            yield _Wording(modal(clause, rule.deontic), (rule, total))


def _other_wordings(schema: Schema, spoken: list[Schema], rule: Constraint) -> Iterator[_Wording]:
    """What the verbaliser would write with only the typed readings, or without its short forms."""
    for each in spoken:
        yield from _wordings(each, rule)
    if isinstance(rule, SetComparison):
        for each in (schema, *spoken):
            yield _Wording(modal(set_comparison(each, rule, in_full=True), rule.deontic), (rule,))
    if rule.kind == "conditional" and rule.about:
        text, that = verbalize_constraint(schema, rule), f"that {schema.name_of(rule.about)}"
        for pronoun in ("it", that):
            either = rf"\b(then|if) (?:it|{re.escape(that)}) "
            parts = re.split(either, text, maxsplit=1)
            if len(parts) == 3:
                yield _Wording(f"{parts[0]}{parts[1]} {pronoun} {parts[2]}", (rule,))


def _with_readings_of(schema: Schema, parses: list[Parse]) -> list[Schema]:
    used = {clause.reading for parse in parses for clause in parse.clauses}
    mentioned = {clause.predicate for parse in parses for clause in parse.clauses if clause.reading}
    changed = {
        fact.id: fact.but(readings=[reading for reading in fact.readings if reading in used])
        for fact in map(schema.facts.__getitem__, mentioned)
        if not used.issuperset(fact.readings)
    }
    return [schema.but(fact_types=tuple((schema.facts | changed).values()))] if changed else []


def _only(schema: Schema, matches: list[tuple[Constraint, ...]]) -> tuple[Constraint, ...]:
    """The one meaning of some matches, once it is clear that it can be meant."""
    meanings = {canonical(schema, rules[0], canonical_ranges): rules for rules in matches[::-1]}
    if len(meanings) > 1:
        choices = [_told_apart(schema, rules[0]) for rules in reversed(meanings.values())]
        raise Unclear("This could be any of these rules. Give each a reading of its own.", choices)
    rule, *more = matches[0]
    for test in value_tests(rule):
        refuse_misfits(test.ranges, data_type_at(schema, test.subject))
    for at, sequence in enumerate(sequences_of(rule)):
        if sequence.path and not is_connected(sequence.path):
            _offer(
                schema, [with_sequence(rule, at, s) for s in ways_to_join(schema, sequence.roles)]
            )
        rule = with_sequence(rule, at, without_obvious_path(schema, sequence))
    return (rule, *more)


def _told_apart(schema: Schema, rule: Constraint) -> str:
    facts = dict.fromkeys(schema.fact_of[s].id for s in subjects_of(rule) if s in schema.fact_of)
    names = (f"“{fact_phrase(schema, fact)}” ({schema.name_of(fact)})" for fact in facts)
    return f"{verbalize_constraint(schema, rule, brief=True)} On {', '.join(names)}."


def _offer(schema: Schema, rules: list[Constraint]) -> None:
    if not rules:
        raise EditError("No fact types join the things in this rule.")
    lead = "This does not say how its parts are joined. Use one of these:"
    raise Unclear(lead, (verbalize_constraint(schema, rule) for rule in rules))


def _offer_ways(
    schema: Schema, parses: list[Parse], proposers: list[Proposals], deontic: bool
) -> None:
    """For "If some A r some B then that A … that B", the ways to fill the gap."""
    for parse, proposer in zip(parses, proposers, strict=True):
        ends = parse.mentions[-2:]
        if len(set(ends)) == 2 and set(ends) <= set(things_in(parse.clauses)):
            for given in proposer.sequences(parse.clauses, ends)[:1]:
                paths = ways_between(schema, ends[0].type, ends[1].type)
                ways = [without_obvious_path(schema, _on_path(schema, path)) for path in paths]
                rule = SetComparison(id="", kind="subset", sequences=(given,), deontic=deontic)
                _offer(schema, [rule.but(sequences=(given, way)) for way in ways if way != given])


def _on_path(schema: Schema, path: JoinPath) -> RoleSequence:
    roles: dict[int | None, str] = {}
    for step in path.steps:
        own = schema.facts[step.predicate].role_ids
        roles = {step.object: own[0]} | roles | dict(zip(step.variables, own, strict=True))
    return RoleSequence(roles=tuple(roles[output] for output in path.outputs), path=path)


def _values(
    vocabulary: Vocabulary, text: str, proposers: list[Proposals], deontic: bool
) -> list[tuple[Constraint, ...]]:
    """The value constraints that start as the sentence does. Its list may be in any notation."""
    schema, found = vocabulary.schema, list[tuple[Constraint, ...]]()
    if not re.search(r"\bvalues? of ", text):
        return found
    ends = [word.end() for word in WORD.finditer(text[:2000])]
    for subject in dict.fromkeys(s for proposer in proposers for s in proposer.subjects()):
        for count in (1, 2):
            rule = ValueConstraint(id="", subject=subject, ranges=marked(count), deontic=deontic)
            opening = vocabulary.exact(around_mark(verbalize_constraint(schema, rule))[0])
            last = opening.rpartition(" ")[2]
            for end in (end for end in ends if text.endswith(last, 0, end)):
                if vocabulary.exact(text[:end]) == opening:
                    ranges = allowed_ranges(text[end:], data_type_at(schema, subject))
                    found.append((rule.but(ranges=ranges),))
    return found


def _nearest(vocabulary: Vocabulary, loose: str, texts: list[str]) -> tuple[str, ...]:
    matcher = SequenceMatcher(b=loose.split(), autojunk=False)
    scores: dict[str, float] = {}
    for text in dict.fromkeys(texts):
        words = vocabulary.loose(text).split()
        if loose.startswith("no ") and words[0] != "no":  # alike in words, and the opposite
            continue
        matcher.set_seq1(words)
        scores[text] = matcher.ratio() if matcher.quick_ratio() >= _NEAR else 0
    least = max(_NEAR, max(scores.values(), default=0) - 0.1)
    return tuple(sorted((t for t in scores if scores[t] >= least), key=lambda t: -scores[t]))[:3]
