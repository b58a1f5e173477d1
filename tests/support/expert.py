"""A simulated domain expert, who knows the original schema and answers the review of a draft.

The expert judges examples as they are shown, never rules: whatever the review proposes first
is applied.
"""

from collections import Counter
from dataclasses import replace
from itertools import combinations

from ormcore.document import Document
from ormcore.enforcement import enforceable
from ormcore.entailment import NoneFound, Proved, entailment
from ormcore.review.answering import accepted, answered, takes_a_limit
from ormcore.review.fixes.candidates import narrowed
from ormcore.review.fixes.proposals import concluded, respond, with_limit
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.situations import occurring
from ormcore.schema.constraints import sequences_of, subjects_of
from ormcore.schema.joins import join_of
from support.judge import Judge
from support.sheets import Sheets

_HIGHEST_LIMIT = 30


def group_of(schema, rule):
    """What a constraint is reported under; None if a first draft has it too."""
    roles = subjects_of(rule)
    if rule.id in {object_type.identifier for object_type in schema.object_types}:
        return None
    if rule.kind == "conditional" and not (rule.defines or rule.deontic):
        return "conditional"
    if rule.kind in ("value", "cardinality", "conditional", "opaque") or rule.deontic:
        return None
    if rule.kind == "mandatory" and (rule.implied or (not roles[1:] and roles[0] in schema.roles)):
        return None
    if rule.kind == "uniqueness":
        return None if schema.is_internal(roles) else "main"
    if rule.kind in ("frequency", "value_comparison"):
        return rule.kind.replace("_", " ")
    joined = any(len(join_of(schema, side).steps) > 1 for side in sequences_of(rule))
    return "join" if joined else "main"


def first_draft(schema):
    """The schema with only its keys, mandatory roles and values, and what was taken out."""
    removed = [rule for rule in enforceable(schema)[0].constraints if group_of(schema, rule)]
    gone = {rule.id for rule in removed}
    return schema.with_constraints(c for c in schema.constraints if c.id not in gone), removed


def follows(schema, rule):
    """Whether a rule is proved, or no small population breaks it. A search that ran out says no."""
    verdict = entailment(schema, rule)
    return isinstance(verdict, Proved) or (isinstance(verdict, NoneFound) and verdict.room > 0)


def _implied(rule):
    return rule.kind == "mandatory" and rule.implied


class Expert:
    def __init__(self, original, unknown):
        self._schema, self._judge = original, Judge(original, unknown)
        self._verdicts = {}
        self.effort = Counter()

    def can_happen(self, shown):
        """Whether the original schema allows an example as it is shown."""
        asked = shown.situation, shown.full_text, shown.further
        if asked not in self._verdicts:
            self._verdicts[asked] = self._judge.can_happen(shown)
        return self._verdicts[asked]

    def ticks(self, schema, shown):
        """The fewest parts that cannot happen, and any other that clashes with each of them."""
        finder = ExampleFinder(schema)

        def refused(parts):
            question = narrowed(schema, shown.question, parts)
            part = question and finder.narrowed(shown, question)
            return part is not None and not self.can_happen(replace(part, further=()))

        offered = [part.id for part in shown.tickable]
        pairs = (list(pair) for pair in combinations(offered, 2) if refused(pair))
        clash = all(part.holds for part in shown.parts) and shown.situation.kind != "repeat"
        ticked = (next(pairs, None) if clash else None) or offered
        for part in reversed(ticked):
            fewer = [other for other in ticked if other != part]
            ticked = fewer if refused(fewer) else ticked
        if clash and len(ticked) == 2 and shown.situation.kind != "comparison":
            for part in offered:
                if part not in ticked and all(refused([part, other]) for other in ticked):
                    ticked.append(part)
        return ticked

    def review(self, document, everything=False):
        """The document after going through the sheets until none has an open question."""
        visited, busy = set(), True
        while busy:
            busy = False
            for type_id in Sheets(document).types:
                while (
                    shown := Sheets(document, everything=everything).sheet(type_id, False).exhibits
                ):
                    visited.add(type_id)
                    after = self._answer_sheet(document, shown)
                    if after == document:
                        break
                    busy, document = True, after
        self.effort["sheets"] += len(visited)
        self.effort["questions"] += len(document.answers)
        return document

    def _answer_sheet(self, document, exhibits):
        """The first cross with its edit, or else the limits and all the rest in one step."""
        for shown in exhibits:
            if shown.allowed and not self.can_happen(shown):
                return self._refuse(document, shown)
        for shown in exhibits:
            if shown.allowed and takes_a_limit(document.schema, shown):
                counts = range(2, _HIGHEST_LIMIT)
                beyond = (occurring(shown.situation.subjects, n + 1) for n in counts)
                for most, situation in zip(counts, beyond, strict=True):
                    rules = forbidding_constraints(self._schema, situation)
                    if any(rule.high is not None and rule.high <= most for rule in rules):
                        self.effort["limits"] += 1
                        return with_limit(document, shown, most)
        return accepted(document, exhibits)

    def _refuse(self, document, shown):
        ticked = self.ticks(document.schema, shown) if shown.prompt else []
        self.effort.update(crosses=1, ticks=len(ticked))
        while deciding := (response := respond(document, shown, False, ticked)).deciding:
            self.effort["follow-ups" if deciding.alternatives else "deciding"] += 1
            document = answered(document, deciding, self.can_happen(deciding))
        proposal = next(iter(response.proposals), None)
        self.effort["without a rule"] += proposal is None
        return concluded(document, shown, False, response, proposal)


def recovery(original, everything=False):
    """The outcome of one review: a tally, the constraints that stay lost, and the false ones."""
    draft, removed = first_draft(original)
    expert = Expert(original, removed)
    final = expert.review(Document(draft), everything).schema
    added = [c for c in final.constraints if c != draft.constraint.get(c.id) and not _implied(c)]
    lost = [rule for rule in removed if not follows(final, rule)]
    false = [rule for rule in added if not follows(original, rule)]
    tally = expert.effort + Counter(added=len(added), false=len(false))
    for rule in removed:
        group = group_of(original, rule)
        tally.update({f"{group} removed": 1, f"{group} recovered": int(rule not in lost)})
    return tally, lost, false
