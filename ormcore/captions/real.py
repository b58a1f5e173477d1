"""The captions of real instances, which are made of their own values and of nothing else."""

from collections import Counter
from collections.abc import Mapping

from ormcore.captions.assignment import Captions
from ormcore.captions.caption import Caption
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

_LONGEST = 60  # characters
_SIGNS = ("", "—", "✓")  # a value that is one of these would pass for a blank, a nil or a yes


class RealCaptions(Captions):
    """Captions and labels that are given. Those that read the same are told apart by a number."""

    def __init__(
        self,
        schema: Schema,
        view: Schema,
        population: Population,
        captions: Mapping[str, Caption],
        labels: Mapping[str, str],
    ) -> None:
        super().__init__(schema, view, population)
        self._labels, seen = labels, Counter[tuple[str, str]]()
        self._by_key = distinct = {}
        for key, caption in captions.items():
            seen[alike := (view.family[caption.type], caption.text)] += 1
            number = f" [{seen[alike]}]" * (seen[alike] > 1)
            distinct[key] = caption._replace(name=caption.name + number)

    def label(self, key: str, type_id: str) -> str:
        return self.population.value_of(self.view, key, type_id) or self._labels[key]


def legible(value: str) -> str:
    r"""A value on one short line, in quotes if it could not be seen or would pass for a sign.

    >>> [legible(value) for value in ("Ann", "", " a", "—", "a\nb")]
    ['Ann', '‘’', '‘ a’', '‘—’', 'a↵b']
    """
    start = value[:_LONGEST].replace("\r\n", "\n").replace("\n", "↵")
    text = "".join(c if c.isprintable() else " " if c.isspace() else "�" for c in start)
    text += "…" * (len(value) > _LONGEST)
    return f"‘{text}’" if text in _SIGNS or text != text.strip() else text
