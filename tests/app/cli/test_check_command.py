import json

import pytest

from ormcore.document import Document
from ormcore.formats.document.writer import save_document
from ormgrid.cli.main import main
from support.build import Build, orders
from support.faulty import disputed, office


@pytest.fixture
def checked(tmp_path, capsys):
    def run(document, *options):
        save_document(document, tmp_path / "model.ormgrid")
        status = main(["check", str(tmp_path / "model.ormgrid"), *options])
        printed = capsys.readouterr().out
        return status, json.loads(printed) if options else printed

    return run


def test_a_sound_schema_passes(checked):
    status, text = checked(Document(orders()))
    assert (status, text.splitlines()[-1]) == (0, "model.ormgrid: no problems found")


def test_a_warning_alone_does_not_fail_it(checked):
    status, text = checked(Document(office(acyclic=False)))
    assert status == 0
    assert "warning: capped: Desk\n  At most 2 Desks: each Desk has its own Colour" in text


def test_text_gives_one_finding_for_one_cause(checked):
    status, text = checked(Document(office()))
    assert status == 1
    assert text.count("error: empty") == 1 and "Likewise: Clerk" in text
    assert text.endswith("model.ormgrid: 1 error, 1 warning\n")


def test_json_names_every_empty_type_and_its_cause(checked):
    status, data = checked(Document(office()), "--format", "json")
    assert (status, data["format"]) == (1, 1)
    assert [data["sizes"][each] for each in ("Desk", "Clerk", "Clerk_name")] == [2, 0, None]
    cause, clerk = data["findings"][:2]
    assert (cause["kind"], cause["severity"], cause["subject"]) == ("empty", "error", "obeys")
    assert sorted(cause["constraints"]) == ["obeys.m0", "ring"]
    assert (cause["follows"], clerk["subject"], clerk["follows"]) == (None, "Clerk", "obeys")


def test_a_contradicted_answer_fails_it_and_notes_are_listed(checked):
    status, data = checked(disputed(), "--format", "json")
    assert status == 1
    assert [(each["kind"], each["constraints"]) for each in data["findings"]] == [
        ("contradicted", ["places.u1"]),
        ("sample", ["places.u1"]),
    ]
    assert {each["subject"] for each in data["findings"]} == {"places"}
    assert data["import_notes"] == [{"subject": "<b>Shop</b>", "message": "Its query is left out."}]


def test_fact_types_with_one_name_each_keep_their_size(checked):
    build = Build().value("A", size=2).value("B", size=3).fact("f", "A").fact("g", "B")
    build.facts[1] = build.facts[1].but(name="f")
    _, data = checked(Document(build.done()), "--format", "json")
    assert data["sizes"] == {"A": 2, "B": 3, "f": 2, "f (2)": 3}
