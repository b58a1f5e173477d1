import json

import pytest

from ormcore import Model
from support.build import Build


def stored_in_version_1(folder, kind, low, high):
    build = Build().entity("Lease", "nr", "integer").value("Limit", kind, among=[(low, high)])
    schema = build.fact("has", "Lease", "Limit", unique="0", mandatory="0").done()
    path = folder / "leases.ormgrid"
    stored = schema.model_dump(mode="json", exclude_unset=True)
    stored["constraints"] = [c.model_dump(mode="json") for c in schema.constraints]
    path.write_text(json.dumps({"ormgrid": 1, "schema": stored}), encoding="utf-8")
    return Model(path)


def errors(model):
    return [finding for finding in model.check()["findings"] if finding["severity"] == "error"]


@pytest.mark.parametrize(
    ("kind", "low", "high", "least", "most"),
    [
        ("date", "1 Feb 2019", "31 May 2019", "2019-02-01", "2019-05-31"),
        ("date", "11/04/2018", "25/05/2018", "2018-04-11", "2018-05-25"),
        ("time", "9 AM", "1 PM", "09:00", "13:00"),
        ("datetime", "2041-01-01T00:00:00-05:00", None, "2041-01-01", "9999"),
    ],
)
def test_bounds_as_typed_hold_in_the_examples(tmp_path, kind, low, high, least, most):
    model = stored_in_version_1(tmp_path, kind, low, high)
    grid = model.examples("Lease")
    values = [grid["labels"][key] for key in grid["instances"]["Limit"]]
    assert values and all(least <= value <= most for value in values)
    assert (grid["unenforced"], errors(model)) == ([], [])


@pytest.mark.parametrize(
    ("kind", "low", "high", "cause"),
    [
        ("date", "05/02/2021", "07/08/2021", "could be 2021-02-05 or 2021-05-02"),
        ("date", "today", "2021-01-01", "“today” cannot be read as a date"),
        ("decimal", "0", "20%", "“20%” cannot be read as a number"),
    ],
)
def test_an_unreadable_bound_is_listed_as_unenforced(tmp_path, kind, low, high, cause):
    model = stored_in_version_1(tmp_path, kind, low, high)
    (entry,) = model.examples("Lease")["unenforced"]
    assert entry["constraint"] == "Limit.values" and cause in entry["reason"]
    assert errors(model) == []
