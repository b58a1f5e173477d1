import pytest

from ormcore.checker import missing_cases, shows
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Uniqueness
from support.build import Build
from support.populate import populate

SCHEMA = (
    Build().entity("A").entity("B").entity("C")
    .fact("f", "A", "B").fact("g", "A", "C").fact("t", "A", "B", "C").fact("u", "A")
    .add(Uniqueness, id="x", roles=("f.1", "g.1"))
    .done()
)  # fmt: skip


@pytest.mark.parametrize(
    ("case", "showing", "lacking"),
    [
        (Case("f", "repeat", ("f.0",)), {"f": "a x, a y"}, {"f": "a x, b x"}),
        (Case("f", "repeat", ()), {"f": "a x, b y"}, {"f": "a x, a y"}),
        (Case("u", "repeat", ()), {"u": "a, b"}, {"u": "a"}),
        (Case("t", "repeat", ("t.0",)), {"t": "a x p, a y q"}, {"t": "a x p, a y p"}),
        (Case("f", "absent", ("f.0",)), {"f": "a x", "u": "b"}, {"f": "a x", "B": "y"}),
        (Case("f", "least", ("f.0",), 2), {"f": "a x, a y, b x"}, {"f": "a x, a y, a z"}),
        (Case("f", "greatest", ("f.1",), 3), {"f": "a x, b x, c x"}, {"f": "a x, b x, c y"}),
        (
            Case("x", "repeat", ("f.1",)),
            {"f": "a x, b x", "g": "a p, b q"},
            {"f": "a x, b x", "g": "a p"},
        ),
    ],
)
def test_case_is_told_from_its_near_twin(case, showing, lacking):
    assert shows(SCHEMA, populate(SCHEMA, **showing), case)
    assert not shows(SCHEMA, populate(SCHEMA, **lacking), case)


def test_missing_cases_are_the_significant_ones_by_default():
    schema = Build().entity("A").entity("B").fact("f", "A", "B", unique="1", mandatory="1").done()
    assert missing_cases(schema, populate(schema, f="a x, a y")) == [Case("f", "absent", ("f.0",))]
    assert missing_cases(schema, populate(schema, f="a x, a y", A="b")) == []
