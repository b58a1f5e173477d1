"""Documents for the tests of the check."""

from ormcore.document import Document, ImportNote
from ormcore.review.answers import with_answer
from ormcore.review.situations import repeat
from ormcore.schema.constraints import Ring
from ormcore.schema.elements import Sample, SampleFact, SampleInstance
from support.build import Build, orders


def office(acyclic=True):
    """Desks are capped at two, and nobody can report to anybody if that is acyclic."""
    build = Build().entity("Desk", "nr", "integer").entity("Colour", "name", among=["red", "blue"])
    build.fact("has", "Desk", "Colour", unique="0 1", mandatory="0").entity("Clerk", "name")
    build.fact("obeys", "Clerk", "Clerk", unique="0", mandatory="0")
    kind = "acyclic" if acyclic else "irreflexive"
    return build.add(Ring, id="ring", roles=("obeys.0", "obeys.1"), properties=(kind,)).done()


def disputed():
    """A sound schema with an answer and a sample that disagree with it, and an import note."""
    keys = {"ann": "Customer", "bob": "Customer", "o": "Order"}
    sample = Sample(
        instances=tuple(SampleInstance(key=key, types=(each,)) for key, each in keys.items()),
        facts=tuple(SampleFact(fact="places", row=(key, "o")) for key in ("ann", "bob")),
    )
    note = ImportNote(subject="<b>Shop</b>", message="Its query is left out.")
    document = Document(orders().but(sample=sample), notes=(note,))
    return with_answer(document, repeat(("places.1",)), True, "Two place one Order.")
