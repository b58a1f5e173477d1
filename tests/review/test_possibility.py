"""No sentence calls a case possible that the schema rules out."""

from dataclasses import replace

from ormcore.examples.outcome import NotShown
from ormcore.export.as_text import as_text
from ormcore.grid_edits import new_grid
from ormcore.language.outline import outline
from ormcore.review.possibility import not_ruled_out
from ormcore.schema.cases import Case
from ormcore.tables.grid import fill_grid
from support.build import Build

SEVERAL_SEATS = "It is possible that some Guest books more than one Seat."
SHARED_SEAT = "It is possible that more than one Guest books the same Seat."
NO_FACT_TWICE = "In each population of"


def bookings(*seats):
    build = Build().entity("Guest", "name").entity("Seat", "nr", "integer", among=seats)
    return build.fact("books", "Guest", "Seat", unique="01").done()


def exported(schema):
    return as_text([fill_grid(schema, new_grid(schema, "Guest"))])


def verbalised(schema, examples=None):
    return " ".join(outline(schema, ["books"], not_ruled_out(schema, examples))[0].sentences)


def test_a_domain_of_one_value_leaves_nothing_to_repeat():
    for words in (exported, verbalised):
        assert SEVERAL_SEATS in words(bookings(("1", "2")))
        assert SEVERAL_SEATS not in words(bookings(("1", "1")))
        assert SHARED_SEAT in words(bookings(("1", "1")))


def test_what_a_grid_has_proved_counts_too():
    schema = bookings(("1", "2"))
    proved = NotShown(Case("books", "repeat", ("books.0",)), "impossible", "By the solver.")
    examples = replace(fill_grid(schema, new_grid(schema, "Guest")).examples, not_shown=(proved,))
    assert SEVERAL_SEATS not in verbalised(schema, examples)


def test_a_spanning_key_is_said_to_the_modeller_and_spared_the_domain_expert():
    assert NO_FACT_TWICE in verbalised(bookings(("1", "2")))
    assert NO_FACT_TWICE not in exported(bookings(("1", "2")))
