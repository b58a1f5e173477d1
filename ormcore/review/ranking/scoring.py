"""The scoring function: how likely a rule is to be missing, from the evidence for it.

It is a logistic regression. A feature is a named piece of evidence, such as "indexed", and its
weight is what it adds to the log-odds. The weights are in `resources/review/weights.toml`.
"""

import math
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache

from ormcore.resource_files import resource_path

BASE = "base"  # the feature that everything of a kind has


@cache
def weights() -> Mapping[str, Mapping[str, float]]:
    """The weight of each feature, by the kind of rule or question."""
    return tomllib.loads(resource_path("review", "weights.toml").read_text(encoding="utf-8"))


def likelihood(kind: str, features: Iterable[str], chance: float = 1) -> float:
    """The probability that a rule is missing. A feature without a weight counts for nothing.

    `chance` is that of real rows keeping the rule as well as they do, if it were no rule.
    """
    table, present = weights()[kind], {BASE, *features}
    log_odds = math.fsum(table.get(feature, 0.0) for feature in present)
    if chance < 1:
        rows = weights()["rows"]
        surprise = -math.log10(max(chance, rows["least chance"]))
        log_odds += surprise * rows.get(kind, rows["other"])
        log_odds += math.fsum(weights()["with rows"].get(feature, 0.0) for feature in present)
    return 1 / (1 + math.exp(-log_odds))
