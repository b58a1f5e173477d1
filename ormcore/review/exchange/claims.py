"""The answers of several people, gathered by question and saved in a document."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ormcore.document import Answer, Document
from ormcore.progress import Progress, silent
from ormcore.review.answers import answers_by_situation
from ormcore.review.exchange.answers_file import AnswersFile, GivenAnswer
from ormcore.review.exchange.authors import Voice, signed, voices_of
from ormcore.review.exchange.doubts import contradicted_acceptances
from ormcore.review.situations import applies
from ormcore.schema.situation_kinds import Situation


class Opinion(NamedTuple):
    """What one person answered."""

    author: str
    answer: GivenAnswer
    contradicted_by: str = ""  # the sentence of their own mark, for which the verdict was removed


@dataclass(frozen=True)
class Claim:
    """All that was said about one question."""

    situation: Situation
    opinions: tuple[Opinion, ...]

    @property
    def sentence(self) -> str:
        return self.opinions[0].answer.sentence

    @property
    def question(self) -> str:
        """The plain question, or else the example."""
        return self.opinions[0].answer.question or self.sentence

    @property
    def table(self) -> str:
        """The table that it is for, if one question was about several."""
        return self.opinions[0].answer.table

    @property
    def sheet(self) -> str:
        return self.opinions[0].answer.sheet

    @property
    def verdicts(self) -> list[bool]:
        """The different verdicts that were given: both, where people disagree."""
        given = (opinion.answer.can_happen for opinion in self.opinions)
        return list(dict.fromkeys(verdict for verdict in given if verdict is not None))

    @property
    def is_blank(self) -> bool:
        """Whether nobody gave a verdict or a comment, so that the question stays open."""
        return not self.verdicts and not any(o.answer.comment for o in self.opinions)

    @property
    def is_as_shown(self) -> bool:
        """Whether all who gave a verdict meant the one example."""
        given = [o.answer for o in self.opinions if o.answer.can_happen is not None]
        return bool(given) and all(answer.as_shown for answer in given)

    def behind(self, verdict: bool) -> list[Opinion]:
        return [opinion for opinion in self.opinions if opinion.answer.can_happen == verdict]


def claims_of(
    document: Document, files: Iterable[AnswersFile], progress: Progress = silent
) -> list[Claim]:
    """The answers by question, with any earlier answer in the document as one more opinion.

    A person's new answer takes the place of that person's earlier one. What they accepted with
    the rest loses its verdict where a mark of their own contradicts it.
    """
    by_author: dict[str, list[GivenAnswer]] = {}
    for file in files:
        by_author.setdefault(Voice.named(file.author).name, []).extend(file.answers)
    before = _earlier_opinions(document)
    by_situation: dict[Situation, list[Opinion]] = {}
    for author, answers in by_author.items():
        situations = {answer.situation for answer in answers}
        kept = [
            o.answer for o in before if o.author == author and o.answer.situation not in situations
        ]
        against = contradicted_acceptances(document.schema, [*answers, *kept], progress)
        for answer in dict.fromkeys([*answers, *(a for a in kept if a.situation in against)]):
            opinion = Opinion(author, answer)
            if answer.is_accepted and (mark := against.get(answer.situation)):
                opinion = Opinion(author, answer.but(can_happen=None), mark.sentence)
            by_situation.setdefault(answer.situation, []).append(opinion)
    for opinion in before:
        others = by_situation.get(opinion.answer.situation)
        if others and all(other.author != opinion.author for other in others):
            others.append(opinion)
    return [Claim(situation, tuple(opinions)) for situation, opinions in by_situation.items()]


def _earlier_opinions(document: Document) -> list[Opinion]:
    asked = {"situation", "sentence", "sheet", "can_happen"}
    return [
        Opinion(name, GivenAnswer(**saved.model_dump(include=asked), with_the_rest=with_the_rest))
        for saved in document.answers
        for name, with_the_rest in voices_of(saved)
    ]


def with_claims(document: Document, claims: Iterable[Claim]) -> Document:
    """The document with an answer for each claim that still applies. The schema stays as it is.

    Where people disagree, the earlier verdict stays, and the comment says who said what.
    """
    answers = answers_by_situation(document)
    for claim in claims:
        earlier = answers.get(claim.situation)
        if claim.is_blank and not (earlier and earlier.comment):
            answers.pop(claim.situation, None)
        elif applies(document.schema, claim.situation):
            answers[claim.situation] = _saved(claim, earlier)
    return replace(document, answers=tuple(answers.values()))


def _saved(claim: Claim, earlier: Answer | None) -> Answer:
    disputed = len(claim.verdicts) > 1
    lines = earlier.comment.splitlines() if earlier else []
    for opinion in claim.opinions:
        if disputed or opinion.answer.comment or opinion.answer.at_most:
            lines.append(opinion_line(opinion))
    answer = Answer(
        situation=claim.situation,
        can_happen=claim.verdicts[0] if len(claim.verdicts) == 1 else None,
        sentence=claim.sentence,
        sheet=claim.sheet,
        comment="\n".join(dict.fromkeys(lines)),
        as_shown=claim.situation.kind == "variant" or claim.is_as_shown,
    )
    if disputed and earlier:
        answer = earlier.but(comment=answer.comment)
    elif earlier and (earlier.can_happen, earlier.sentence) == (answer.can_happen, answer.sentence):
        # How far it goes has been settled since the same answer first came.
        as_shown = earlier.as_shown or answer.as_shown
        answer = answer.but(as_shown=as_shown, narrowed_to=earlier.narrowed_to)
    verdict = answer.can_happen
    return credited(answer, claim.opinions if verdict is None else claim.behind(verdict))


def credited(answer: Answer, opinions: Iterable[Opinion]) -> Answer:
    """An answer in the names of those who gave it."""
    decided = answer.can_happen is not None
    return signed(answer, [Voice(o.author, decided and o.answer.is_accepted) for o in opinions])


def opinion_line(opinion: Opinion) -> str:
    """An opinion on one line, such as "Sales: can happen, at most 3. “Only in summer”"."""
    author, answer, mark = opinion
    comment = " ".join(answer.comment.split())
    undecided = "no verdict" if comment else "not sure"
    verdict = {True: "can happen", False: "can't happen", None: undecided}[answer.can_happen]
    verdict += f", at most {answer.at_most}" if answer.at_most else ""
    verdict += ", but not for the reason proposed" * answer.has_another_reason
    verdict += " (accepted with the rest)" if answer.is_accepted else ""
    if mark:
        verdict = f"accepted with the rest, against their own answer to “{mark.removesuffix('.')}”"
    return f"{author}: {verdict}." + (f" “{comment}”" if comment else "")
