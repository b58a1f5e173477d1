"""Columns that repeat together can become a type, and the rows still match."""

import random
import shutil
from dataclasses import replace

import pytest

from ormcore.data.checking import check_rows
from ormcore.data.matching import match
from ormcore.data.repeats import find_repeats, split_by_name
from ormcore.data.sources.opening import open_data
from ormcore.errors import InputError
from ormcore.formats.document.bundled import bundled_spreadsheets
from ormcore.formats.document.reload import reload_source
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.language.readings import fact_phrase
from ormcore.schema.constraints import Uniqueness
from ormcore.schema.edits.constraints import add_constraint, toggle_mandatory
from support.data import write_tables


@pytest.fixture
def bakery(tmp_path):
    return shutil.copy(bundled_spreadsheets()[0], tmp_path / "orders.csv")


def offers(document):
    with open_data(document.data.path) as database:
        found = find_repeats(match(document, database))
    return [(o.name, o.column, {other.column: other.against for other in o.others}) for o in found]


def split(document, name):
    with open_data(document.data.path) as database:
        return split_by_name(document, database, name)


def verdicts(document):
    with open_data(document.data.path) as database:
        return check_rows(match(document, database))


def phrases(document):
    return {fact_phrase(document.schema, fact) for fact in document.schema.facts}


def test_the_offer_counts_its_near_misses(bakery):
    assert offers(load(bakery)) == [("Customer", "Customer No", {"Customer Name": 0, "City": 1})]
    with pytest.raises(InputError, match="Choose Customer"):
        split(load(bakery), "Town")


def test_the_rows_match_the_new_type_also_after_saving_and_reloading(bakery, tmp_path):
    document, losses = split(load(bakery), "customer")
    assert {"Order has Customer", "Customer has Name", "Customer has City"} <= phrases(document)
    assert (losses, offers(document)) == ([], [])
    save_document(document, tmp_path / "orders.ormgrid")
    lines = bakery.read_text(encoding="utf-8").splitlines()
    wider = [f"{lines[0]},Van", *(f"{line},{at}" for at, line in enumerate(lines[1:]))]
    bakery.write_text("\n".join(wider), encoding="utf-8")
    reloaded, losses = reload_source(load(tmp_path / "orders.ormgrid"), bakery)
    assert (phrases(reloaded), losses) == (phrases(document) | {"Order has Van"}, [])
    found = verdicts(reloaded)
    assert [verdict.reason for verdict in found if verdict.reason] == []
    (odd,) = (verdict for verdict in found if verdict.is_broken)
    assert (odd.counts.rows, odd.counts.against) == (60, 1)
    assert odd.excerpts[0].rows == (("1052", "021", "Keswick", "Kendal"),)


def test_rules_move_with_their_columns_or_are_named(bakery):
    document = load(bakery)
    schema = toggle_mandatory(document.schema, "orders/City:0")
    key = Uniqueness(id="", roles=("orders/City:1", "orders/Amount:1"))
    document, losses = split(replace(document, schema=add_constraint(schema, key)), "Customer")
    assert len(losses) == 1 and "Amount" in losses[0]
    (city,) = (v for v in verdicts(document) if v.sentence == "Each Customer has some City.")
    assert (city.counts.rows, city.counts.against) == (8, 0)


def test_types_split_off_in_turn_and_a_sheet_of_lines_is_renamed(tmp_path):
    rows = [["Order No", "Line", "Customer No", "Town", "Qty"]]
    for order in range(40):
        customer = order * 7 % 9
        rows += [[order, n, customer, f"T{customer % 5}", order * n % 4] for n in (1, 2, 3)]
    document = load(write_tables(tmp_path, orders=rows) / "orders.csv")
    document = split(split(document, "Order")[0], "Customer")[0]
    assert {"Order Line has Order", "Order has Customer", "Customer has Town"} <= phrases(document)
    found = verdicts(document)
    assert [v.sentence for v in found if v.is_broken or v.reason] == []
    assert {v.counts.rows for v in found} == {120, 40, 9}


@pytest.mark.parametrize("seed", range(5))
def test_chance_makes_no_offer(tmp_path, seed):
    draw, sizes = random.Random(seed), (1, 2, 3, 5, 12, 30, 60)
    rows = [
        [at, *(f"v{draw.randrange(size)}" for size in sizes), "rare" if at == 3 else "usual"]
        for at in range(8 * (seed + 1))
    ]
    header = ["ID", *(f"Kind {letter}" for letter in "ABCDEFGH")]
    assert offers(load(write_tables(tmp_path, things=[header, *rows]) / "things.csv")) == []


def test_spaces_that_look_the_same_are_no_near_miss(tmp_path):
    rows = [[n, n % 5, f"Ann {'abcde'[n % 5]}"] for n in range(40)]
    rows[0][2], rows[1][2] = "Ann\u00a0a", "Ann b "
    document = load(write_tables(tmp_path, orders=[["Order No", "Buyer No", "Name"], *rows]))
    assert offers(document) == [("Buyer", "Buyer No", {"Name": 0})]
    assert not any(v.counts.against for v in verdicts(split(document, "Buyer")[0]))


def reloaded(document, path, edit):
    path.write_text(edit(path.read_text(encoding="utf-8")), encoding="utf-8")
    return reload_source(document, path)[0]


def test_a_new_column_is_offered_to_the_type_that_it_goes_with(bakery):
    document = split(load(bakery), "Customer")[0]
    document = reloaded(document, bakery, lambda text: text.replace("City", "Town"))
    assert offers(document) == [("Customer", "Customer No", {"Town": 1})]
    document = split(document, "Customer")[0]
    assert {"Customer has Name", "Customer has Town"} <= phrases(document)
    assert (offers(document), sum(v.counts.against for v in verdicts(document))) == ([], 1)


def test_moved_columns_come_back_when_the_column_of_their_type_has_gone(bakery):
    document = split(load(bakery), "Customer")[0]
    document = reloaded(document, bakery, lambda text: text.replace("Customer No", "Client No"))
    assert offers(document) == [("Client", "Client No", {"Customer Name": 0, "City": 1})]


def test_rows_that_were_pasted_twice_do_not_cost_the_identifier(bakery):
    document = load(bakery)
    after = reloaded(document, bakery, lambda text: text + text[text.index("\n1031") + 1 :])
    assert after.schema == document.schema
    assert sum(v.counts.against for v in verdicts(after)) == 60
