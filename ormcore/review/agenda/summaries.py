"""Makes the summary of a type, shows its examples, and changes or accepts what it says."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ormcore.document import Document
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import how_many, several, with_article
from ormcore.naming import types_named
from ormcore.progress import Progress, silent
from ormcore.relational.stored import mapping_of
from ormcore.review.agenda.entries import Outcome
from ormcore.review.agenda.lines import Alone, Choice, Claim, Line, StatedRule, Summary
from ormcore.review.agenda.outcomes import outcome_of
from ormcore.review.answering import accepted
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.kinds.profiles import free_roles
from ormcore.review.questions.placement import is_value_like, subjects_by_sheet
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.sheets import Review
from ormcore.review.situations import case_for, profile_of, repeat, unplayed
from ormcore.review.verdicts import Verdicts
from ormcore.review.wording.together import heading
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation

# By whether an instance can have none, and whether it can have several.
_Words = dict[tuple[bool, ...], str]
HOW_MANY: _Words = {
    (False, False): "exactly one",
    (True, False): "at most one",
    (False, True): "at least one",
    (True, True): "any number",
}
_OF_A_UNARY: _Words = {(True,): "may or may not", (False,): "always"}
_SHARED: _Words = {(True,): "may be shared", (False,): "never shared"}


def summarised_types(schema: Schema) -> list[str]:
    """The types that have a summary, most relevant first."""
    ranked = subjects_by_sheet(schema)
    return [
        t for t, subjects in ranked.items() if _roles(schema, t) or _has_rules(schema, subjects)
    ]


def sheets_named(document: Document, names: Iterable[str], file: str) -> list[str]:
    """The types with some names. A table's name stands for its type. Raises `InputError`."""
    mapping, schema = mapping_of(document), document.schema
    models = mapping.entities.values() if mapping else ()
    found: list[str] = []
    for name in names:
        tables = [m.id for m in models if m.table.name.text == name and m.id in schema.types]
        found += tables or types_named(schema, name, file)
    return list(dict.fromkeys(found))


def summary(document: Document, type_id: str, progress: Progress = silent) -> Summary:
    """What the schema says of a type."""
    schema, verdicts = document.schema, Verdicts(document.schema, document.answers)
    name, answers = schema.name_of(type_id), verdicts.by_situation
    review = Review(Document(schema), progress=progress)  # what answers settle is still told
    questions = review.questions(type_id) if type_id in subjects_by_sheet(schema) else []
    lines = tuple(_line(schema, role) for role in _roles(schema, type_id))
    rules = tuple(_other_rules(schema, questions))
    alone = tuple(_alone(schema, verdicts, questions))
    said = _questions(schema, lines, rules)
    waiting = [question for question in said if question.situation not in answers]
    return Summary(
        type_id,
        name,
        (f"Each {name}", "How many", f"Between {several(name)}"),
        lines,
        rules,
        f"Which of these can be all that {with_article(name)} has?",
        alone if alone[2:] else (),
        len(waiting) < len(said) and not any(map(review.example_for, waiting)),
    )


def examples_of(
    document: Document, told: Line | StatedRule, progress: Progress = silent
) -> list[Exhibit]:
    """The allowed and the forbidden examples behind a line or a rule."""
    schema, finder = document.schema, ExampleFinder(document.schema, progress=progress)
    questions = told.questions if isinstance(told, StatedRule) else _questions(schema, [told], [])
    return [shown for question in questions if (shown := finder.exhibit(question))]


def choose(document: Document, choice: Choice, progress: Progress = silent) -> Outcome:
    """What follows from putting other words in a line."""
    schema, finder = document.schema, ExampleFinder(document.schema, progress=progress)
    examples = ((finder.exhibit(_question(schema, s)), can) for s, can in choice.verdicts)
    return outcome_of(document, ((s, can) for s, can in examples if s), progress=progress)


def accept_rest(document: Document, type_id: str, progress: Progress = silent) -> Document:
    """The document with the schema's verdict on all in a summary that has no answer yet."""
    schema, finder = document.schema, ExampleFinder(document.schema, progress=progress)
    told = summary(document, type_id, progress)
    questions = _questions(schema, told.lines, told.rules) + [a.question for a in told.alone]
    return accepted(document, filter(None, map(finder.exhibit, questions)))


def _roles(schema: Schema, type_id: str) -> list[str]:
    """Those that get a line. A value has them only for the fact types that no thing is in."""
    own = subjects_by_sheet(schema).get(type_id, [])
    roles = (role for role in free_roles(schema, type_id) if schema.fact_of[role].complete)
    return [r for r in roles if not is_value_like(schema, type_id) or schema.fact_of[r].id in own]


def _has_rules(schema: Schema, subjects: list[str]) -> bool:
    return any(
        schema.constraints_on(s) or schema.subtypes(s) for s in subjects if s in schema.types
    )


def _line(schema: Schema, role: str) -> Line:
    fact = schema.fact_of[role]
    others = [other for other in fact.role_ids if other != role]
    if others:
        count = _claim(schema, [unplayed([role]), repeat([role])], HOW_MANY)
    else:
        count = _claim(schema, [unplayed([role])], _OF_A_UNARY)
    shared = _claim(schema, [repeat(others)], _SHARED) if len(others) == 1 else Claim()
    return Line(fact.id, role, heading(schema, role), _counted(schema, role, count), shared)


def _claim(schema: Schema, situations: list[Situation], words: _Words) -> Claim:
    now = tuple(not forbidding_constraints(schema, situation) for situation in situations)
    choices = (
        Choice(text, tuple(zip(situations, verdicts, strict=True)))
        for verdicts, text in words.items()
        if verdicts != now
    )
    return Claim(words[now], tuple(choices))


def _counted(schema: Schema, role: str, claim: Claim) -> Claim:
    """With a frequency, "any number" would be untrue."""
    for rule in schema.constraints_on(role):
        if rule.kind == "frequency" and rule.roles == (role,) and not rule.deontic:
            required = schema.is_mandatory(role)
            counts = how_many(rule.low if required or rule.low > 1 else 0, rule.high)
            return claim._replace(words="none, or " * (not required and rule.low > 1) + counts)
    return claim


def _questions(
    schema: Schema, lines: Iterable[Line], rules: Iterable[StatedRule]
) -> list[Question]:
    """The questions that some lines and rules stand for."""
    claims = (claim for line in lines for claim in (line.how_many, line.shared) if claim.choices)
    situations = dict.fromkeys(s for claim in claims for s, _ in claim.choices[0].verdicts)
    return [*(_question(schema, s) for s in situations), *(q for r in rules for q in r.questions)]


def _question(schema: Schema, situation: Situation) -> Question:
    rule = next(iter(forbidding_constraints(schema, situation)), None)
    fact = schema.fact_of[situation.subjects[0]]
    return Question(situation, fact.id, rule, case_for(schema, situation))


def _other_rules(schema: Schema, questions: list[Question]) -> Iterator[StatedRule]:
    tests: dict[str, list[Question]] = {}
    for question in questions:
        rule, on_one_role = question.rule, len(question.situation.subjects) == 1
        if rule and not (on_one_role and rule.kind in ("uniqueness", "mandatory")):
            tests.setdefault(rule.id, []).append(question)
    for rule_id, testing in tests.items():
        sentence = verbalize_constraint(schema, schema.constraint[rule_id])
        yield StatedRule(rule_id, sentence, tuple(testing))


def _alone(schema: Schema, verdicts: Verdicts, questions: list[Question]) -> Iterator[Alone]:
    """An instance with each optional thing and as little else as it can have, then with none."""
    first: dict[str, Question] = {}
    for question in questions:
        profile = profile_of(question.situation)
        if profile and profile.absent and question.pattern and not question.rule:
            has = question.parts[: len(question.parts) - len(question.pattern.absences)]
            first.setdefault(has[0] if has else "", question)
    nouns = {role: _noun(schema, role) for role in first if role}
    times = Counter(nouns.values())
    for role, question in sorted(first.items(), key=lambda pair: not pair[0]):
        text = "none" if not role else nouns[role] if times[nouns[role]] == 1 else ""
        answer = verdicts.by_situation.get(question.situation)
        verdict = answer.can_happen if answer else verdicts.can_happen(question.situation)
        yield Alone(text or heading(schema, role), question, verdict is not False)


def _noun(schema: Schema, role: str) -> str:
    """What an instance has by playing a role; nothing if one noun cannot say it."""
    others = [r for r in schema.fact_of[role].role_ids if r != role] if role in schema.roles else []
    return with_article(schema.name_of(schema.player[others[0]])) if len(others) == 1 else ""
