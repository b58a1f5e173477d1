import pytest

from ormcore.errors import InputError
from ormcore.formats.text import decode
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.schema.elements import DataType
from ormcore.values.entry.pasted import Wanted, column_values, find_columns


def read(text, kind, pasted=False):
    data_type = DataType(kind=kind)
    (column,) = find_columns(text, "a.csv", Wanted(data_type, ("Unit Price",)), pasted)
    return column_values(column, "a.csv", data_type)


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


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_encodings_and_decomposed_accents_give_the_same_text(encoding):
    data = "Unit Price\r\nZoe\u0308\r\n007\r\nno\r\n".encode(encoding)
    assert read(decode(data, "a.csv"), "text") == ["Zoë", "007", "no"]


def test_pasted_lines_keep_their_commas_and_a_pasted_row_is_split():
    assert read("Smith, Jo\nLee, Pat", "text", pasted=True) == ["Smith, Jo", "Lee, Pat"]
    assert read("Ann, Bob, Chen", "text", pasted=True) == ["Ann", "Bob", "Chen"]


def test_without_a_known_heading_every_column_is_offered():
    columns = find_columns("a;b\nAnn;1\nBob;2", "a.csv", Wanted(DataType(kind="text"), ("Name",)))
    assert [each.title for each in columns] == ["a", "b"]


def test_a_value_that_does_not_fit_is_passed_on_as_written():
    assert read("1\n12,34,5\nabc", "integer") == ["1", "12,34,5", "abc"]
