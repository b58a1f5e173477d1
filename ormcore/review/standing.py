"""How a question stands now, in a document that has been answered and edited since it was put."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from ormcore.document import Answer
from ormcore.language.constraints import verbalize_constraint
from ormcore.review.agenda.lines import Claim
from ormcore.review.questions.examples.exhibits import Exhibit, is_answer_to
from ormcore.review.questions.rules.conditions import is_reference
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.situations import applies
from ormcore.review.verdicts import Verdicts
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation


class Status(NamedTuple):
    """Whether a question is done with, its answer, and what more there is to say of that."""

    done: bool = False
    can_happen: bool | None = None  # of one that is done, None is "Not sure"
    text: str = ""  # empty for an answer that the schema has shared all along
    tone: Literal["muted", "good", "warning", "bad"] = "muted"


_FOLLOWS = {
    True: "It can happen, as part of what you have allowed.",
    False: "It can't happen, since you have ruled out a part of it.",
}
_GONE = Status(True, None, "What it asks about is no longer in the schema.")


def rejudged(schema: Schema, shown: Exhibit) -> Exhibit:
    """An example that was made for an earlier schema, with this one's verdict on it."""
    situation, question = shown.situation, shown.question
    if not applies(schema, situation):
        return shown
    if rules := forbidding_constraints(schema, situation):
        reason = " ".join(verbalize_constraint(schema, rule, brief=True) for rule in rules)
        named = tuple(rule.id for rule in rules)
        return replace(shown, standing="forbidden", constraints=named, reason=reason)
    if _refers(schema, situation):
        return replace(shown, standing="implied")
    stated = question.rule and schema.constraint.get(question.rule.id) == question.rule
    implied = shown.standing == "implied" and set(shown.constraints) <= schema.constraint.keys()
    if shown.allowed or stated or implied:
        return shown
    question = replace(question, rule=None)
    return replace(shown, question=question, standing="allowed", constraints=(), reason="")


def status_of(schema: Schema, verdicts: Verdicts, asked: Exhibit, shown: Exhibit) -> Status:
    """The status of an example. `asked` is as it was put, and `shown` as it is judged now."""
    situation = shown.situation
    if not applies(schema, situation):
        return _GONE
    answer, changed = verdicts.answer_to(shown.question), asked.allowed != shown.allowed
    if answer:
        return _answered(schema, answer, shown, changed)
    if changed and not shown.allowed:
        return Status(True, False, f"✓ The schema now forbids this. {shown.reason}".strip(), "good")
    if asked.allowed and (known := verdicts.can_happen(situation)) is not None:
        return Status(True, known, _FOLLOWS[known])
    return Status()


def statuses_of(
    schema: Schema, verdicts: Verdicts, situations: Sequence[Situation]
) -> tuple[Status, list[bool]]:
    """The status of one question about several tables, and for each table whether it is done."""
    said: dict[tuple[bool | None, bool], int] = {}  # by the verdict, and whether a rule forbids it
    done, comment = [], ""
    for situation in situations:
        answer, there = verdicts.by_situation.get(situation), applies(schema, situation)
        ruled = there and _is_forbidden(schema, situation)
        done.append(bool(answer or ruled or not there))
        if answer or ruled:
            key = (answer.can_happen if answer else False), ruled
            said[key] = said.get(key, 0) + 1
            comment = (answer and answer.comment) or comment
    if not said:
        return (_GONE if all(done) else Status()), done
    parts = [f"{_IN_TABLES[key]} in {n} table{'s' * (n > 1)}." for key, n in said.items()]
    if left := done.count(False):
        parts.append(f"Still open: {left}.")
    given = {can_happen for can_happen, _ in said}
    disputed = (True, True) in said or (False, False) in said
    status = Status(
        not left,
        given.pop() if len(given) == 1 else None,
        "\n".join(parts) + f" “{comment}”" * bool(comment),
        "bad" if disputed else "good" if (False, True) in said else "muted",
    )
    return status, done


_IN_TABLES = {
    (True, False): "Can happen",
    (True, True): "! Can happen, but a rule forbids it,",
    (False, True): "✓ The schema now forbids this",
    (False, False): "! Can't happen, but there is no rule,",
    (None, False): "Not sure",
    (None, True): "Not sure",
}


def forbids_something(claim: Claim) -> bool:
    """Whether a line's words stand for a rule, so that other words would allow more."""
    return any(all(can_happen for _, can_happen in choice.verdicts) for choice in claim.choices)


def _refers(schema: Schema, situation: Situation) -> bool:
    return situation.kind == "dangling" and is_reference(schema, situation)


def _is_forbidden(schema: Schema, situation: Situation) -> bool:
    return _refers(schema, situation) or bool(forbidding_constraints(schema, situation))


def _answered(schema: Schema, answer: Answer, shown: Exhibit, changed: bool) -> Status:
    can_happen, comment = answer.can_happen, f" “{answer.comment}”" * bool(answer.comment)
    if can_happen is None:
        return Status(True, None, comment.strip())
    narrow = answer.narrowed_to
    if narrow and applies(schema, narrow) and (rules := forbidding_constraints(schema, narrow)):
        rule = verbalize_constraint(schema, rules[0], brief=True)
        return Status(True, False, f"✓ The schema now says: {rule}{comment}", "good")
    if answer.as_shown and not can_happen and shown.allowed:
        if not is_answer_to(answer, shown):
            return Status(False, None, f"Can't happen: {answer.sentence}{comment}")
        return Status(True, False, f"Kept for this example, without a rule{comment}", "warning")
    if can_happen != shown.allowed:
        return Status(True, can_happen, f"! The schema disagrees{comment}", "bad")
    if changed:
        now = "allows this." if can_happen else f"forbids this. {shown.reason}".strip()
        return Status(True, can_happen, f"✓ The schema now {now}{comment}", "good")
    if answer.with_the_rest:
        return Status(True, can_happen, f"Accepted with the rest{comment}")
    return Status(True, can_happen, comment.strip())
