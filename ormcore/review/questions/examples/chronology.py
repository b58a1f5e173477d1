"""Dates in their natural order, so that an example is odd only in the way that it asks about."""

import re
from collections.abc import Sequence
from itertools import permutations

from ormcore.checker import Fact
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.patterns import FixedValue, Pattern
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.schema.population import Population
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.invented.context import occasion_of, reading_words
from ormcore.values.invented.words import words_of

_STAGES = ("birth", "creation", "start", "", "end", "death")  # "" for all that happens meanwhile
_CUES = {
    "end": re.compile(r"deleted|archived|cancell?ed|revoked|resolved|stop(s|ped)?|ship|delivery"),
    "start": re.compile(r"start.*|beg[ia]n.*|open.*|from|since|depart(s|ed|ure)|admi(tted|ssion)"),
    "creation": re.compile(r"creat.*|inserted|placed|order(ed)?|booked|issued?|submitted|founded"),
}


@cached_per_structure
def stage_of(schema: Schema, role: str) -> tuple[str, int] | None:
    """Whether a role holds days or times of day, and how late in a thing's life; else None."""
    kind = judged_data_type(schema, role).kind
    if kind not in ("date", "datetime", "time"):
        return None
    before, after, verbs = reading_words(schema, role)
    named = words_of(schema.roles[role].name), words_of(schema.name_of(schema.player[role]))
    said = (*before, *named[0], *named[1], *verbs, *after)
    occasion = occasion_of(None, said, verbs)
    cued = (stage for stage, cue in _CUES.items() if any(map(cue.fullmatch, said)))
    stage = occasion.name if occasion and occasion.name in _STAGES else next(cued, "")
    return "time" if kind == "time" else "day", _STAGES.index(stage)


def is_out_of_order(view: Schema, population: Population, facts: Sequence[Fact]) -> bool:
    """Whether some facts have a thing end before it starts, or change before it was made."""
    dates = []
    for fact, row in facts:
        cells = list(zip(view.facts[fact].role_ids, row, strict=True))
        owners = {key for role, key in cells if not stage_of(view, role)}
        for role, key in cells:
            if stage := stage_of(view, role):
                dates.append((owners, *stage, population.value_of(view, key, view.player[role])))
    return any(
        owners & others and scale == same and stage < later and (value or "") > (then or "~")
        for (owners, scale, stage, value), (others, same, later, then) in permutations(dates, 2)
    )


def dates_in_order(builder: ExampleBuilder, pattern: Pattern) -> tuple[FixedValue, ...]:
    """Values for the dates that a pattern leaves open, each after those of earlier stages."""
    view, fixed = builder.view, {each.variable: each.value for each in pattern.values}
    dated: dict[int, tuple[str, int, str]] = {}
    for step in (step for step in pattern.steps if step.predicate in view.facts):
        for role, variable in zip(view.facts[step.predicate].role_ids, step.variables, strict=True):
            if stage := stage_of(view, role):
                dated.setdefault(variable, (*stage, role))
    chosen, latest = [], dict[str, str]()
    for variable in sorted(dated, key=lambda v: dated[v][:2]):
        scale, _, role = dated[variable]
        later = (value for value in builder.offered(role) if value > latest.get(scale, ""))
        if value := fixed.get(variable) or next(later, None):
            latest[scale] = value
            chosen += [] if variable in fixed else [FixedValue(variable, view.player[role], value)]
    return tuple(chosen)
