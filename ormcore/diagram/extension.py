"""Extends a grid by a role that was picked in the diagram, where no node is named."""

from ormcore.document import GridSpec
from ormcore.errors import EditError
from ormcore.forest.offers import offers
from ormcore.forest.steps import extend, new_tree
from ormcore.forest.tree import Link, Tree
from ormcore.language.english import listing
from ormcore.language.readings import fact_phrase
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema

_NEARNESS = ("own", "inherited", "related")


def extended_by_role(schema: Schema, spec: GridSpec | None, role: str) -> GridSpec:
    """The grid with the role's fact type in it, or a new grid of it if there is none.

    The fact type hangs from the role's player if the grid has it, and else from another player.
    """
    fact, phrase = schema.fact_of[role], fact_phrase(schema, schema.fact_of[role].id)
    if not fact.complete:
        raise EditError(f"“{phrase}” has a role without a player, so no grid can show it.")
    if is_reference_fact(schema, fact.id):
        raise EditError(f"“{phrase}” is a reference mode: its values name the entities in a grid.")
    player = schema.player[role]
    spec = spec or GridSpec(name=schema.name_of(player), tree=new_tree(schema, player))
    shown = {e.link.role for e in spec.tree.edges if schema.fact_of[e.link.role].id == fact.id}
    roles = [role] if shown else [role, *fact.role_ids]
    for candidate in roles:
        if pick := _pick(schema, spec.tree, candidate, again=candidate in shown):
            return spec.but(tree=extend(schema, spec.tree, [pick]))
    if shown:
        raise EditError(f"The grid already shows “{phrase}”.")
    players = listing(dict.fromkeys(schema.name_of(other.player) for other in fact.roles), "or")
    raise EditError(f"To show “{phrase}”, the grid first needs a column of {players}.")


def _pick(schema: Schema, tree: Tree, role: str, again: bool) -> tuple[int, Link] | None:
    """The first column that offers a role, unless the grid has already gone that way."""
    if any(edge.link == Link(role=role) for edge in tree.edges):
        return None
    found = [
        (_NEARNESS.index(offer.origin), node, offer.link)
        for node in tree.order
        for offer in offers(schema, tree, node)
        if offer.link.role == role and not (again and offer.link.reverse)
    ]
    return min(found, key=lambda choice: choice[0])[1:] if found else None
