"""The answers of several people, gathered by question and saved in a document."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ormcore.document import Answer, Document
from ormcore.review.answers import answers_by_topic
from ormcore.review.exchange.answers_file import AnswersFile, GivenAnswer
from ormcore.review.topics import Topic, applies

MODELLER = "This document"  # stands for the author of an answer that was given in the window
_BETWEEN_AUTHORS = "; "


class Opinion(NamedTuple):
    """What one person answered."""

    author: str
    answer: GivenAnswer


@dataclass(frozen=True)
class Claim:
    """All that was said about one question."""

    topic: Topic
    opinions: tuple[Opinion, ...]

    @property
    def sentence(self) -> str:
        return self.opinions[0].answer.sentence

    @property
    def sheet(self) -> str:
        return self.opinions[0].answer.sheet

    @property
    def verdicts(self) -> list[bool]:
        """The different verdicts that were given: both, where people disagree."""
        given = (opinion.answer.can_happen for opinion in self.opinions)
        return list(dict.fromkeys(verdict for verdict in given if verdict is not None))

    def behind(self, verdict: bool) -> list[Opinion]:
        return [opinion for opinion in self.opinions if opinion.answer.can_happen == verdict]


def claims_of(document: Document, files: Iterable[AnswersFile]) -> list[Claim]:
    """The answers by question, with any earlier answer in the document as one more opinion.

    A person's new answer takes the place of that person's earlier one.
    """
    by_topic: dict[Topic, list[Opinion]] = {}
    for file in files:
        for answer in file.answers:
            by_topic.setdefault(answer.topic, []).append(Opinion(file.author, answer))
    earlier = answers_by_topic(document)
    for topic, opinions in by_topic.items():
        if topic in earlier:
            opinions += _earlier_opinions(earlier[topic], {o.author for o in opinions})
    return [Claim(topic, tuple(opinions)) for topic, opinions in by_topic.items()]


def _earlier_opinions(saved: Answer, renewed: set[str]) -> list[Opinion]:
    given = GivenAnswer(**saved.model_dump(exclude={"author", "comment"}))
    authors = (saved.author or MODELLER).split(_BETWEEN_AUTHORS)
    return [Opinion(author, given) for author in authors if author not in renewed]


def with_claims(document: Document, claims: Iterable[Claim]) -> Document:
    """The document with an answer for each claim that still applies. The schema stays as it is.

    Where people disagree, the earlier verdict stays, and the comment says who said what.
    """
    answers = answers_by_topic(document)
    for claim in claims:
        if applies(document.schema, claim.topic):
            answers[claim.topic] = _saved(claim, answers.get(claim.topic))
    return replace(document, answers=tuple(answers.values()))


def _saved(claim: Claim, earlier: Answer | None) -> Answer:
    disputed = len(claim.verdicts) > 1
    lines = earlier.comment.splitlines() if earlier else []
    for opinion in claim.opinions:
        if disputed or opinion.answer.comment or opinion.answer.at_most:
            lines.append(opinion_line(opinion))
    comment = "\n".join(dict.fromkeys(lines))
    if disputed and earlier:
        return earlier.but(comment=comment)
    verdict = claim.verdicts[0] if len(claim.verdicts) == 1 else None
    opinions = claim.opinions if verdict is None else claim.behind(verdict)
    authors = dict.fromkeys(opinion.author for opinion in opinions)
    topic = claim.topic
    return Answer(
        kind=topic.kind,
        subjects=topic.subjects,
        detail=topic.detail,
        can_happen=verdict,
        sentence=claim.sentence,
        sheet=claim.sheet,
        comment=comment,
        author=_BETWEEN_AUTHORS.join(authors),
    )


def opinion_line(opinion: Opinion) -> str:
    """An opinion on one line, such as "Sales: can happen, at most 3. “Only in summer”"."""
    author, answer = opinion
    verdict = {True: "can happen", False: "can't happen", None: "no verdict"}[answer.can_happen]
    verdict += f", at most {answer.at_most}" if answer.at_most else ""
    verdict += " (accepted with the rest)" if answer.with_the_rest else ""
    comment = " ".join(answer.comment.split())
    return f"{author}: {verdict}." + (f" “{comment}”" if comment else "")
