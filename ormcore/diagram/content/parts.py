"""Splits a schema into parts that each fill about one slide."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from ormcore.diagram.content.scope import DiagramScope, folded_fact, scope_of, ties_of
from ormcore.schema.model import Schema

WHOLE = "Whole schema"
_ONE_PAGE = 36  # fact types and subtype arrows: up to here, a schema is not split
_PAGE = 24
_NAMED = 3


@dataclass
class _Group:
    """Some types, with the fact types and subtype arrows that are mainly about them."""

    owners: Counter[str] = field(default_factory=Counter)
    links: list[str] = field(default_factory=list)
    mentions: Counter[str] = field(default_factory=Counter)  # of entity types, by the links

    def take(self, other: "_Group") -> None:
        self.owners += other.owners
        self.links += other.links
        self.mentions += other.mentions

    def bond(self, other: "_Group") -> float:
        """How much the two have to do with each other, for the size of the other."""
        shared = sum(self.mentions[owner] for owner in other.owners)
        shared += sum(count for key, count in other.mentions.items() if key in self.owners)
        return shared / (len(other.links) + 3)


def parts_of(schema: Schema, shown: Collection[str] = ()) -> list[tuple[str, DiagramScope]]:
    """Named parts with every type, fact type and subtype arrow that is not yet `shown`.

    A type's own fact types stay together, and a part has all the roles of its constraints.
    """
    folded = {fact for key in schema.types if (fact := folded_fact(schema, key))}
    links = [key for key in (*schema.facts, *schema.subtyping) if key not in folded]
    drawn = {end for key in links for end in _ends(schema, key)}
    drawn.update(end for key in folded for end in _ends(schema, key)[1:])  # as a reference mode
    alone = [key for key in schema.types if key not in drawn]
    ties = [sorted(tie, key=folded.__contains__) for tie in ties_of(schema)]
    wanted = [key for key in (*links, *alone) if key not in shown]
    if not wanted:
        return []
    groups = _pages(_groups(schema, wanted), _ONE_PAGE if len(wanted) <= _ONE_PAGE else _PAGE)
    parts = []
    uses: Counter[str] = Counter()
    for group in groups:
        owners = [owner for owner, _ in group.owners.most_common()]
        own = {*group.links, *(folded_fact(schema, key) for key in owners if key in schema.types)}
        tied = [key for tie in ties if tie[0] in own for key in tie]
        name = WHOLE if len(groups) == 1 and not shown else _name(schema, owners)
        uses[name] += 1
        name += f" ({uses[name]})" * (uses[name] > 1)
        parts.append((name, scope_of(schema, [*owners, *group.links, *tied])))
    return parts


def _name(schema: Schema, owners: list[str]) -> str:
    names = [schema.name_of(owner) for owner in owners if owner in schema.types]
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more or "Fact types without players"


def _ends(schema: Schema, link: str) -> list[str]:
    """The types of a fact type or an arrow, first the one that it is mainly about."""
    if arrow := schema.subtyping.get(link):
        return [arrow.supertype, arrow.subtype]
    if link not in schema.facts:
        return [link]
    unique = {key.roles[0] for key in schema.uniqueness_of(link) if len(key.roles) == 1}
    roles = sorted(
        (role for role in schema.facts[link].roles if role.player),
        key=lambda role: (schema.types[role.player or ""].kind == "value", role.id not in unique),
    )
    nesting = [schema.objectifier[link].id] if link in schema.objectifier else []
    return nesting + [role.player for role in roles if role.player]


def _groups(schema: Schema, links: list[str]) -> Iterator[_Group]:
    """A group for each type, or several of equal size where it has more than a page holds."""
    owned: dict[str, list[str]] = {}
    for link in links:
        owned.setdefault(next(iter(_ends(schema, link)), link), []).append(link)
    for owner, own in owned.items():
        pieces = 1 if len(own) <= _ONE_PAGE else -(-len(own) // _PAGE)
        for at in range(pieces):
            piece = own[at * len(own) // pieces : (at + 1) * len(own) // pieces]
            ends = (end for link in piece for end in _ends(schema, link))
            entities = Counter(end for end in ends if schema.types[end].kind == "entity")
            yield _Group(Counter({owner: len(piece)}), piece, entities)


def _pages(groups: Iterator[_Group], size: int) -> list[_Group]:
    """Each page grows from the largest group left, by the closest ones that fit."""
    left = sorted(groups, key=lambda group: -len(group.links))
    pages: list[_Group] = []
    while left:
        page = left.pop(0)
        while fitting := [
            (bond, -at)
            for at, group in enumerate(left)
            if len(page.links) + len(group.links) <= size and (bond := page.bond(group))
        ]:
            page.take(left.pop(-max(fitting)[1]))
        pages.append(page)
    kept: list[_Group] = []
    for page in sorted(pages, key=lambda group: -len(group.links)):  # scraps share a page
        roomy = [other for other in kept if len(other.links) + len(page.links) <= size]
        if roomy:
            max(roomy, key=page.bond).take(page)
        else:
            kept.append(page)
    return kept
