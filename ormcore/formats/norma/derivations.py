"""Derivation rules, old and new. They are held as text, for the modeller to read."""

from ormcore.formats.norma.source import ModelFile, id_of, name_of
from ormcore.formats.xml import Element, children, flag
from ormcore.schema.elements import Derivation

_COMPLETENESS = ("DerivationCompleteness", "DerivationStorage")


def read_derivation(source: ModelFile, owner: Element) -> Derivation | None:
    """The rule of a fact type, of a subtype or, in old files, of a subtype fact."""
    holders = [*children(owner, "DerivationRule"), *children(owner, "SubtypeDerivationRule")]
    if not holders:
        return None
    holder = holders[0]
    rule = next((id_of(part) for part in children(holder, "*") if id_of(part)), id_of(holder))
    informal = [text for body in holder.iter("{*}Body") if (text := (body.text or "").strip())]
    text = informal[0] if informal else (holder.text or "").strip() or _described(source, holder)
    if is_partial(holder):  # so that it is never read as "if and only if"
        text = f"Partly derived: {text}"
    return Derivation(id=rule or f"{id_of(owner)}.derivation", text=text)


def is_partial(holder: Element) -> bool:
    """Whether a derivation rule gives only some of the instances."""
    stated = (part.get(name, "") for part in children(holder, "*") for name in _COMPLETENESS)
    return any(value.startswith("Partially") for value in stated)


def _described(source: ModelFile, holder: Element) -> str:
    """A formal rule by the fact types that it draws on."""
    if any(flag(part, "ExternalDerivation") for part in children(holder, "*")):
        return "Derived outside the model."
    roles = (source.roles.get(pathed.get("ref", "")) for pathed in holder.iter("{*}PathedRole"))
    facts = (list(role.iterancestors())[1] for role in roles if role is not None)
    names = dict.fromkeys(name for fact in facts if (name := name_of(fact)))
    return f"Derived from {', '.join(names)}." if names else ""
