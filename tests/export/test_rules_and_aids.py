"""What every export says beside the values."""

import json

import pytest
from hypothesis import given
from lxml import html

from ormcore.export.as_csv import as_csv
from ormcore.export.as_html import as_html
from ormcore.export.as_json import as_json
from ormcore.export.as_markdown import as_markdown
from ormcore.export.as_text import as_text
from ormcore.export.notes import rules_in_view
from ormcore.language.constraints import verbalize_constraint
from ormcore.schema.constraints import Mandatory, OpaqueConstraint, RoleSequence, SetComparison
from ormcore.schema.constraints.implication import without_duplicates
from ormcore.schema.elements import Derivation
from ormcore.tables.grid import fill_grid
from ormcore.tables.model import Aids
from support.awkward import filled
from support.build import Build, orders
from support.clicks import grids

FOR_READERS = [as_text, as_markdown, as_csv, as_html]


def either():
    build = Build().entity("Contact", "nr").value("Email").value("Phone")
    for fact, value in (("mail", "Email"), ("call", "Phone")):
        build.fact(fact, "Contact", value, unique="0", reading="{0} has {1}")
    sequences = (RoleSequence(roles=("mail.0",)), RoleSequence(roles=("call.0",)))
    build.add(SetComparison, kind="exclusion", sequences=sequences)
    return build.add(Mandatory, roles=("mail.0", "call.0"))


def wide():
    build = Build().entity("Thing", "nr")
    for at in range(20):
        build.value(f"Property{at}").fact(f"f{at}", "Thing", f"Property{at}", unique="0")
    return filled(build.done(), "Thing")


@pytest.mark.parametrize("export", [*FOR_READERS, as_json])
def test_an_exclusive_or_is_worded(export):
    text = export([filled(either().done(), "Contact")])
    assert "No Contact both" in text and "some Email or" in text


@given(grids(most=2))
def test_every_constraint_between_or_beyond_keys_and_dots_is_worded(case):
    grid = fill_grid(*case)
    view, said = grid.examples.view, [d for note in rules_in_view(grid) for d in note.details]
    for constraint in without_duplicates(view, view.constraints):
        dot = constraint.kind == "mandatory" and len(constraint.roles) == 1
        if not (dot or (constraint.kind == "uniqueness" and view.is_internal(constraint.roles))):
            sentence = verbalize_constraint(view, constraint, brief=True)
            assert any(detail.startswith(sentence) for detail in said)


@pytest.mark.parametrize("export", FOR_READERS)
def test_nothing_says_that_an_unenforced_rule_holds(export):
    build = Build().entity("A", "nr").value("B").fact("f", "A", "B")
    schema = build.add(OpaqueConstraint, subjects=("B",), text="LENGTH(B) < 3").done()
    text = export([filled(schema, "A")])
    assert "LENGTH(B)" in text and "holds" not in text


@pytest.mark.parametrize("export", FOR_READERS)
def test_a_rule_that_is_not_evaluated_is_marked_even_without_words(export):
    schema = Build().entity("A", "nr").value("B").fact("f", "A", "B").done()
    facts = tuple(
        f.but(derivation=Derivation(id="d")) if f.id == "f" else f for f in schema.fact_types
    )
    grid = filled(schema.but(fact_types=facts), "A")
    assert "derived: rule not evaluated" in export([grid], aids=Aids(False, False))


@pytest.mark.parametrize("export", [as_text, as_markdown, as_csv])
def test_the_words_can_be_switched_off_and_unused_values_are_no_row(export):
    grid = filled(either().done(), "Contact")
    assert "may be shared" in export([grid])
    plain = export([grid], aids=Aids(words=False))
    assert "may be shared" not in plain and "With no Contact:" in plain
    assert not any(line.lstrip("| ").startswith("—") for line in plain.splitlines())


@pytest.mark.parametrize(("export", "pair"), [(as_text, "[{}]"), (as_markdown, "**{}**")])
def test_the_evidence_is_marked_in_text(export, pair):
    grid = filled(orders(), "Order")
    cells = [cell for row in grid.tables[0].rows for cell in row]
    shared = pair.format(next(cell.text for cell in cells if cell.shared))
    several = f"• {next(cell.text for cell in cells if cell.several)}"
    assert export([grid]).count(shared) >= 2 and several in export([grid])
    plain = export([grid], aids=Aids(marks=False))
    assert shared not in plain and "•" not in plain


def test_a_wide_table_wraps_with_its_root_in_each_format():
    grid = wide()
    assert max(len(line) for line in as_text([grid]).splitlines()) <= 120
    headers = [line for line in as_markdown([grid]).splitlines() if line.startswith("| Thing")]
    assert len(headers) > 1 and sum(line.count("Property") for line in headers) == 20
    tables = html.fromstring(as_html([grid])).xpath("//table")
    assert [table.xpath(".//th/span/text()")[0] for table in tables] == ["Thing"] * len(tables)
    assert [table.get("data-continued") for table in tables] == [None] + [""] * (len(tables) - 1)


def test_an_arrow_on_the_page_goes_to_the_root_in_its_own_strip():
    page = html.fromstring(as_html([wide()]))
    cells, links = page.xpath("//*[@data-cell]"), json.loads(page.xpath("//section/script")[0].text)
    arrows = [arrow for cell in links["cells"] for arrow in cell["arrows"]]
    strips = [[cells[end].xpath("ancestor::table")[0] for end in arrow] for arrow in arrows]
    assert arrows and all(start is end for start, end in strips)


def test_json_has_the_captions_and_keeps_its_tables_in_labels_without_subtypes():
    build = Build().entity("Claim", "nr").value("Amount", "money").subtype("Appeal", "Claim")
    for kind in ("min", "max"):
        build.fact(kind, "Claim", "Amount", unique="0", reading=f"{{0}} has {kind}- {{1}}")
    grid = filled(build.done(), "Claim")
    (record,) = json.loads(as_json([grid]))["grids"]
    claims, (table,) = record["instances"]["Claim"], record["tables"]
    assert record["captions"].keys() == record["labels"].keys()
    assert {record["captions"][key] for key in claims} == {
        r[0].text for r in grid.tables[0].rows if r[0].key
    }
    assert {row[0] for row in table["rows"]} - {None} == {record["labels"][key] for key in claims}
    assert table["columns"] == ["Claim", "min Amount", "max Amount"]
    assert table["readings"] == ["", "has", "has"]
