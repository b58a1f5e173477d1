"""Adding fact types, and changing their roles and readings."""

from collections.abc import Sequence

from ormcore.errors import EditError
from ormcore.limits import MAX_ARITY
from ormcore.schema.edits.consequences import restructured, with_fact
from ormcore.schema.edits.ids import new_id
from ormcore.schema.edits.implied import refreshed
from ormcore.schema.edits.names import automatic_name, tidy, valid_name, with_names_following
from ormcore.schema.elements import FactType, Reading, Role
from ormcore.schema.integrity import reading_fits
from ormcore.schema.model import Schema


def add_fact_type(schema: Schema, players: Sequence[str], text: str) -> Schema:
    """The schema with a new fact type, which comes last and has no constraints.

    In the text of its reading, {0} stands for the first player, {1} for the second, and so on.
    """
    if not 1 <= len(players) <= MAX_ARITY:
        raise EditError(f"A fact type has from 1 to {MAX_ARITY} roles.")
    fact_id = new_id(schema, "fact", text, *players)
    roles = tuple(
        Role(id=new_id(schema, "role", fact_id, str(at)), player=player)
        for at, player in enumerate(players)
    )
    fact = FactType(id=fact_id, name="", roles=roles)
    fact = fact.but(readings=(_valid(fact, Reading(roles=fact.role_ids, text=text)),))
    facts = (*schema.fact_types, fact.but(name=automatic_name(schema, fact)))
    return refreshed(schema, schema.but(fact_types=facts), dict.fromkeys(players))


def rename_fact_type(schema: Schema, fact_id: str, name: str) -> Schema:
    return with_fact(schema, schema.facts[fact_id].but(name=valid_name(name)))


def add_reading(schema: Schema, fact_id: str, reading: Reading) -> Schema:
    return change_reading(schema, fact_id, len(schema.facts[fact_id].readings), reading)


def change_reading(schema: Schema, fact_id: str, index: int, reading: Reading) -> Schema:
    """The schema with another reading at an index, or with one more just past the last."""
    fact = schema.facts[fact_id]
    ahead, behind = fact.readings[:index], fact.readings[index + 1 :]
    reading = _valid(fact, reading)
    if reading in ahead + behind:
        raise EditError("The fact type already has that reading.")
    return with_names_following(
        schema, with_fact(schema, fact.but(readings=(*ahead, reading, *behind)))
    )


def remove_reading(schema: Schema, fact_id: str, index: int) -> Schema:
    """The schema without the reading at an index. The last reading cannot go."""
    fact = schema.facts[fact_id]
    if len(fact.readings) == 1:
        raise EditError("A fact type needs a reading. Change this one, or add another first.")
    readings = fact.readings[:index] + fact.readings[index + 1 :]
    return with_names_following(schema, with_fact(schema, fact.but(readings=readings)))


def _valid(fact: FactType, reading: Reading) -> Reading:
    reading = reading.but(text=tidy(reading.text))
    if not reading_fits(fact.role_ids, reading):
        raise EditError("A reading needs one place for each role.")
    return reading


def set_role_name(schema: Schema, role: str, name: str) -> Schema:
    return _with_role(schema, schema.roles[role].but(name=tidy(name) and valid_name(name)))


def set_player(schema: Schema, role: str, type_id: str) -> Schema:
    """The schema in which another type plays a role."""
    return restructured(schema, _with_role(schema, schema.roles[role].but(player=type_id)))


def _with_role(schema: Schema, changed: Role) -> Schema:
    fact = schema.fact_of[changed.id]
    roles = tuple(changed if role.id == changed.id else role for role in fact.roles)
    return with_fact(schema, fact.but(roles=roles))
