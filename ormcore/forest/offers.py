"""The roles by which a node can still be extended, which its ▸ lists: the report's CanExtend."""

from typing import Literal, NamedTuple

from ormcore.forest.tree import Link, Tree, object_type_of
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema

Origin = Literal["own", "inherited", "related"]


class Offer(NamedTuple):
    """A link by which a node can be extended, and where the node has it from."""

    link: Link
    origin: Origin
    via: str  # the object type that has the link


def offers(schema: Schema, tree: Tree, node: int) -> list[Offer]:
    """The links that a node has not used: own ones, then inherited, then those of related types.

    Neither the way back nor a reference mode is offered.
    """
    type_id = object_type_of(schema, tree.node[node])
    if type_id is None:
        return []
    taken = {(edge.link.role, edge.link.reverse) for edge in tree.e_out(node)}
    if arrival := tree.e_in.get(node):
        taken.add((arrival.link.role, not arrival.link.reverse))
    lineage = schema.lineage(type_id)
    found: list[Offer] = []
    for via in dict.fromkeys(lineage + schema.relatives(type_id)):
        origin: Origin = "own" if via == type_id else "inherited" if via in lineage else "related"
        nested = schema.facts.get(schema.types[via].objectifies or "")
        inward = nested.role_ids if nested and nested.complete and via in lineage else ()
        links = [(role, True) for role in inward] + [
            (role.id, False)
            for role in schema.roles_of(via)
            if not is_reference_fact(schema, schema.fact_of[role.id].id)
        ]
        found += [
            Offer(Link(role=role, reverse=reverse), origin, via)
            for role, reverse in links
            if (role, reverse) not in taken
        ]
    return found


def can_extend(schema: Schema, tree: Tree, node: int) -> bool:
    """Whether a node has a link left to be extended by."""
    return bool(offers(schema, tree, node))


def grid_roots(schema: Schema) -> list[str]:
    """The types that play a role outside reference modes."""
    return [
        player.id
        for player in schema.object_types
        if any(
            not is_reference_fact(schema, schema.fact_of[r.id].id)
            for r in schema.roles_of(player.id)
        )
    ]
