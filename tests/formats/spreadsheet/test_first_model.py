"""A spreadsheet opens as an entity type with an identifier and data types, and nothing more."""

from dataclasses import replace

import pytest

from ormcore import Model
from ormcore.data.sources.files import Files
from ormcore.errors import InputError
from ormcore.formats.document.writer import document_bytes, save_document
from ormcore.formats.load import load
from ormcore.schema.identification import key_parts
from ormgrid.cli.main import main
from support.data import write_tables

CLEAN = """Order No,Placed On,Article,Price,Paid
1,2026-01-13,007,1250.50,yes
2,2026-01-14,012,3.25,no
3,2026-01-15,007,1250.50,
"""
SAVED = """Orders of Quenby Ltd;;;;
;;;;
Order No;Placed On;Article;Price;Paid\r
1;13.01.2026;007;1.250,50 €;yes
;;;;
2;14.01.2026;012;3,25 €;no
3;15.01.2026;007;1.250,50 €;
Total;;;2.504,25 €;
"""


def opened(tmp_path, text, name="orders.csv"):
    (tmp_path / name).write_bytes(text.encode())
    return load(tmp_path / name)


def identifier(document, table):
    columns = {match.element: match.columns for match in document.data.matches}
    return [columns[part.far][0] for part in key_parts(document.schema, table)]


def broken(path, **options):
    return [f for f in Model(path).check(**options)["findings"] if f["kind"] == "broken"]


def test_a_sheet_has_an_identifier_data_types_and_no_other_rule(tmp_path):
    schema = opened(tmp_path, CLEAN).schema
    assert {t.name: t.data_type.kind for t in schema.object_types if t.kind == "value"} == {
        "Order_no": "integer", "Date": "date", "Article": "text", "Price": "decimal",
        "Paid Flag": "boolean",
    }  # fmt: skip
    stated = {(c.kind, c.roles) for c in schema.constraints if not c.id.endswith(":single")}
    assert stated == {("mandatory", ("orders/Order No:0",)), ("uniqueness", ("orders/Order No:1",))}


def test_a_file_as_people_save_it_gives_the_same_document_without_a_value(tmp_path):
    clean, saved = opened(tmp_path, CLEAN), opened(tmp_path, SAVED)
    assert (saved.schema, saved.notes, saved.data) == (clean.schema, clean.notes, clean.data)
    stored = document_bytes(replace(saved, source=None), tmp_path / "a")
    assert [word for word in (b"Quenby", b"007", b"250", b"2026") if word in stored] == []


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["Customer No,Order #", "7,1", "8,2"], ["Order #"]),
        (["Invoice No,Total", "7,1", "8,2"], ["Invoice No"]),
        (["Order No,Line,Qty", "1,1,5", "1,2,5", "2,1,5"], ["Order No", "Line"]),
        (["Person ID,Course ID", "1,1", "2,1"], ["Person ID", "Course ID"]),
        (["City,Phone No,Email", "York,1,a", "York,2,b"], ["Email"]),
        (["City,Amount", "York,1", "York,2"], ["(position)"]),
        (["Country,2025,2026", "Peru,1,2", "Chad,1,2"], ["Country"]),
        (["ID,Name"], ["ID"]),
        (["Ville,N° de pages,N° order", "Metz,1,1", "Nice,2,2"], ["N° order"]),
        (["Town,Total,18-25,100", "York,3,1,2"], ["Town"]),
        ([",id,n", "0,1.0,", "1,2.0,3.0"], ["id"]),
    ],
)
def test_the_identifier_is_the_one_that_a_reader_would_take(tmp_path, rows, expected):
    assert identifier(opened(tmp_path, "\n".join(rows)), "orders") == expected
    assert broken(tmp_path / "orders.csv") == []


def test_a_sheet_without_a_name_is_called_after_its_identifier(tmp_path):
    assert opened(tmp_path, CLEAN, "Book1.csv").schema.object_types[0].name == "Order"
    assert opened(tmp_path, CLEAN, "orders 2026 (1).csv").schema.object_types[0].name == "Order"


def test_slips_are_faults_of_the_rows_and_do_not_change_the_model(tmp_path):
    rows = [[n, f"2026-01-{n:02}", f"{n}.50"] for n in range(1, 29)]
    rows[4][0], rows[9][1], rows[14][2] = 4, "2026-02-30", "12.5O"
    write_tables(tmp_path, orders=[["Order No", "Placed On", "Price"], *rows])
    found = broken(tmp_path / "orders.csv")
    assert sorted(finding["evidence"]["against"] for finding in found) == [1, 1, 2]


@pytest.mark.parametrize(
    "text",
    [
        "1,Ann,2026-01-01\n2,Bo,2026-01-02\n",
        "a,x\na,y\nb,x\n",
        "Ann,York,Sales\nBo,Hull,Board\nCy,Bath,Sales\n",
        "P-1,Rye\nP-2,Spelt\nP-31,Oat\n",
    ],
)
def test_without_a_header_no_value_becomes_a_name(tmp_path, text):
    with pytest.raises(InputError, match="names of the columns"):
        opened(tmp_path, text)


def test_a_folder_has_a_type_for_each_file_and_asks_about_references(tmp_path):
    members = [["Member No", "Name"], *([n, f"M{n}"] for n in range(101, 141))]
    loans = [["Loan No", "Member No"], *([n, 101 + n * 7 % 40] for n in range(1, 200))]
    model = Model(write_tables(tmp_path / "club", members=members, loans=loans))
    assert {"Member", "Loan"} <= set(model.type_names())
    proposed = [p for question in model.questions() for p in question["proposes"]]
    references = [(p["table"], p["target"]) for p in proposed if p.get("kind") == "foreign key"]
    assert references == [("loans", "members")]


def test_the_model_checks_next_months_file_too(tmp_path):
    opened(tmp_path, CLEAN)
    (tmp_path / "february.csv").write_text("order no,Article\n1,007\n1,012\n")
    (finding,) = broken(tmp_path / "orders.csv", data=tmp_path / "february.csv")
    assert finding["evidence"]["against"] == 2


def test_text_with_tabs_is_a_sheet_and_day_numbers_get_a_note(tmp_path):
    document = opened(tmp_path, "ID\tDue Date\n1\t46031\n2\t46032\n", "orders.txt")
    assert identifier(document, "orders") == ["ID"]
    assert [note.message[:27] for note in document.notes] == ["Due Date is read as numbers"]


def test_a_page_of_remarks_among_the_sheets_is_left_out(tmp_path):
    remarks = [["Quenby Ltd"], ["These are all of our orders since the move"]]
    document = load(write_tables(tmp_path, about=remarks, orders=[["ID", "Qty"], [1, 2]]))
    assert [t.name for t in document.schema.object_types if t.kind == "entity"] == ["Order"]
    assert [note.subject for note in document.notes] == ["about"]


def test_a_document_is_usable_without_its_spreadsheet_and_says_so(tmp_path):
    save_document(opened(tmp_path, CLEAN), saved := tmp_path / "orders.ormgrid")
    (tmp_path / "orders.csv").unlink()
    assert any("orders.csv" in finding["message"] for finding in Model(saved).check()["findings"])
    assert Model(saved).questions()


def test_a_bare_list_is_left_out_and_an_unsure_header_gets_a_note(tmp_path):
    orte = [["Ort", "Land"], ["Ulm", "DE"], ["Graz", "AT"]]
    document = load(write_tables(tmp_path, lists=[["Rye"], ["Oat"]], tabelle=orte))
    assert [note.message[:22] for note in document.notes[:2]] == [
        "Left out: its first ro", "Its first row is taken",
    ]  # fmt: skip
    assert b"rye" not in document_bytes(document, tmp_path / "a").lower()


@pytest.mark.parametrize("command", ["check", "questions"])
def test_a_command_loads_the_rows_once(tmp_path, monkeypatch, command):
    opened(tmp_path, CLEAN)
    loads, read = [], Files.read_tables
    monkeypatch.setattr(Files, "read_tables", lambda files: loads.append(read(files)))
    assert (main([command, str(tmp_path / "orders.csv")]), len(loads)) == (0, 1)
