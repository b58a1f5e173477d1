"""The open questions as plain data, for programs. Keys may be added, but none is ever changed."""

from itertools import chain, count
from typing import Any

from ormcore.document import Document
from ormcore.progress import Progress, silent
from ormcore.review.questions.examples.exhibits import Example, Exhibit, told_population
from ormcore.review.sheets import Review
from ormcore.review.steps import ReviewScope, Sheet
from ormcore.schema.labels import label
from ormcore.schema.population import Population


def questions_as_data(
    document: Document, everything: bool = False, progress: Progress = silent
) -> dict[str, Any]:
    """What `ormgrid questions --format json` prints."""
    sheets = Review(
        document, scope=ReviewScope(everything=everything), progress=progress
    ).open_sheets()
    questions = [_question(sheet, shown) for sheet in sheets for shown in sheet.exhibits]
    return {"format": 1, "questions": questions}


def _question(sheet: Sheet, shown: Exhibit) -> dict[str, Any]:
    nothing: dict[str, Any] = {"instances": {}, "labels": {}, "captions": {}, "facts": {}}
    return {
        "id": shown.id,
        "sheet": sheet.title,
        "sentence": shown.sentence,
        "allowed": shown.allowed,
        "example": _example(shown.example) if shown.example else nothing,
        "table": [list(row) for row in shown.table],
        "further": list(shown.further),
        "together": shown.together,
        "prompt": shown.prompt,
        "parts": [{"id": part.id, "text": part.text} for part in shown.tickable],
        "constraints": list(shown.constraints),
    }


def _example(example: Example) -> dict[str, Any]:
    told = told_population(example)
    labels = _labels(example, told)
    return {
        "instances": {type_id: list(keys) for type_id, keys in told.instances.items()},
        "labels": labels,
        "captions": {key: example.captions[key].text for key in labels},
        "facts": {
            fact: {"roles": list(example.view.facts[fact].role_ids), "rows": [*map(list, rows)]}
            | ({"objects": list(told.objects[fact])} if fact in told.objects else {})
            for fact, rows in told.facts.items()
        },
    }


def _labels(example: Example, told: Population) -> dict[str, str]:
    """A label for each instance that no relative has, though subtypes may have their own ids."""
    view, labels, taken = example.view, dict[str, str](), set[tuple[str, str]]()
    for type_id, keys in told.instances.items():
        for key in (key for key in keys if key not in labels):
            own, family = label(view, example.population, key, type_id), view.family[type_id]
            names = chain([own], (f"{own} ({number})" for number in count(2)))
            labels[key] = next(name for name in names if (family, name) not in taken)
            taken.add((family, labels[key]))
    return labels
