"""The parts of an identifier that is more than a reference mode."""

from collections.abc import Mapping

from ormcore.captions.caption import Caption
from ormcore.captions.handles import prefix_of
from ormcore.schema.identification import Part, ref_sch, simple_chain
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.schema.population import Population

_LONGEST_PARTS = 26  # characters


@cached_per_structure
def identifier_parts(view: Schema, type_id: str) -> tuple[Part, ...]:
    """The parts of a type's identifier, which may be inherited; none for a reference mode."""
    for step in simple_chain(view, type_id):
        if step.fact is not None:
            break
        type_id = step.type
    scheme = ref_sch(view, type_id)
    parts = scheme.parts if scheme and scheme.kind != "supertype" else ()
    sole = view.types.get(parts[0].type) if len(parts) == 1 else None
    return () if sole and sole.kind == "value" else parts


def identifying(
    view: Schema, population: Population, key: str, type_id: str
) -> list[tuple[Part, str | None]]:
    """Each part of an instance's identifier, with the instance that it leads to."""
    return [(part, population.follow(view, key, part)) for part in identifier_parts(view, type_id)]


def part_text(view: Schema, part: Part, key: str | None, captions: Mapping[str, Caption]) -> str:
    """One part of an identifier; empty where an instance lacks it."""
    if part.far is None:
        return view.name_of(part.type) if key else ""
    if key is None or key not in captions:
        return ""
    return f"({captions[key].text})" if ", " in captions[key].text else captions[key].text


def reads_well(parts: list[str]) -> bool:
    """Whether an identifier's parts are all there, are short, and are not just numbers.

    Another type's handle alone would pass for an instance of that type.
    """
    if len(parts) == 1 and prefix_of(parts[0]):
        return False
    numbers = sum(not any(letter.isalpha() for letter in part) for part in parts)
    return all(parts) and numbers <= 1 and len(", ".join(parts)) <= _LONGEST_PARTS
