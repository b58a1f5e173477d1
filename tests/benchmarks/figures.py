"""A measured figure beside its baseline and its target, as a row of a Markdown table."""

from dataclasses import dataclass
from math import ceil

FRAME_MS = 16
HEADING = "| Work | Baseline | ormgrid | Ratio | Target | Met |\n" + "| --- " * 6 + "|"


@dataclass(frozen=True)
class Figure:
    work: str
    baseline: float
    product: float
    unit: str
    target: float  # the highest ratio that meets it

    @property
    def met(self):
        return self.product <= self.target * self.baseline

    def __str__(self):
        amounts = [f"{_rounded(each)} {self.unit}" for each in (self.baseline, self.product)]
        ratio, verdict = f"{self.product / self.baseline:.1f}×", "yes" if self.met else "**no**"
        return f"| {' | '.join([self.work, *amounts, ratio, f'{self.target:g}×', verdict])} |"


def p95(times):
    """By nearest rank, so always a time that was measured."""
    return sorted(times)[ceil(0.95 * len(times)) - 1]


def _rounded(amount):
    return f"{amount:.1f}" if amount < 100 else f"{amount:,.0f}"
