"""Which rules in view the rows of a grid break.

They are a part of the data, so a fact that they lack may be elsewhere, and only the engine reads
its values aright. What merely looks broken here is therefore counted there.
"""

from collections.abc import Container, Iterator, Sequence

from ormcore.checker import breaches
from ormcore.checker.evidence import Violation
from ormcore.data.checking import verdict_on
from ormcore.data.grids.choice import Choice
from ormcore.data.matching import Match
from ormcore.enforcement import why_unenforceable
from ormcore.schema.constraints import Constraint
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

_RINGS_THAT_ADD = ("reflexive", "symmetric", "transitive")  # a further pair may mend these


def judged(
    matched: Match,
    view: Schema,
    population: Population,
    choices: Sequence[Choice],
    strays: Container[str],
) -> tuple[tuple[str, ...], tuple[tuple[str, str], ...]]:
    """The rules that are surely broken; and those that could not be checked, with the reason."""
    broken = dict.fromkeys(_required_of_nils(view, population, choices))
    unchecked: dict[str, str] = {}
    for rule in view.constraints:
        if rule.kind == "mandatory" and (rule.implied or not (rule.roles[1:] or rule.deontic)):
            continue  # its nils have told
        if reason := why_unenforceable(view, rule.but(deontic=False)):
            unchecked[rule.id] = reason
            continue
        found = breaches(view, population, rule)
        if any(_is_beyond_mending(rule, each) for each in found):
            # Rows without an identifier stand as one instance, though they may be several.
            sure = (v for v in found if not any(k in strays for _, row in v.facts for k in row))
            if any(_is_beyond_mending(rule, each) for each in sure):
                broken[rule.id] = None
        elif found and rule.id in matched.schema.constraint:
            stated = matched.schema.constraint[rule.id]
            verdict = verdict_on(matched, stated, shown=0)
            if verdict.is_broken:
                broken[rule.id] = None
            elif verdict.reason:
                unchecked[rule.id] = verdict.reason
    return tuple(broken), tuple(unchecked.items())


def _is_beyond_mending(rule: Constraint, violation: Violation) -> bool:
    """Whether no further fact and no other reading of a value could undo a violation."""
    if rule.kind == "ring":
        return violation.detail not in _RINGS_THAT_ADD
    return rule.kind in ("uniqueness", "exclusion")


def _required_of_nils(
    view: Schema, population: Population, choices: Sequence[Choice]
) -> Iterator[str]:
    for choice in choices:
        for (at, root), total in choice.picked.totals.items():
            near = choice.table.groups[at].near
            if near and not total and root in population.instances[view.player[near]]:
                yield from (r.id for r in view.mandatory_on(near) if not (r.deontic or r.implied))
