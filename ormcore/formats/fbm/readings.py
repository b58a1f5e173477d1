"""The readings of a fact type, in the two forms that Boston has written."""

from collections.abc import Iterator

from ormcore.formats.fbm.source import FbmFile, name_of
from ormcore.formats.xml import Element, children, text_at
from ormcore.schema.elements import Reading
from ormcore.schema.integrity import reading_fits

_BRACES = str.maketrans("{}", "()")


def read_readings(source: FbmFile, fact: Element, role_ids: list[str]) -> Iterator[Reading]:
    """The readings that have one place for each role. The others are noted."""
    orders: list[tuple[str, ...]] = []
    for element in children(fact, "FactTypeReadings", "FactTypeReading"):
        parts = source.in_sequence(children(element, "PredicateParts", "PredicatePart"))
        if parts and parts[0].get("ObjectType1Id") and not parts[0].get("Role_Id"):
            order = _order_by_players(source, parts, role_ids)
            # Both readings of a ring name the same players, and each order has one reading.
            is_ring = len(order) == 2 and len({_player(source, role) for role in role_ids}) == 1
            order = order[::-1] if is_ring and order in orders else order
        else:
            order = tuple(source.role_in(part, "Role_Id") for part in parts)
        orders.append(order)
        reading = Reading(roles=order, text=_text(element, parts, len(order)))
        if reading_fits(role_ids, reading):
            yield reading
        else:
            message = f"The reading “{reading.text}” does not place each role, and is left out."
            source.note(name_of(fact), message)


def _order_by_players(source: FbmFile, parts: list[Element], roles: list[str]) -> tuple[str, ...]:
    """The roles of a reading before version 1.2, whose parts each stand between two players."""
    players = [parts[0].get("ObjectType1Id"), *(part.get("ObjectType2Id") for part in parts)]
    order: list[str] = []
    for player in players[: len(roles)]:
        free = (role for role in roles if role not in order and _player(source, role) == player)
        order.append(next(free, ""))
    return tuple(order)


def _player(source: FbmFile, role: str) -> str | None:
    return source.roles[role].get("JoinedObjectTypeId")


def _text(reading: Element, parts: list[Element], places: int) -> str:
    words = [reading.get("FrontReadingText", "").translate(_BRACES)]
    for at, part in enumerate(parts):
        before, after = (part.get(f"{side}boundReadingText", "") for side in ("Pre", "Post"))
        after = " " * (not after.startswith("-")) + f"{after} {text_at(part, 'PredicatePartText')}"
        words += [before.translate(_BRACES), f"{{{at}}}{after.translate(_BRACES)}"]
    words += [f"{{{at}}}" for at in range(len(parts), places)]
    words.append(reading.get("FollowingReadingText", "").translate(_BRACES))
    return " ".join(" ".join(words).split())
