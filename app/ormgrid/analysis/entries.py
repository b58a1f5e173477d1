"""The rows of the Sizes and Problems panels, as the worker sends them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from ormcore.findings.finding import Finding

Tone = Literal["bad", "warning", "muted", "text"]


@dataclass(frozen=True, slots=True)
class Entry:
    """One row: a size or a kind of problem, its subject, and the reason in words."""

    label: str
    tone: Tone
    title: str
    text: str
    subject: str
    examine: tuple[str, ...]  # the fact types in which it can be seen
    finding: "Finding | None" = None
