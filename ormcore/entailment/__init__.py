"""Entailment: whether every population that a schema allows also meets some further rule.

`schema.comparison` finds the rules that two schemas state differently. This says whether that
matters: a rule that one schema lost still holds there if that schema entails it.
"""

from contextlib import suppress
from dataclasses import dataclass

from ormcore.enforcement import why_unenforceable
from ormcore.entailment.counterexamples import Counterexample, CounterexampleSearch
from ormcore.entailment.proofs import Proved, plain_proof, solver_proof
from ormcore.examples.sat.formula import TooHard
from ormcore.progress import Progress, silent
from ormcore.schema.constraints import Constraint
from ormcore.schema.model import Schema

__all__ = ["Counterexample", "Entailment", "NoneFound", "Proved", "entailment"]

# Further instances of each type, for the search before each try at a proof. A supertype that
# everything is of needs many.
_MORE_ROOM = (0, 2, 6)


@dataclass(frozen=True, slots=True)
class NoneFound:
    """That there is neither a proof nor a counterexample. The rule may or may not follow.

    The search is bounded in its values too: it tries some within and beyond each stated range.
    """

    room: int  # about how many instances of each type were tried in full; 0 if no search ended
    reason: str = ""  # why none did


Entailment = Proved | Counterexample | NoneFound


def entailment(schema: Schema, rule: Constraint, progress: Progress = silent) -> Entailment:
    """Whether a schema's enforceable constraints imply a rule: a proof, an example, or neither.

    The rule must name the schema's own roles and types, to which `with_ids` can carry it. Its id
    does not matter, nor does whether it is deontic.

    >>> from ormcore.schema.constraints import Cardinality, CountRange
    >>> from ormcore.schema.elements import ObjectType
    >>> schema = Schema(object_types=[ObjectType(id="King", name="King")])
    >>> at_most_one = Cardinality(id="", subject="King", ranges=[CountRange(high=1)])
    >>> entailment(schema, at_most_one).population.instances
    {'King': ('King#1', 'King#2')}
    """
    rule = rule.but(id="entailment:rule", deontic=False)
    if proof := plain_proof(schema, rule):
        return proof
    if reason := why_unenforceable(schema, rule):
        return NoneFound(0, reason)
    search, searched = CounterexampleSearch(schema, rule, progress), 0
    tried = None  # the premises from which no proof followed
    for room in (search.least_room + more for more in _MORE_ROOM):
        with suppress(TooHard):
            if found := search.smallest(room):
                return found
            searched = room
        premises = search.premises
        if premises != tried and (proof := solver_proof(premises, rule, progress)):
            return proof
        if searched < room:
            break
        tried = premises
    return NoneFound(searched, "" if searched else "The search reached its limit.")
