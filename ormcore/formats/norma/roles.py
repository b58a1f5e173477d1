"""What each of NORMA's roles stands for. Many are machinery that the modeller never sees."""

from ormcore.formats.norma.source import (
    CONSTRAINTS,
    LINK_FACTS,
    ROLES,
    SUBTYPE_FACTS,
    ModelFile,
    id_of,
)
from ormcore.formats.xml import Element, children, flag, line_number, tag_of


class RoleTable:
    """What each role of the file stands for: a real role, a subtype arrow or a link."""

    def __init__(self, source: ModelFile) -> None:
        self._source = source
        self.of_fact: dict[str, list[str]] = {}  # the real roles of each ordinary fact type
        self.real: dict[str, str] = {}  # the real role or subtyping that a role stands for
        self.boolean: set[str] = set()  # the second roles of unaries that are stored as binaries
        self.subtype: set[str] = set()  # the roles at the subtype's end of an arrow
        self.copies: set[str] = set()  # roles of links that repeat a role and its constraints
        self.link: dict[str, str] = {}  # an objectifying type's role in a link: the role linked to
        self.arrows: dict[str, tuple[Element, str]] = {}  # by subtyping: its fact, its lower role
        self.player = {
            key: source.target_at(role, "RolePlayer", source.objects, "object type")
            for key, role in source.roles.items()
        }
        links = []
        for fact in source.facts.values():
            roles = children(fact, ROLES, "*")
            if tag_of(fact) in LINK_FACTS:
                links.append(roles)
            elif tag_of(fact) in SUBTYPE_FACTS:
                self._add_arrow(fact, roles)
            else:
                self._add_fact(fact, [id_of(role) for role in roles])
        originals = self._originals()
        for roles in links:
            self._add_link([id_of(role) for role in roles], originals)

    def _add_fact(self, fact: Element, roles: list[str]) -> None:
        kept = [role for role in roles if not self._is_implicit_boolean(self.player[role])]
        if (len(roles), len(kept)) != (2, 1):
            kept = roles
        self.of_fact[id_of(fact)] = kept
        for role in roles:
            self.real[role] = role if role in kept else kept[0]
        self.boolean.update(role for role in roles if role not in kept)

    def _is_implicit_boolean(self, player: str) -> bool:
        return bool(player) and flag(self._source.objects[player], "IsImplicitBooleanValue")

    def _add_arrow(self, fact: Element, roles: list[Element]) -> None:
        if len(roles) != 2:
            cause = "a subtype fact does not have exactly two roles"
            self._source.fault("A subtype arrow", line_number(fact), cause, "it is left out")
            return
        # Early files have plain roles here, the subtype's first.
        lower, upper = (id_of(r) for r in sorted(roles, key=lambda r: "Super" in tag_of(r)))
        if self.player[lower] and self.player[upper]:
            self.arrows[upper] = fact, lower
            self.real[lower] = self.real[upper] = upper
            self.subtype.add(lower)
        else:
            end = self._source.objects.get(self.player[lower] or self.player[upper])
            name = "A subtype arrow" if end is None else end.get("Name", "")
            self._source.note(name, "A subtype arrow with a loose end is left out.")

    def _originals(self) -> dict[str, str]:
        """For each role that a link fact type repeats, the role that it repeats."""
        source = self._source
        originals = {
            key: source.target(reference, source.roles, "role")
            for key, role in source.roles.items()
            for reference in children(role, "Role|UnaryRole")
        }
        # The 2006-01 format has no proxies: an implied equality pairs the roles with their copies.
        for equality in children(source.model, CONSTRAINTS, "ImpliedEqualityConstraint"):
            sequences = [
                source.listed(holder) for holder in children(equality, "RoleSequences", "*")
            ]
            if len(sequences) == 2:
                originals.update(zip(sequences[1], sequences[0], strict=False))
        return originals

    def _add_link(self, roles: list[str], originals: dict[str, str]) -> None:
        for role in roles:
            if real := self.real.get(originals.get(role, "")):
                self.real[role] = real
                self.link |= {other: real for other in roles if other != role}
                if tag_of(self._source.roles[role]) != "RoleProxy":
                    self.copies.add(role)
                return
