import sys
from datetime import date
from decimal import Decimal

import duckdb
import openpyxl
import pytest

from ormcore.data.sources.database import Limits, QueryFailed
from ormcore.data.sources.opening import open_data
from ormcore.data.sources.urls import PasswordNeeded, parse_url
from ormcore.errors import Cancelled, InputError
from support.data import add_user, location_of

ROWS = [
    ("007", "Zoë", Decimal("1250.5"), date(2026, 2, 1), 3),
    ("012", "Lee, Pat", None, date(2026, 2, 13), 1200),
]
CLEAN = 'code,name,fee,day,n\n007,Zoë,1250.5,2026-02-01,3\n012,"Lee, Pat",,2026-02-13,1200\n'


def read(path):
    with open_data(path) as database:
        (table,) = database.catalog.tables.values()
        query = f"SELECT {table.column_list(tuple(table.columns))} FROM {table.name.sql}"
        return list(table.columns), database.query(query, ""), database.notes


def saved(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "it's [1].csv").write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r\n", 2),
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace("n\n", "n\n,,,,pieces\n", 1),
        f'"Fees, by\nmember"\nAs of,2026-03-01\n\n{CLEAN}\n,,,,\nTotal,,1250.5,,1203\n',
        "Fees;;;;\n;;;;\ncode;name;fee;day;n\n007;Zoë;1.250,50 €;1.2.2026;3\n;;;;\n\n"
        "012;Lee, Pat;;13.2.2026;1.200\n\nMade by the office\n",
        "sep=|\ncode|name|fee|day|n|\n007|Zoë|$1,250.50|2/1/2026|3|\n"
        "012|Lee, Pat|N/A|2/13/2026|1,200|",
        '"code","name","fee","day","n"\n"007","Zoë","1250.5","1 Feb 2026","3"\n'
        '"012","Lee, Pat","","13 Feb 2026","1200"',
        CLEAN.replace("2026-02-01", "01.02.26").replace("2026-02-13", "13.02.26"),
        CLEAN.replace("2026-02-01", "2/1/26").replace("2026-02-13", "2/13/26"),
        CLEAN.replace("2026-02-01", "1-Feb-26"),
        CLEAN.replace("3\n012", "3\n007 Total,,1250.5,,3\n012") + "Subtotal,,,,1200\n",
        CLEAN + "Total of 2026,,1250.5,,1203\n",
    ],
    ids=range(14),
)
def test_files_as_people_save_them(tmp_path, text, encoding):
    assert read(saved(tmp_path, text, encoding))[:2] == (["code", "name", "fee", "day", "n"], ROWS)


def test_a_workbook_and_a_parquet_file_give_the_same_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Fees"], [], ["code", "name", "fee", "day", "n"], ROWS[0], [], ROWS[1]]:
        book.active.append(row)
    book.create_sheet("Empty")
    book.save(tmp_path / "fees.xlsx")
    duckdb.read_csv(str(saved(tmp_path, CLEAN).rename(tmp_path / "a.csv"))).write_parquet(
        str(tmp_path / "b.parquet")
    )
    assert read(tmp_path / "fees.xlsx")[1] == read(tmp_path / "b.parquet")[1] == ROWS
    with open_data(tmp_path) as database:
        assert list(database.catalog.tables) == ["a", "b", "fees"]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("No,Buyer,,Qty\n,Code,Town,", ["No", "Buyer Code", "Buyer Town", "Qty"]),
        ("Sale,,Buyer,\nNo,Code,Town,No", ["Sale No", "Sale Code", "Buyer Town", "Buyer No"]),
        ("Quenby Ltd,,Sales,\nNo,Code,Town,Qty", ["No", "Code", "Town", "Qty"]),
        ("No,Code,,Qty", ["No", "Code", "Column 3", "Qty"]),
    ],
)
def test_a_header_may_have_two_rows(tmp_path, header, names):
    rows = [(n, "a", "York", 5) for n in range(4)]
    text = "\n".join([header, *(",".join(map(str, row)) for row in rows)])
    assert read(saved(tmp_path, text))[:2] == (names, rows)


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    sheet = (book := openpyxl.Workbook()).active
    for row in [[], ["No", "Buyer"], [None, "Code", "Town"], [1, "a", "York"], [2, None, "Hull"]]:
        sheet.append([None, *row])
    sheet.append([None, 3, None, "Bath"])
    for cells in ("B2:B3", "C2:D2", "C4:C5"):
        sheet.merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx")[:2] == (
        ["No", "Buyer Code", "Buyer Town"], [(1, "a", "York"), (2, "a", "Hull"), (3, None, "Bath")],
    )  # fmt: skip


@pytest.mark.parametrize(
    ("last", "count"),
    [(";;7,5", 3), (";;7", 4), ("Total Recall;1990;4\nUp;2009;1", 5), ("Total Recall;x;", 4)],
)
def test_a_row_is_dropped_only_if_it_is_a_total(tmp_path, last, count):
    text = f"film;year;fee\nA;2001;1,5\nB;2002;2\nC;2003;4\n{last}\n"
    assert len(read(saved(tmp_path, text))[1]) == count


def test_shares_truths_and_short_years(tmp_path):
    rows = read(saved(tmp_path, "a;b;c\n12,5 %;Ja;13.02.65\n7%;nein;01.01.49\n"))[1]
    assert rows == [
        (Decimal("0.125"), True, date(1965, 2, 13)), (Decimal("0.07"), False, date(2049, 1, 1)),
    ]  # fmt: skip


def test_what_can_be_read_in_two_ways_stays_text_with_a_note(tmp_path):
    _, rows, notes = read(saved(tmp_path, "a;b\n01/02/2026;1.234\n03/04/2026;7\n"))
    assert rows == [("01/02/2026", "1.234"), ("03/04/2026", "7")]
    assert len(notes) == 2


def test_a_late_cell_decides_the_type_too(tmp_path):
    text = "a,b,c\n" + "1,2,\n" * 3000 + '007,2.5,"x\ny"\n'
    assert read(saved(tmp_path, text))[1][-2:] == [("1", 2, None), ("007", 2.5, "x\ny")]
    text = "a,b\n" + "1,2\n" * 3000 + "007,2.5\n"
    assert read(saved(tmp_path, text))[1][-2:] == [("1", 2), ("007", 2.5)]


@pytest.mark.parametrize(
    ("text", "encoding", "message"),
    [
        ("", "utf-8", "it is empty"),
        ("a,b\nZoë,1\n", "cp1252", "line 2: byte 0xEB"),
        ("a,b\n" + "x,1\n" * 70_000 + "Zoë,1\n", "cp1252", "line 70002: it is not valid UTF-8"),
        ("a,b\n1,2\n1,2\n3,4,5\n1,2\n", "utf-8", "line 4: it has more cells"),
        ("a,b\n" + "1,2\n" * 2000 + "3,4,5\n", "utf-8", "line 2002: it has more cells"),
        ('a,b\n1,2\n3,"open\n5,6\n', "utf-8", "a quote is not closed"),
    ],
    ids=range(6),
)
def test_a_broken_file_gets_a_message(tmp_path, text, encoding, message):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, text, encoding))


@pytest.mark.parametrize("name", ["a.xlsx", "a.parquet"])
def test_a_file_that_is_not_what_its_name_says(tmp_path, name):
    (tmp_path / name).write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match=name):
        open_data(tmp_path / name)


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ann:SECRET@db/shop",
        "postgresql://ann:SE@CR/E?T#@db/shop",
        "postgresql://ann:1/SECRET@db/shop",
        "postgresql://ann@db/shop?password=SE@CRET",
        "jdbc:postgresql://ann@db/shop?sslpassword=SECRET",
        "postgresql+psycopg://ann:SECRET@db/shop",
    ],
)
def test_a_url_is_shown_without_its_password(url):
    parsed = parse_url(url)
    assert str(parsed) == "postgresql://ann@db/shop"
    assert parsed.secrets and "SE" not in repr(parsed)


@pytest.mark.parametrize(
    "url",
    [
        "oracle://a:SECRET@db",
        "mysql://a:SECRET/x",
        "password=SECRET",
        "postgresql:/ann:SECRET@db/shop",
        "ann:SECRET@db/shop",
        "Uid=ann;Pwd=SECRET",
    ],
)
def test_a_bad_url_is_not_repeated(url):
    with pytest.raises(InputError) as raised:
        open_data(url)
    assert "SECRET" not in str(raised.value)


@pytest.mark.parametrize(("module", "extra"), [("psycopg", "postgresql"), ("pymysql", "mysql")])
def test_a_missing_driver_is_named(monkeypatch, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"pip install 'ormgrid\[{extra}\]'"):
        open_data(f"{extra}://nobody.invalid/shop")


def numbers(engine):
    values = ", ".join(f"({n}, 'x')" for n in range(300))
    engine.run(f"CREATE TABLE t (a int PRIMARY KEY, b varchar(9));\nINSERT INTO t VALUES {values};")
    return "SELECT SUM(p.a + q.a + r.a + s.a) FROM t AS p, t AS q, t AS r, t AS s"


def test_a_database_is_listed_and_cannot_be_changed(engine):
    numbers(engine)
    with open_data(location_of(engine)) as database:
        table = database.catalog.tables["t"]
        assert table.primary_key == ("a",)
        assert list(map(database.kind_of, table.columns.values())) == ["integer", "text"]
        for statement in ("DELETE FROM t", "DROP TABLE t"):
            with pytest.raises(QueryFailed, match=r"(?i)read.?only"):
                database.query(statement, "")
        assert database.query("SELECT COUNT(*) FROM t", "") == [(300,)]


def test_a_statement_ends_at_its_limit_or_when_cancelled(engine):
    endless = numbers(engine)
    with open_data(location_of(engine), limits=Limits(seconds=1)) as database:
        with pytest.raises(QueryFailed, match="more than the limit of 1 s"):
            database.query(endless, "")
        calls = iter([None, None])

        def cancel_soon(step):
            if next(calls, True):
                raise Cancelled

        database.progress, database.limits = cancel_soon, Limits(seconds=600)
        with pytest.raises(Cancelled):
            database.query(endless, "")
        database.progress = str
        assert database.query("SELECT COUNT(*) FROM t", "") == [(300,)]


def test_a_password_comes_from_the_usual_places_or_the_caller(engine, monkeypatch, tmp_path):
    if engine.name not in ("postgresql", "mariadb"):
        pytest.skip("one server of each driver is enough")
    numbers(engine)
    monkeypatch.setenv("HOME", str(tmp_path))
    variable = "PGPASSWORD" if engine.name == "postgresql" else "MYSQL_PWD"
    add_user(engine, "ann", "SECRET")
    for login in ("ann", "ann:SECRET2"):
        with pytest.raises(PasswordNeeded) as raised:
            open_data(location_of(engine, login))
        assert "SECRET" not in str(raised.value)
    with open_data(location_of(engine, "ann:SECRET")) as database:
        assert database.location == location_of(engine, "ann")
    open_data(location_of(engine, "ann"), password="SECRET").close()
    monkeypatch.setenv(variable, "SECRET")
    open_data(location_of(engine, "ann")).close()


@pytest.mark.parametrize(
    ("row", "is_kept"),
    [("Total Wine,,12", True), ("Colgate Total,,9", True), ("Kent Total,,25", False)],
)
def test_a_row_that_is_only_named_like_a_subtotal_stays(tmp_path, row, is_kept):
    text = f"name,staff,sales\nAcme,3,10\nBolt,4,15\n{row}\nCog,5,18\n"
    assert len(read(saved(tmp_path, text))[1]) == 3 + is_kept
