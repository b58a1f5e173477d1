import re
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.data.examples import columns_of_file
from ormcore.errors import InputError
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.schema.elements import DataType
from ormcore.values.entry.pasted import Wanted, find_columns, read_column


def columns(text, wanted, pasted=False):
    """Of a text that is pasted, or else loaded from a file."""
    if pasted:
        return find_columns(text, "a.csv", wanted)
    with TemporaryDirectory() as folder:
        (path := Path(folder, "a.csv")).write_bytes(
            text.encode() if isinstance(text, str) else text
        )
        return columns_of_file(path, wanted)


def read(text, kind):
    data_type = DataType(kind=kind)
    (column,) = columns(text, Wanted(data_type, ("Unit Price",)), pasted=text[:3] == "```")
    return read_column(column, "a.csv", data_type)[0]


@pytest.mark.parametrize(
    "text",
    [
        "12.5\n1250\n",
        "12,5\r\n1.250\r\n",
        "Preis\n12,50 €\n1\u00a0250,00 €",
        'Item,unit_price\nLamp,12.5\nDesk,"1,250"\n',
        "Item;Unit price\nLamp;12,5\nDesk;1250\n;\n",
        "sep=|\nItem|Unit Price\nLamp|12.5\nDesk|1'250",
        "Price list\n\nItem\tUnit Price\tNote\nLamp\t$12.50\nDesk\t$1,250.00\tnew\n",
        "12.5; 1250",
        "```csv\nItem,Unit Price\n,$\nLamp,１２．５\nDesk,1250\nTotal,1262.5\n```",
    ],
)
def test_numbers_as_people_save_them(text):
    assert read(text, "money") == ["12.50", "1250.00"]


@pytest.mark.parametrize(
    "text",
    [
        "2026-02-01\n2026-02-13",
        "01/02/2026\n13/02/2026",
        "2/1/2026 12:00 AM\n2/13/2026 12:00 AM",
        "1.2.2026\n13.2.2026",
        "1 Feb 2026\n13-Feb-2026",
        "February 1, 2026\nFeb 13th, 2026",
    ],
)
def test_dates_as_people_save_them(text):
    assert read(text, "date") == ["2026-02-01", "2026-02-13"]


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("2026-01-05\n\n01/02/2026", "date", "a.csv: line 3: 01/02/2026 could be 2026-02-01 or"),
        ("13/02/2026\n02/14/2026\n01/02/2026", "date", "line 3: 01/02/2026 could be"),
        ("13/02/26", "date", "line 1: 13/02/26 does not say which century"),
        ("7\n1.234", "decimal", "line 2: 1.234 could be 1234 or 1.234"),
        ("7\n1,234", "decimal", "line 2: 1,234 could be 1234 or 1.234"),
        ("x\n" * (MAX_EXAMPLE_VALUES + 20), "text", "more than 10,000 rows"),
    ],
    ids=range(6),
)
def test_what_cannot_be_settled_gets_a_message(text, kind, message):
    with pytest.raises(InputError, match=message):
        read(text, kind)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encodings_and_decomposed_accents_give_the_same_text(encoding):
    data = "Unit Price\r\nZoe\u0308\r\n007\r\nno\r\n".encode(encoding)
    assert read(data, "text") == ["Zoë", "007", "no"]


def pasted_into(names, kind, text, pasted=True):
    data_type = DataType(kind=kind)
    (column,) = columns(text, Wanted(data_type, names), pasted)
    values, notes = read_column(column, "a.csv", data_type)
    return values, [str(note) for note in notes]


@pytest.mark.parametrize("pasted", [True, False])
@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("text", "Email\nPhone\nName\nAddress"),
        ("text", "Name"),
        ("text", '"Unfinished\nPrince\nCher'),
        ("text", '"Old Tom" Gin'),
        ("text", "Ann\nBob\nTotal"),
        ("integer", "5 kg\n6 kg\n7\n8"),
        ("date", "1 Foo 2026\n2026-11-01"),
    ],
)
def test_lines_stay_as_they_are(kind, text, pasted):
    assert pasted_into(("Field", "name"), kind, text, pasted) == (text.split("\n"), [])


@pytest.mark.parametrize("text", ["Smith, Jo", "Name, Jo", "Smith, Jo\nLee, Pat", '"A\nB"', "a; b"])
def test_pasted_texts_keep_their_commas_and_quotes(text):
    assert pasted_into(("name",), "text", text) == (text.split("\n"), [])


def test_a_title_is_no_heading_even_if_it_names_the_type():
    text = "Guest,,\nNr,Name,Town\n7,Ida,Graz\n8,Tom,Cork,extra\n9,Ida,Lyon\nTotal,3,"
    assert pasted_into(("Guest", "name"), "text", text, pasted=False) == (
        ["Ida", "Tom"],
        [
            "Line 1: skipped “Guest” as a title.",
            "Line 2: skipped “Nr, Name, Town” as a heading.",
            "Line 4: “8, Tom, Cork, extra” has more cells than headings.",
            "Line 5: skipped “Ida”, which repeats line 3.",
            "Line 6: skipped “Total, 3” as a total.",
        ],
    )


def test_a_wanted_name_among_the_values_of_a_table_is_no_heading():
    wanted = Wanted(DataType(kind="text"), ("name",))
    columns = find_columns("1\tEmail\n2\tName\n3\tCity", "a.csv", wanted)
    assert [text for _, text in columns[1].cells] == ["Email", "Name", "City"]


def test_a_changed_spelling_gets_a_note():
    assert pasted_into((), "date", "Tag\n1 Mai 2026\n3 Okt 2026\n2026-11-01") == (
        ["2026-05-01", "2026-10-03", "2026-11-01"],
        [
            "Line 1: skipped “Tag” as a heading.",
            "Line 2: read “1 Mai 2026” as “2026-05-01”.",
            "Line 3: read “3 Okt 2026” as “2026-10-03”.",
        ],
    )


cells = st.sampled_from(["Name", "Total", "7", "07", "5 kg", "1,5", '"a', 'b"', "x  y", "a, b", ""])


@given(st.lists(cells | st.text('ab1 ,;."', max_size=5)), st.sampled_from(["text", "decimal"]))
def test_every_pasted_line_is_kept_or_has_a_note(lines, kind):
    data_type = DataType(kind=kind)
    with suppress(InputError):
        for column in find_columns("\n".join(lines), "a", Wanted(data_type, ("Name",))):
            values, notes = read_column(column, "a", data_type)
            is_table = any(re.search(r"Name\W*[,;]|[,;]\W*Name", line) for line in lines)
            noted = {note.line for note in notes}
            unseen = [
                t for n, t in enumerate(lines, 1) if n not in noted and t.strip() not in values
            ]
            assert is_table or not re.search(r"\w", "".join(unseen))


def test_without_a_known_heading_every_column_is_offered():
    found = columns("a;b\nAnn;1\nBob;2", Wanted(DataType(kind="text"), ("Name",)))
    assert [each.title for each in found] == ["a", "b"]


def test_a_value_that_does_not_fit_is_passed_on_as_written():
    assert read("1\n12,34,5\nabc", "integer") == ["1", "12,34,5", "abc"]
