"""Proposes the conditional rules that a sentence may state.

The phrases that it looks for are those that the verbaliser writes for each possible test.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, permutations, product
from typing import NamedTuple, get_args

from ormcore.language.conditions import condition_phrase, has_phrase
from ormcore.language.entry.range_text import MARK, around_mark, marked, tested_ranges
from ormcore.schema.constraints import (
    Compares,
    Condition,
    Conditional,
    Has,
    Not,
    Operator,
    definition,
)
from ormcore.schema.constraints.conditions import ALWAYS, NEVER, all_of, any_of, replaced
from ormcore.schema.model import Schema

_END = re.compile(r"$|[,.)]| (?:and|or|then|if) ")
_JOINT = re.compile(r"(\)*),? (and|or) (\(*)")
_MOST_READINGS = 16


class _Phrase(NamedTuple):
    words: re.Pattern[str]
    condition: Condition
    after_values: re.Pattern[str] | None = None
    is_key: bool = False


class _Found(NamedTuple):
    gap: str  # the text since the phrase before
    condition: Condition
    is_key: bool


def conditionals(schema: Schema, text: str, types: Sequence[str]) -> Iterator[Conditional]:
    """The rules about any of some types that can be made of the phrases in a sentence."""
    for about in types:
        places = _scan(text, _phrases(schema, about, text))
        for found in islice(product(*places), _MOST_READINGS):
            key = [f.condition for f in found if f.is_key and f.condition.kind == "has"]
            for tightest in ("and", "or"):
                conditions = _conditions([f for f in found if not f.is_key], tightest)
                yield from _rules(schema, about, tuple(key), conditions)


def _rules(
    schema: Schema, about: str, key: tuple[Has, ...], conditions: list[Condition]
) -> Iterator[Conditional]:
    rule = Conditional(id="", about=about)
    first = conditions[0] if conditions else ALWAYS
    if len(conditions) == 2 and not key:
        yield rule.but(where=first, then=conditions[1])
        yield rule.but(where=conditions[1], then=first, both_ways=True)
    elif len(conditions) < 2:
        yield from (rule.but(where=first, unique=key, ignore_case=on) for on in (False, True))
        if not key:
            yield rule.but(then=first)
        if not key and schema.supertypes(about):
            yield definition(about, first)


def _pattern(words: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\b(some|an?)\b", "(?:some|an?)", re.escape(words)), re.IGNORECASE)


def _phrases(schema: Schema, about: str, text: str) -> list[_Phrase]:
    """The tests on an instance of a type, but for those on types that a text does not name."""
    folded = text.casefold()
    tests: list[Has] = []
    for relative in schema.relatives(about):
        tests.append(Has(subject=relative))
        nested = schema.facts.get(schema.types[relative].objectifies or "")
        if nested and nested.complete:
            tests += [Has(subject=relative, value_role=role) for role in nested.role_ids]
        for role in schema.roles_of(relative):
            others = [other for other in schema.fact_of[role.id].role_ids if other != role.id]
            tests += [Has(subject=role.id, value_role=other) for other in (None, *others)]

    def is_named(has: Has) -> bool:
        fact = schema.fact_of.get(has.subject)
        others = [r.player for r in fact.roles if r.id != has.subject] if fact else []
        players = others if fact else [schema.player.get(has.valued, has.valued)]
        return all(schema.name_of(player).casefold() in folded for player in players)

    tests = list(filter(is_named, tests))
    valued = [has for has in tests if has.value_role or has.subject in schema.types]
    plain: list[Condition] = [
        has for has in tests if not has.value_role or has.subject in schema.types
    ]
    plain += [has.but(ranges=marked()) for has in valued]
    if " its " in folded:
        pairs = [*permutations(valued, 2), *zip(valued, valued, strict=True)]
        plain += [
            Compares(left=left, operator=operator, right=right)
            for (left, right), operator in product(pairs, get_args(Operator))
        ]
    said = [(c, condition_phrase(schema, c)) for t in plain for c in (t, Not(part=t))]
    phrases = [_Phrase(_pattern(condition_phrase(schema, NEVER)), NEVER)]
    for condition, words in said:
        before, after = around_mark(words) if MARK in words else (words, None)
        if all(w in folded for w in before.casefold().split() if w not in ("some", "a", "an")):
            ending = None if after is None else _pattern(after)
            phrases.append(_Phrase(_pattern(before), condition, ending))
    keys = [(has, has_phrase(schema, has, "that")) for has in valued if has.value_role]
    keyed = [(has, words) for has, words in keys if words.casefold() in folded]
    return phrases + [_Phrase(_pattern(words), has, is_key=True) for has, words in keyed]


def _scan(text: str, phrases: list[_Phrase]) -> list[list[_Found]]:
    """For each place at which a phrase stands, all that the longest one there can mean."""
    places: list[list[_Found]] = []
    done = 0
    for word in re.finditer(r"(?<=[ (])[^ (]", text):
        at = word.start()
        matches = [m for phrase in phrases if at >= done and (m := _match(text, at, phrase))]
        if matches:
            end = max(end for end, _ in matches)
            longest = (phrase for own, phrase in matches if own == end)
            places.append([_Found(text[done:at], p.condition, p.is_key) for p in longest])
            done = end
    return places


def _match(text: str, at: int, phrase: _Phrase) -> tuple[int, _Phrase] | None:
    found = phrase.words.match(text, at)
    if found and phrase.after_values:
        ranges, end = tested_ranges(text, found.end())
        found = phrase.after_values.match(text, end) if ranges else None
        phrase = phrase._replace(
            condition=replaced(phrase.condition, lambda test: test.but(ranges=ranges))
        )
    return (found.end(), phrase) if found and _END.match(text, found.end()) else None


def _conditions(found: list[_Found], tightest: str) -> list[Condition]:
    """The phrases joined by and, or and brackets. Other words start another condition."""
    runs: list[list[str | Condition]] = []
    for each in found:
        if runs and (joint := _JOINT.fullmatch(each.gap)):
            runs[-1] += [*joint[1], joint[2], *joint[3], each.condition]
        else:
            runs.append([*each.gap[len(each.gap.rstrip("(")) :], each.condition])
    return [_grouped(iter(run), tightest) for run in runs]


def _grouped(items: Iterator[str | Condition], tightest: str) -> Condition:
    groups: list[list[Condition]] = [[]]
    for item in items:
        if not isinstance(item, str):
            groups[-1].append(item)
        elif item == "(":
            groups[-1].append(_grouped(items, tightest))
        elif item == ")":
            break
        elif item != tightest:
            groups.append([])
    inner, outer = (all_of, any_of) if tightest == "and" else (any_of, all_of)
    return outer(map(inner, groups))
