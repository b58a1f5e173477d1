"""A schema in words, with a repeat called possible only where no quick proof rules it out."""

from collections.abc import Container, Iterable

from ormcore.enforcement import enforceable
from ormcore.language.outline import Section, outline
from ormcore.progress import Progress, silent
from ormcore.prover.proofs import Prover
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema


def checked_outline(
    schema: Schema,
    subjects: Iterable[str] | None = None,
    impossible: Container[Case] = (),
    progress: Progress = silent,
) -> list[Section]:
    """The sections for some subjects, or for all. `impossible` has the cases known to be so."""
    prover = Prover(enforceable(schema)[0], progress)

    def is_possible(case: Case) -> bool:
        progress("Wording the schema…")
        return case not in impossible and not prover.is_ruled_out(case)

    return outline(schema, subjects, is_possible)
