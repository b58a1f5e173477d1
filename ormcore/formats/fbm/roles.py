"""What each role of an FBM file stands for. Boston stores arrows and links as fact types too."""

from ormcore.formats.fbm.source import FbmFile, is_internal, name_of
from ormcore.formats.xml import Element, children, flag, tag_of


class RoleTable:
    """What each role of the file stands for: a real role, a subtype arrow or a link."""

    def __init__(self, source: FbmFile) -> None:
        self._source = source
        self.of_fact = {
            key: [role.get("Id", "") for role in source.in_sequence(_roles(fact))]
            for key, fact in source.facts.items()
        }
        self.fact_of = {role: key for key, roles in self.of_fact.items() for role in roles}
        self.player = {key: self._player(role) for key, role in source.roles.items()}
        self.facts: list[str] = []  # the ordinary fact types
        self.arrows: dict[str, tuple[str, str]] = {}  # by fact type: the lower and the upper role
        self.real: dict[str, str] = {}  # the role or the arrow that a role stands for
        self.link: dict[str, str] = {}  # an objectifier's role in a link, and the role linked to
        visible = [key for key in source.facts if self._is_visible(key)]
        links = [key for key in visible if flag(source.facts[key], "IsLinkFactType")]
        for key in visible:
            if not flag(source.facts[key], "IsLinkFactType"):
                self._sort(key)
        for key in links:
            self._link(key)

    def objectifier(self, fact: str) -> str:
        """The entity type that stands for a fact type. An old file may not list it."""
        element = self._source.facts[fact]
        stated = element.get("ObjectifyingEntityTypeId", "")
        if stated and stated not in self._source.objects and flag(element, "IsObjectified"):
            self._source.dangling(element, "entity type", stated, "one is made in its place")
        if stated in self._source.objects:
            return stated
        same_id = self._source.objects.get(fact)
        paired = same_id is not None and flag(same_id, "IsObjectifyingEntityType")
        return fact if paired else f"{fact}#object"

    def type_at(self, element: Element, attribute: str) -> str:
        """The object type that an attribute refers to, perhaps by way of its fact type."""
        key = element.get(attribute, "")
        if not key or key in self._source.objects:
            return key
        if key not in self._source.facts:
            loss = "the role has no player" if tag_of(element) == "Role" else "that is ignored"
            self._source.dangling(element, "object type", key, loss)
            return ""
        return self.objectifier(key)

    def _player(self, role: Element) -> str:
        return self.type_at(role, "JoinedObjectTypeId")

    def _is_visible(self, fact: str) -> bool:
        source = self._source
        if is_internal(source.facts[fact]):
            return False
        players = (source.objects.get(self.player[role]) for role in self.of_fact[fact])
        if any(player is not None and is_internal(player) for player in players):
            message = "It is about one of Boston's internal elements, and is left out."
            source.note(name_of(source.facts[fact]), message)
            return False
        return True

    def _sort(self, fact: str) -> None:
        roles, source = self.of_fact[fact], self._source
        if not flag(source.facts[fact], "IsSubtypeRelationshipFactType"):
            self.facts.append(fact)
            self.real |= {role: role for role in roles}
        elif len(roles) == 2 and all(self.player[role] for role in roles):
            lower, upper = sorted(roles, key=lambda r: source.roles[r].get("Name") == "Supertype")
            self.arrows[fact] = lower, upper
            self.real |= {lower: upper, upper: upper}
        else:
            message = "This subtype arrow lacks an end, and is left out."
            source.note(name_of(source.facts[fact]), message)

    def _link(self, fact: str) -> None:
        element, roles = self._source.facts[fact], self.of_fact[fact]
        stated = element.get("LinkFactTypeRoleId")
        target = self._source.role_in(element, "LinkFactTypeRoleId") if stated else ""
        if (
            len(roles) == 2
            and self.real.get(target) == target
            and self.fact_of[target] in self.facts
        ):
            owner = self.objectifier(self.fact_of[target])
            near, far = sorted(roles, key=lambda role: self.player[role] != owner)
            self.link[near], self.real[far] = target, target
        else:
            message = "This link names no role of an objectified fact type, and is left out."
            self._source.note(name_of(element), message)


def _roles(fact: Element) -> list[Element]:
    return children(fact, "RoleGroup", "Role")
