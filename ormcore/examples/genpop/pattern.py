"""The report's GenPattern: the rows that show the significant cases of one fact type."""

from collections import Counter
from itertools import combinations

from ormcore.examples.genpop.builder import Cells
from ormcore.examples.genpop.rows import Rows
from ormcore.schema.cases import Case
from ormcore.schema.derived import DerivedFactType


def gen_pattern(rows: Rows, fact: str, cases: list[Case]) -> None:
    """Adds a fresh tuple, then probes uniqueness, then totality. A case that shows costs nothing.

    The mandatory roles are completed afterwards, by `Obligations`.
    """
    if cases and not rows.draft.rows[fact]:
        rows.add(fact, {})
    for case in cases:
        if case.kind == "repeat":
            _probe_uniqueness(rows, case)
    for case in cases:
        if case.kind == "absent":
            _probe_totality(rows, case.roles[0])
        elif case.kind != "repeat":
            _probe_frequency(rows, case)


def _shared(case: Case, row: Cells) -> Cells:
    return {role: row[role] for role in case.roles}


def _probe_uniqueness(rows: Rows, case: Case) -> None:
    """Mutates a row outside the roles of the case. The keys see to it that all the rest differs."""
    draft = rows.draft
    present = list(draft.rows[case.fact])
    if any(_shared(case, a) == _shared(case, b) for a, b in combinations(present, 2)):
        return
    if any(rows.add(case.fact, _shared(case, row), vary=True) for row in present):
        return
    mark = draft.mark
    fresh = rows.add(case.fact, {})
    if fresh is None or rows.add(case.fact, _shared(case, fresh)) is None:
        draft.roll_back(mark)


def _probe_totality(rows: Rows, role: str) -> None:
    """The nil tuple is only an instance that stays out of the role: it uses up no fact."""
    player = rows.view.player[role]
    if not rows.draft.idle(role) and not rows.instances.add_new(player, role):
        rows.instances.add_new(player)  # a value that the role does not allow stays out of it too


def _probe_frequency(rows: Rows, case: Case) -> None:
    draft = rows.draft
    counts = Counter(tuple(_shared(case, row).items()) for row in draft.rows[case.fact])
    if case.count in counts.values():
        return
    mark = draft.mark
    fuller = [dict(cells) for cells, count in counts.most_common() if count < case.count]
    start = fuller[0] if fuller else rows.add(case.fact, {})
    while start and len(draft.matching(case.fact, _shared(case, start))) < case.count:
        if rows.add(case.fact, _shared(case, start)) is None:
            draft.roll_back(mark)
            return


def gen_derived_pattern(rows: Rows, derived: DerivedFactType, case: Case) -> None:
    """Probes uniqueness in a derived fact type: a second thing that shares all parts but one."""
    draft, join = rows.draft, derived.join
    places = [derived.roles.index(role) for role in case.roles]
    shared = [tuple(row[at] for at in places) for row in draft.join_rows(join)]
    if len(shared) != len(set(shared)):
        return
    mark = draft.mark
    hubs = list(draft.instances[derived.hub_type])
    first = hubs[0] if hubs else rows.instances.add_new(derived.hub_type)
    if first and (base := rows.satisfy(join, {derived.hub: first})):
        alike = {join.outputs[at]: base[join.outputs[at]] for at in places}
        if any(rows.satisfy(join, alike | {derived.hub: hub}) for hub in hubs[1:]):
            return
        second = rows.instances.add_new(derived.hub_type)
        if second and rows.satisfy(join, alike | {derived.hub: second}):
            return
    draft.roll_back(mark)
