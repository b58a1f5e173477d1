"""A measured figure beside its baseline and its target, as a row of a Markdown table."""

from dataclasses import dataclass
from math import ceil
from statistics import median

FRAME_MS = 16
LEAST_SAMPLES = 100
HEADING = "| Work | Baseline | ormgrid | Ratio | Target | Met |\n" + "| --- " * 6 + "|"


@dataclass(frozen=True)
class Figure:
    work: str
    baseline: float
    product: float
    unit: str
    target: float  # the highest ratio that meets it
    detail: str = ""

    @property
    def ratio(self):
        return self.product / self.baseline

    @property
    def met(self):
        return self.ratio <= self.target


def table_row(runs):
    """One figure over some runs: the worst of them, which meets the target only if all do."""
    worst, met = max(runs, key=lambda figure: figure.ratio), sum(figure.met for figure in runs)
    verdict = f"{'yes' if worst.met else '**no**'}, {met} of {len(runs)}"
    work = f"{worst.work} ({worst.detail})" if worst.detail else worst.work
    amounts = [f"{_rounded(amount)} {worst.unit}" for amount in (worst.baseline, worst.product)]
    cells = [work, *amounts, f"{worst.ratio:.2f}×", f"{worst.target:.2g}×", verdict]
    return f"| {' | '.join(cells)} |"


def in_frames(work, times_by_kind, frames):
    """The p95 of some times against a number of frames, with the median of each kind."""
    times = [time for times in times_by_kind.values() for time in times]
    if len(times) < LEAST_SAMPLES:
        raise SystemExit(f"{work}: {len(times)} samples are too few for a p95.")
    medians = [f"{kind} {median(ms):.0f}".strip() for kind, ms in times_by_kind.items() if ms]
    detail = f"p95 of {len(times)}; median ms: {', '.join(medians)}"
    return Figure(work, FRAME_MS, p95(times), "ms", frames, detail)


def p95(times):
    """By nearest rank, so always a time that was measured."""
    return sorted(times)[ceil(0.95 * len(times)) - 1]


def _rounded(amount):
    return f"{amount:.1f}" if amount < 100 else f"{amount:,.0f}"
