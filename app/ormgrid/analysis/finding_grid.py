"""The grid in which a finding can be seen."""

from collections.abc import Sequence
from dataclasses import replace

from ormcore.document import Document
from ormcore.forest.umbrellas import types_in_tree
from ormcore.grid_edits import new_grid
from ormcore.language.readings import reading_from, spoken_roles
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormgrid.editor.grid_updates import showing


def grid_for(
    document: Document, current: int, subject: str, examine: Sequence[str]
) -> tuple[Document, int]:
    """The document with a grid that has a subject and the fact types to examine, and its place.

    A grid that is already there is preferred, the current one first.
    """
    schema = document.schema
    facts = [fact for fact in examine if fact in schema.facts and schema.facts[fact].complete]
    root = _root(schema, subject)
    if root is None:
        return document, current
    alone = replace(document, grids=(new_grid(schema, root, depth=0 if facts else 1),))
    for fact in facts * len(facts):  # one fact type may be the bridge to an earlier one
        grown, place = showing(alone, 0, fact)
        alone = grown if place == 0 else alone
    wanted = {root, *facts} & set(types_in_tree(schema, alone.grids[0].tree))
    for place in sorted(range(len(document.grids)), key=lambda index: index != current):
        if wanted.issubset(types_in_tree(schema, document.grids[place].tree)):
            return document, place
    return replace(document, grids=document.grids + alone.grids), len(document.grids)


def _root(schema: Schema, subject: str) -> str | None:
    """The type to grow a grid from; None for something since deleted, or without players."""
    fact = schema.facts.get(subject)
    if fact is None:
        return subject if subject in schema.types else None
    players = [schema.player[role] for role in spoken_roles(reading_from(fact))]
    if is_reference_fact(schema, subject):
        players = [player for player in players if schema.types[player].kind == "entity"]
    return next(filter(None, players), None)
