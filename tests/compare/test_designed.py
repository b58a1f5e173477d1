import pytest

from ormcore import Model
from ormgrid.cli.main import main

ORDERS = "resources/models/Orders.ormgrid"
RULE = "Each Order has some Line Info."


@pytest.fixture
def unenforced(request, tmp_path):
    """The difference that no table can close, with some statements after the model's own DDL."""

    def difference(more=""):
        model, script = request.config.rootpath / ORDERS, tmp_path / "orders.sql"
        assert main(["ddl", str(model), "-o", str(script)]) == 0
        script.write_text(script.read_text(encoding="utf-8") + more, encoding="utf-8")
        [found] = (d for d in Model(model).compare(script)["differences"] if d["rule"] == RULE)
        return found

    return difference


def test_a_rule_that_no_table_enforces_is_asked_as_a_question(unenforced):
    found = unenforced()
    assert (found["allowed_by"], found["ask"]["text"]) == ("new", "Can an order have no line info?")


def test_no_example_is_offered_that_a_stricter_database_might_forbid(unenforced):
    assert unenforced("ALTER TABLE product ADD UNIQUE (price);")["ask"] is None
