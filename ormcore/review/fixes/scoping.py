"""How far a rule may go: no further than the follow-ups on an example's particulars allow."""

from typing import NamedTuple

from ormcore.language.english import listing
from ormcore.review.fixes.particulars import Particular, narrower_rule, particulars
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.verdicts import Verdicts
from ormcore.review.wording.variants import variant
from ormcore.schema.constraints import Constraint
from ormcore.schema.situation_kinds import Variant

_ANY_OF_THEM = " Can any of these happen?"


class Scope(NamedTuple):
    """The next follow-up, or else whether the rule against an example must be a narrow one."""

    follow_up: Exhibit | None = None
    ask: str = ""
    narrow: bool = False
    rule: Constraint | None = None  # the narrow one, if a constraint can say it
    reach: str = ""  # in words


def scope_of(verdicts: Verdicts, finder: ExampleFinder, refused: Exhibit) -> Scope:
    """What the answers so far say of the particulars of an example that can't happen."""
    schema = finder.schema
    mattering: list[Particular] = []
    idle: list[Particular] = []
    for particular in particulars(schema, refused):
        situation = Variant(of=refused.situation, change=particular.id)
        answer = verdicts.by_situation.get(situation)
        can_happen = answer.can_happen if answer else None
        if can_happen is None:
            found = (finder.exhibit(question, explain=False) for question in particular.variants)
            if allowed := [shown for shown in found if shown and shown.allowed]:
                changed = particular.value.value_role if particular.value else None
                ask = f"And {particular.otherwise}?" + _ANY_OF_THEM * bool(allowed[1:])
                return Scope(variant(situation, allowed, particular.otherwise, changed), ask)
            continue  # the schema leaves no room for the difference
        (mattering if can_happen else idle).append(particular)
        if can_happen and not particular.value:
            break
    spared, covered = (listing([p.otherwise for p in ps], "or") for ps in (mattering, idle))
    only = f"It can still happen {spared}." * bool(spared)
    even = f"It then can't happen {covered} either." * bool(covered)
    rule = narrower_rule(schema, refused.question, mattering) if mattering else None
    return Scope(narrow=bool(mattering), rule=rule, reach=f"{only} {even}".strip())
