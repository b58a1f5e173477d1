"""The captions of a population, and its instances as they stand in a sentence."""

import re
from collections.abc import Mapping

from ormcore.captions.caption import Caption as Caption
from ormcore.captions.caption import Order, identifying, part_text
from ormcore.captions.captioner import Captioner
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, label
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.invented.context import reading_words
from ormcore.values.meaning import style_of_type

_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")
_BEFORE_A_TIME = frozenset(["on", "at", "in", "from", "to", "until", "since", "before", "after"])


class Captions:
    """The captions of a population's instances, by key. They are assigned on first use.

    `schema` is the whole schema, and `view` the part that is populated. Handles and names are
    given out in `order`; the instances that it leaves out follow.
    """

    def __init__(
        self,
        schema: Schema,
        view: Schema,
        population: Population,
        order: Order = (),
        earlier: "Captions | None" = None,
    ) -> None:
        self.schema, self.view, self.population = schema, view, population
        self._order, self._earlier = tuple(order), earlier
        self._by_key: Mapping[str, Caption] | None = None  # no cached_property: it is pickled too

    @property
    def by_key(self) -> Mapping[str, Caption]:
        """All the captions."""
        if self._by_key is None:
            earlier = self._earlier.by_key if self._earlier else {}
            captioner = Captioner(self.schema, self.view, self.population, self._order, earlier)
            self._by_key = captioner.captions()
        return self._by_key

    def __getitem__(self, key: str) -> Caption:
        return self.by_key[key]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Captions) and self.by_key == other.by_key

    def __hash__(self) -> int:
        return hash(frozenset(self.by_key))

    def label(self, key: str, type_id: str) -> str:
        """The identifier of an instance in one of its types."""
        return label(self.view, self.population, key, type_id)

    def extended(self, view: Schema, population: Population, order: Order = ()) -> "Captions":
        """Captions for a changed population, in which the instances known here keep theirs."""
        return Captions(self.schema, view, population, order, self)

    def term(self, key: str, type_id: str, fact: str | None = None, full: bool = False) -> str:
        """An instance as a noun phrase: "Rosa", "Claim C1", "Policy A" or "Colour 'red'".

        `fact` is the fact type of the clause that it stands in. With `full`, it says its type.
        """
        caption, type_name = self[key], self.view.name_of(type_id)
        if caption.kind == "value":
            return value_term(self.view, caption.name, caption.type, type_id, fact, full)
        if caption.id and fact in caption.facts:  # "Alex has Name 'Alex'" would say nothing
            return f"{type_name} {caption.id}"
        if caption.kind == "parts" and not caption.facts:
            owned = None if caption.shared else self._by_owner(key, type_id)
            return owned or f"{type_name} ({caption.text})"
        says_type = caption.name.casefold().startswith(f"{type_name} ".casefold())
        says_type |= caption.name.casefold().endswith(f" {type_name}".casefold())
        alone = says_type or (caption.kind != "handle" and not full)
        if not alone and caption.kind == "surrogate":  # it starts with a supertype's name
            return f"{caption.text} ({type_name})"
        return caption.text if alone else f"{type_name} {caption.text}"

    def described(self, key: str, type_id: str) -> str:
        """An instance by its identifier, "Seat (Row A, 3)", for where its caption is not shown."""
        reached = identifying(self.view, self.population, key, type_id)
        if self[key].kind == "parts" or not any(found for _, found in reached):
            return self.term(key, type_id)
        texts = (part_text(self.view, part, found, self.by_key) for part, found in reached)
        listed = f"{self.view.name_of(type_id)} ({', '.join(filter(None, texts))})"
        return self._by_owner(key, type_id) or listed

    def _by_owner(self, key: str, type_id: str) -> str | None:
        """An instance that one other entity identifies: "the Death of Alex"."""
        match identifying(self.view, self.population, key, type_id):
            case [(part, owner)] if part.far and owner:
                return f"the {self.view.name_of(type_id)} of {self.term(owner, part.type)}"
        return None


def value_term(
    view: Schema, value: str, known_as: str, type_id: str, fact: str | None, full: bool
) -> str:
    """An instance of `type_id` by the value that identifies it as a `known_as`.

    >>> from ormcore.schema.elements import ObjectType
    >>> view = Schema(object_types=(ObjectType(id="c", name="Colour", kind="value"),))
    >>> value_term(view, "red", "c", "c", None, full=False)
    "Colour 'red'"
    """
    type_name = view.name_of(type_id)
    known_as = known_as if known_as in view.types else type_id
    value_type = value_type_of(view, known_as) or type_id
    if value.casefold().startswith(f"{type_name} ".casefold()):
        return value
    if style_of_type(view, known_as) == "moment":
        bare = not full and fact in view.facts and _follows_preposition(view, type_id, fact or "")
        return value if bare else f"{type_name} {value}"
    if view.name_of(value_type).casefold().endswith("name") and value_type != type_id:
        return value if value[:1].isupper() and not full else f"{type_name} {value}"
    kind = data_type_of(view, value_type).kind
    quoted = kind == "text" or (kind == "unspecified" and not _NUMBER.fullmatch(value))
    return f"{type_name} '{value}'" if quoted else f"{type_name} {value}"


def _follows_preposition(view: Schema, type_id: str, fact: str) -> bool:
    roles = (role.id for role in view.facts[fact].roles if role.player == type_id)
    leading = [reading_words(view, role)[2] for role in roles]
    return bool(leading) and all(words and words[-1] in _BEFORE_A_TIME for words in leading)
