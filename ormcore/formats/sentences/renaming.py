"""Recognises the types that were renamed in a text, whose ids derive from their names."""

from ormcore.compare.matching import Matching
from ormcore.frozen import with_texts
from ormcore.schema.constraints import subjects_of
from ormcore.schema.edits.ids import unused_id
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema, grouped_by_key


def with_former_ids(fresh: Schema, imported: Schema) -> Schema:
    """A newly read text, with the ids that its elements had when it was last read."""
    if {*imported.types, *imported.facts} <= {*fresh.types, *fresh.facts}:
        return fresh
    ids = {new: old for old, new in _sure_pairs(imported, fresh).items()}
    rules = grouped_by_key(((r.kind, subjects_of(r)), r.id) for r in imported.constraints)
    for rule in fresh.constraints:
        alike = rules.get((rule.kind, tuple(ids.get(key, key) for key in subjects_of(rule))))
        if alike:
            ids[rule.id] = alike.pop(0)
    own, given = {*fresh.types, *fresh.facts, *fresh.player, *fresh.constraint}, {*ids.values()}
    for key in sorted((own & given) - ids.keys()):  # an old name that is in use again
        ids[key] = unused_id(lambda other: other in own or other in given, "renamed", key)
    return with_texts(fresh, ids)


def _sure_pairs(old: Schema, new: Schema) -> dict[str, str]:
    """A type under quite another name is the same only if all its fact types read as before."""
    matching = Matching(old, new, {})
    sure = {m.old for m in matching.matches() if m.old and m.new and m.basis != "structure"}

    def reads_as_before(type_id: str) -> bool:
        facts = {old.fact_of[role.id].id for role in old.roles_of(type_id)}
        own = {fact for fact in facts if not is_reference_fact(old, fact)}
        return bool(own) and own <= sure

    types = {t for t in old.types if t in matching.ids and (t in sure or reads_as_before(t))}
    facts = [f for f in old.fact_types if f.id in sure and {r.player for r in f.roles} <= types]
    arrows = [a.id for a in old.subtypings if {a.subtype, a.supertype} <= types]
    keys = [*types, *arrows, *(key for fact in facts for key in (fact.id, *fact.role_ids))]
    return {key: matching.ids[key] for key in keys if key in matching.ids}
