"""Which element of a new schema is which of an old one: by id, by name, and then by structure."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from itertools import islice, permutations, product

from ormcore.compare import likeness
from ormcore.compare.results import Basis, Corrections, Match
from ormcore.data.names import words_of
from ormcore.errors import OrmgridError
from ormcore.language.readings import fact_phrase
from ormcore.progress import Progress, silent
from ormcore.schema.constraints import subjects_of
from ormcore.schema.elements import FactType
from ormcore.schema.identification import is_reference_fact, reference_part
from ormcore.schema.model import Schema, grouped_by_key

Roles = dict[str, str]
"""The new role for each old one of a fact type."""

_GUID = re.compile(r"[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}")
# The likeness in structure and in name, added, that makes a guess. Small tables are all alike.
_LEAST_OF_TYPES, _LEAST_OF_TABLES, _LEAST_OF_ROUGH_TYPES = 0.6, 0.8, 0.5
_SPELT_ALIKE = 0.8
_MOST_ORDERS = 720  # of the roles of one fact type


def have_same_origin(old: Schema, new: Schema) -> bool:
    """Whether two schemas are versions of one file whose ids outlast a rename."""
    return any(_GUID.search(key) for key in old.types if key in new.types)


class Matching:
    """The counterparts of the types, fact types, roles and subtypings of an old schema.

    With `tables`, both were read from SQL. Their value types are then only names for columns, and
    follow the fact types. `guesses` pairs some types, unless their names say otherwise.
    """

    def __init__(
        self,
        old: Schema,
        new: Schema,
        corrections: Corrections,
        tables: bool = False,
        progress: Progress = silent,
        guesses: Iterable[tuple[str, str]] = (),
    ) -> None:
        self.old, self.new, self._tables = old, new, tables
        self.ids: dict[str, str] = {}
        self.back: dict[str, str] = {}
        self._basis: dict[str, Basis] = {}
        self._corrections = corrections
        self._correct()
        self._match_types()
        for one, other in guesses:
            if one in old.types and other in new.types and self._is_open(one, other):
                self._pair_guessed(one, other)
        known, has_same_origin = -1, have_same_origin(old, new)
        while known < len(self.ids):  # each guess is evidence for its neighbours
            progress("Matching the two schemas")
            known = len(self.ids)
            self._match_facts()
            self._guess_types(likeness.features, _LEAST_OF_TABLES if tables else _LEAST_OF_TYPES)
            if known == len(self.ids):
                self._guess_facts()
            if known == len(self.ids) and not tables and not has_same_origin:
                self._guess_types(likeness.rough_features, _LEAST_OF_ROUGH_TYPES)
        arrows = {(arrow.subtype, arrow.supertype): arrow.id for arrow in new.subtypings}
        for arrow in old.subtypings:
            ends = self.ids.get(arrow.subtype, ""), self.ids.get(arrow.supertype, "")
            if ends in arrows:
                self._pair(arrow.id, arrows[ends], "name")

    def matches(self) -> Iterator[Match]:
        """Every object type and fact type of either schema."""
        old, new = self.old, self.new
        for one, other in self._pairs(old.types, new.types):
            names = (s.name_of(key) if key else "" for s, key in ((old, one), (new, other)))
            yield Match("type", one, other, next(names), next(names), self._basis.get(one or ""))
        for one, other in self._pairs(old.facts, new.facts):
            names = (fact_phrase(s, key) if key else "" for s, key in ((old, one), (new, other)))
            yield Match("fact", one, other, next(names), next(names), self._basis.get(one or ""))

    def _pairs(self, old: Iterable[str], new: Iterable[str]) -> list[tuple[str | None, str | None]]:
        added = [(None, key) for key in new if key not in self.back]
        return [*((key, self.ids.get(key)) for key in old), *added]

    def _pair(self, old: str, new: str, basis: Basis) -> None:
        self.ids[old], self.back[new], self._basis[old] = new, old, basis

    def _is_open(self, old: str, new: str) -> bool:
        return old not in self.ids and new not in self.back and old not in self._corrections

    def _open(self, old: Iterable[str], new: Iterable[str]) -> tuple[list[str], list[str]]:
        waiting = [key for key in old if key not in self.ids and key not in self._corrections]
        return waiting, [key for key in new if key not in self.back]

    def _alike(
        self, sides: tuple[list[str], list[str]], key: Callable[[Schema, str], Iterable[Hashable]]
    ) -> Iterator[tuple[list[str], list[str]]]:
        """The old and the new elements that have some key in common."""
        olds = grouped_by_key((k, each) for each in sides[0] for k in key(self.old, each))
        news = grouped_by_key((k, each) for each in sides[1] for k in key(self.new, each))
        return ((group, news[k]) for k, group in olds.items() if k in news)

    def _correct(self) -> None:
        """Corrections about elements that have since gone are passed over."""
        old, new = self.old, self.new
        given = [(one, other) for one, other in self._corrections.items() if other]
        facts = {a: b for a, b in given if a in old.facts and b in new.facts}
        roles = [(a, b) for a, b in given if a in old.roles and b in new.roles]
        facts |= {old.fact_of[a].id: new.fact_of[b].id for a, b in roles}
        for one, other in reversed(given):  # of two claims on one element, the later holds
            if one in old.types and other in new.types and other not in self.back:
                self._pair(one, other, "correction")
        for one, other in facts.items():
            if len(old.facts[one].roles) != len(new.facts[other].roles):
                phrases = f"“{fact_phrase(old, one)}” and “{fact_phrase(new, other)}”"
                raise OrmgridError(f"{phrases} cannot be the same: they differ in their roles.")
        self._corrected_facts = {
            one: other for other, one in {b: a for a, b in facts.items()}.items()
        }
        self.back |= {other: one for one, other in self._corrected_facts.items()}

    def _match_types(self) -> None:
        old, new = self.old, self.new
        common = [key for key in old.types if key in new.types]
        alike = {key for key in common if old.name_of(key) == new.name_of(key)}
        # An id that is made of a name or a position may have passed to something unrelated.
        self._are_versions = 2 * len(alike) > len(common)
        for key in common:
            if (key in alike or _GUID.search(key)) and self._is_open(key, key):
                self._pair(key, key, "id")
        keys: list[Callable[[Schema, str], Iterable[Hashable]]] = [
            lambda s, t: [(s.types[t].kind, s.name_of(t))],
            lambda s, t: [(s.types[t].kind, likeness.spelling(s.name_of(t)))],
            lambda s, t: [] if self._tables else [likeness.spelling(s.name_of(t))],
        ]
        for key_of in keys:
            for olds, news in self._alike(self._open(old.types, new.types), key_of):
                for one, other in zip(olds, news, strict=False):
                    self._pair(one, other, "name")
        for key in common if self._are_versions else ():
            if self._is_open(key, key) and old.types[key].kind == new.types[key].kind:
                self._pair(key, key, "id" if self._tables else "structure")

    def _token(self, type_id: str, old: bool) -> str:
        return self.ids.get(type_id, "") if old else type_id if type_id in self.back else ""

    def _guess_types(self, features: likeness.Features, least: float) -> None:
        old, new = self.old, self.new
        olds, news = self._open(old.types, new.types)
        olds = [key for key in olds if self._stands_alone(old, key)]
        news = [key for key in news if self._stands_alone(new, key)]
        if not olds or not news:
            return
        shapes = likeness.likenesses(
            {t: features(old, t, partial(self._token, old=True)) for t in olds},
            {t: features(new, t, partial(self._token, old=False)) for t in news},
        )
        scores = {}
        for pair in product(olds, news):
            one, other = old.types[pair[0]], new.types[pair[1]]
            if one.kind != other.kind:
                continue
            named = likeness.name_likeness(one.name, other.name)
            score = shapes.get(pair, 0) + named * (0.7 if named >= _SPELT_ALIKE else 0.4)
            if score >= least:
                scores[pair] = score
        for pair in likeness.clear_winners(scores):
            self._pair_guessed(*pair)

    def _pair_guessed(self, one: str, other: str) -> None:
        is_respelt = likeness.is_respelt(self.old.name_of(one), self.new.name_of(other))
        self._pair(one, other, "spelling" if is_respelt else "structure")

    def _stands_alone(self, schema: Schema, type_id: str) -> bool:
        """A value type that is only a column, or a reference mode, goes with its fact type."""
        if schema.types[type_id].kind == "entity":
            return True
        facts = [schema.fact_of[role.id].id for role in schema.roles_of(type_id)]
        return not self._tables and not (facts and all(is_reference_fact(schema, f) for f in facts))

    def _open_facts(self) -> tuple[list[str], list[str]]:
        olds, news = self._open(self.old.facts, self.new.facts)
        return [key for key in olds if key not in self._corrected_facts], news

    def _pair_facts(self, one: str, other: str, roles: Roles, basis: Basis) -> None:
        self._pair(one, other, basis)
        for role, theirs in roles.items():
            self._pair(role, theirs, basis)
            players = self.old.player[role], self.new.player[theirs]
            if all(players) and self._is_open(*players) and self._are_values(*players):
                self._pair(*players, basis if basis in ("spelling", "structure") else "reading")

    def _are_values(self, one: str, other: str) -> bool:
        return self.old.types[one].kind == self.new.types[other].kind == "value"

    def _agree(self, roles: Roles) -> list[bool]:
        return [
            self.ids.get(self.old.player[one], "") == self.new.player[other]
            and bool(self.old.player[one]) == bool(self.new.player[other])
            for one, other in roles.items()
        ]

    def _match_facts(self) -> None:
        self._by_id(surely=True)
        self._by_reading()
        self._by_id(surely=False)
        for one, other in list(self.ids.items()):
            if one in self.old.types:
                self._follow(one, other)

    def _by_id(self, surely: bool) -> None:
        for key in self._open_facts()[0]:
            one, other = self.old.facts[key], self.new.facts.get(key)
            if other is None or key in self.back or set(one.role_ids) != set(other.role_ids):
                continue
            roles = {role: role for role in one.role_ids}
            agree = self._agree(roles)
            if surely:
                same = all(agree) and likeness.readings(one)[0] in likeness.readings(other)
                if same or _GUID.search(key) or (self._tables and agree[0]):
                    self._pair_facts(key, key, roles, "id")
            elif self._are_versions and all(agree):
                self._pair_facts(key, key, roles, self._basis_of(key, key, roles))

    def _by_reading(self) -> None:
        def said(schema: Schema, fact: FactType, old: bool) -> Iterator[tuple[Hashable, str]]:
            for text, roles in likeness.readings(fact):
                players = [schema.player[role] for role in roles]
                tokens = tuple(self._token(player, old) for player in players)
                if list(map(bool, tokens)) == list(map(bool, players)):
                    yield (text, tokens), fact.id

        olds, news = self._open_facts()
        theirs = grouped_by_key(p for f in news for p in said(self.new, self.new.facts[f], False))
        found = {
            (one, other): None
            for key in olds
            for form, one in said(self.old, self.old.facts[key], True)
            for other in theirs.get(form, ())
        }
        scored = [(self._best_roles(*pair), pair) for pair in found]
        for (_, roles), pair in sorted(scored, key=lambda each: -each[0][0]):
            if roles and self._is_open(*pair):
                self._pair_facts(*pair, roles, "reading")

    def _follow(self, one: str, other: str) -> None:
        """Matches the reference modes of two types that are matched."""
        own, theirs = reference_part(self.old, one), reference_part(self.new, other)
        if not (own and own.fact and theirs and theirs.fact):
            return
        # A value type that says more than who is who is a fact in its own right.
        plain = self.ids.get(own.type) == theirs.type or self._is_open(own.type, theirs.type)
        if plain and self._is_open(own.fact, theirs.fact) and own.fact not in self._corrected_facts:
            modes = self.old.types[one].reference_mode, self.new.types[other].reference_mode
            same = likeness.spelling(modes[0]) == likeness.spelling(modes[1])
            roles = {own.near or "": theirs.near or "", own.far or "": theirs.far or ""}
            self._pair_facts(own.fact, theirs.fact, roles, "reading" if same else "structure")

    def _guess_facts(self) -> None:
        def players(schema: Schema, fact: str, old: bool) -> Hashable:
            """Value types are left open, since their names often say what the fact is."""
            types = [schema.types.get(role.player) for role in schema.facts[fact].roles]
            tokens = (self._token(t.id, old) or t.kind for t in types if t)
            return tuple(sorted(self._kind_of(token) for token in tokens)), len(types)

        for one, other in self._corrected_facts.items():
            if one not in self.ids:
                self._pair_facts(one, other, self._best_roles(one, other)[1], "correction")
        olds, news = self._open_facts()
        olds = [fact for fact in olds if self._is_anchored(fact)]
        theirs = grouped_by_key((players(self.new, fact, False), fact) for fact in news)
        pairs = [(f, g) for f in olds for g in theirs.get(players(self.old, f, True), ())]
        best = {pair: self._best_roles(*pair) for pair in pairs}
        scores = {p: score for p, (score, roles) in best.items() if self._is_plausible(*p, roles)}
        for pair in likeness.clear_winners(scores):
            self._pair_facts(*pair, best[pair][1], self._basis_of(*pair, best[pair][1]))

    def _basis_of(self, one: str, other: str, roles: Roles) -> Basis:
        """What speaks for a guess: its words, or nothing but its place."""
        pairs = [(self.old.player[a], self.new.player[b]) for a, b in roles.items()]
        strange = [pair for pair, ok in zip(pairs, self._agree(roles), strict=True) if not ok]
        texts = self._text(self.old, one, strange), self._text(self.new, other, strange)
        is_akin = likeness.are_akin(*map(likeness.stems, texts))
        is_opposed = likeness.are_opposed(*({*text.split()} for text in texts))
        return "spelling" if is_akin and not is_opposed else "structure"

    def _is_anchored(self, fact: str) -> bool:
        """Whether an old fact type has a player with a counterpart, and no entity without one."""
        players = [role.player for role in self.old.facts[fact].roles if role.player]
        lone = [self.old.types[player] for player in players if player not in self.ids]
        return len(lone) < len(players) and all(each.kind == "value" for each in lone)

    def _kind_of(self, token: str) -> str:
        return "value" if token in self.back and self.new.types[token].kind == "value" else token

    def _is_plausible(self, one: str, other: str, roles: Roles) -> bool:
        """Whether two fact types may be one under two names, and not one lost and one new."""
        old, new = self.old, self.new
        pairs = [(old.player[a], new.player[b]) for a, b in roles.items()]
        strange = [pair for pair, ok in zip(pairs, self._agree(roles), strict=True) if not ok]
        if len(strange) == len(pairs) or not all(all(p) and self._are_values(*p) for p in strange):
            return False
        if is_reference_fact(old, one) != is_reference_fact(new, other):
            return not strange
        texts = self._text(old, one, strange), self._text(new, other, strange)
        said = likeness.overlap(*map(likeness.stems, texts))
        shaped = all(
            likeness.role_shape(old, a) == likeness.role_shape(new, b) for a, b in roles.items()
        )
        typed = all(old.types[a].data_type == new.types[b].data_type for a, b in strange)
        if self._tables and not strange and self._is_link(one):
            return True  # it has no name but its table's, which may be anything
        if self._tables:
            shaped = all(old.is_mandatory(a) == new.is_mandatory(b) for a, b in roles.items())
            return typed and (said >= 0.6 or (shaped and self._is_in_place(one, other)))
        if not strange:
            return len(roles) > 1 or said > 0 or self._is_in_place(one, other)
        return all(self._is_open(*pair) for pair in strange) and (said >= 0.5 or (shaped and typed))

    def _is_link(self, fact: str) -> bool:
        roles = self.old.facts[fact].role_ids
        return len(roles) > 1 and self.old.keys(fact) == [frozenset(roles)]

    def _is_in_place(self, one: str, other: str) -> bool:
        """Whether two fact types come after the same one, among those of their first player."""

        def before(schema: Schema, fact: str, known: dict[str, str]) -> str:
            player = schema.facts[fact].roles[0].player
            own = [
                f.id for r in schema.roles_of(player) if (f := schema.fact_of[r.id]).roles[0] is r
            ]
            earlier = own[: own.index(fact)] if fact in own else []
            return next((key for key in reversed(earlier) if key in known), "")

        return self.ids.get(before(self.old, one, self.ids), "") == before(
            self.new, other, self.back
        )

    def _text(self, schema: Schema, fact: str, strange: list[tuple[str, str]]) -> str:
        named = {player for pair in strange for player in pair}
        names = [schema.name_of(r.player) for r in schema.facts[fact].roles if r.player in named]
        texts = [text for text, _ in likeness.readings(schema.facts[fact])]
        return " ".join([*texts, *(word for name in names for word in words_of(name))])

    def _best_roles(self, one: str, other: str) -> tuple[float, Roles]:
        """The likeliest way to pair the roles of two fact types, and how alike they then are."""
        own, theirs = self.old.facts[one], self.new.facts[other]
        spoken = [
            dict(zip(roles, their_roles, strict=True))
            for (_, roles), (_, their_roles) in product(*map(likeness.readings, (own, theirs)))
        ]
        orders = islice(permutations(theirs.role_ids), _MOST_ORDERS)
        ways = [*spoken, *(dict(zip(own.role_ids, order, strict=True)) for order in orders)]
        agreeing = [(sum(self._agree(way)), way) for way in ways]
        most = max(count for count, _ in agreeing)
        given = {r: self._corrections[r] for r in own.role_ids if self._corrections.get(r)}
        fitting = [way for way in ways if given and given.items() <= way.items()]
        ways = fitting or [way for count, way in agreeing if count == most]
        scored = ((most + self._score(own, theirs, way), way) for way in ways)
        return max(scored, key=lambda each: each[0])

    def _score(self, own: FactType, theirs: FactType, roles: Roles) -> float:
        old, new, said = self.old, self.new, 0.0
        for (text, order), (other, their_order) in product(*map(likeness.readings, (own, theirs))):
            mapped = tuple(roles[role] for role in order)
            inverse = ("by" in text.split()) != ("by" in other.split())
            if mapped == (their_order[::-1] if inverse else their_order):
                shared = likeness.overlap(likeness.stems(text), likeness.stems(other))
                said = max(said, 4 if text == other else 0.05 + 2 * shared)
        score = said + 0.01 * (own.name == theirs.name)
        for one, other in roles.items():
            shapes = zip(
                likeness.role_shape(old, one), likeness.role_shape(new, other), strict=True
            )
            score += 0.2 * sum(a == b for a, b in shapes)
            score += 0.1 * (_rules_on(old, one) == _rules_on(new, other))
            score += 0.5 * (old.roles[one].name == new.roles[other].name != "")
            players = old.player[one], new.player[other]
            if all(players) and self.ids.get(players[0]) != players[1]:
                score += likeness.name_likeness(old.name_of(players[0]), new.name_of(players[1]))
        return score + 0.3 * (self._tables and self._is_in_place(own.id, theirs.id))


def _rules_on(schema: Schema, role: str) -> list[tuple[str, int]]:
    return sorted((rule.kind, len(subjects_of(rule))) for rule in schema.constraints_on(role))
