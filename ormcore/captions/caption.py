"""A caption, which is what a reader sees for one instance, and the texts that stand in for a name.

Those are the handle C1, the surrogate "Policy A", and the parts of a composite identifier.
"""

import re
from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import count
from typing import Literal, NamedTuple

from ormcore.schema.identification import Part, ref_sch, simple_chain
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.schema.population import Population
from ormcore.values.invented.enumeration import letters
from ormcore.values.invented.words import split_name

Order = Iterable[tuple[str, str]]
"""Instance keys as a reader meets them, each with the type of its column."""
_LONGEST_TYPE_NAME = 22
_LONGEST_PARTS = 26  # characters


class Caption(NamedTuple):
    """The text of an instance in tables, sentences, cards and arrows."""

    name: str
    kind: Literal["value", "name", "handle", "parts", "surrogate"]
    type: str  # the type that it is captioned as
    id: str = ""  # the handle that stands beside a name
    shared: bool = False  # whether another instance has the same name
    facts: tuple[str, ...] = ()  # the name facts that the name comes from

    @property
    def text(self) -> str:
        """The caption as one string that no other instance of its type has."""
        return f"{self.name} ({self.id})" if self.shared else self.name

    @property
    def handle(self) -> str:
        """The instance's handle, beside its name or in place of one; empty if it has none."""
        return self.name if self.kind == "handle" else self.id


def handle_prefix(type_name: str, taken: Container[str]) -> str:
    """The letters of a handle, which is a short id such as the C1 of a claim.

    They are the shortest that suggest the type and are not taken: C, then Cl, then Ca.
    """
    return next(prefix for prefix in _prefixes(type_name) if prefix not in taken)


def _prefixes(type_name: str) -> Iterator[str]:
    first, *rest = list("".join(split_name(type_name)).replace("#", "") or "X")
    yield _initials(type_name)
    yield from (first.upper() + letter.lower() for letter in rest)
    yield from (first.upper() + suffix.lower() for suffix in letters())


def _initials(type_name: str) -> str:
    return "".join(word[0] for word in split_name(type_name)[:3] if word != "#").upper() or "X"


def handles(prefix: str) -> Iterator[str]:
    """Short ids for the instances of one type: C1, C2 and so on."""
    return (f"{prefix}{number}" for number in count(1))


def prefix_of(text: str) -> str:
    """The prefix of a text that looks like a handle; empty for any other text."""
    found = re.fullmatch(r"([^\W\d]{1,3})[1-9]\d{0,2}", text)
    return found[1] if found else ""


def surrogates(type_name: str, taken: Container[str]) -> Iterator[str]:
    """Stand-ins for an identifier that reads badly: Policy A, Policy B, but for taken letters."""
    stem = type_name if len(type_name) <= _LONGEST_TYPE_NAME else _initials(type_name)
    return (f"{stem} {letter}" for letter in letters() if letter not in taken)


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
