import subprocess
import sys

import pytest

from ormcore.errors import InputError
from ormcore.formats.xml import MAX_NODES
from ormcore.limits import MAX_ARITY, MAX_FILE_BYTES, MAX_NESTING
from support.norma_xml import Orm, library, load_text, tag

UNDER_A_CAP = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from ormcore.errors import InputError
from ormcore.formats.load import load
try:
    load(Path(sys.argv[1]))
except InputError as error:
    print(error.cause)
"""


def entities():
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    return f'<!DOCTYPE a [<!ENTITY e0 "ha">{levels}]><a>&e12;</a>'


def aliases():
    levels = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(12))
    return f"version: 0.2.0\nname: x\na0: &a0 [ha]\n{levels}ontology: *a12\n"


def many_types():
    types = "".join(f'<EntityType id="t{number}"/>' for number in range(200_000))
    return f"<ORMModel><Objects>{types}</Objects></ORMModel>"


def filled(start, item, end):
    return start + item * ((MAX_FILE_BYTES - 100) // len(item)) + end


LARGE = {
    "size": (lambda: " " * (MAX_FILE_BYTES + 1), "larger than 32 MB"),
    "entities": (entities, "XML entities"),
    "aliases": (aliases, "alias"),
    "tags": (lambda: filled("<a>", "<b/>", "</a>"), "tags and attributes"),
    "tags within the limit": (lambda: f"<a>{'<b/>x' * (MAX_NODES - 2)}</a>", "is not a NORMA"),
    "deep XML": (lambda: "<a>" * 100_000 + "</a>" * 100_000, "nested"),
    "deep document": (lambda: '{"ormgrid": 1, "schema": ' + "[" * 100_000, "nested"),
    "deep ontology": (lambda: "ontology: " + "[" * 100_000, "nested"),
    "wide document": (lambda: filled('{"ormgrid": 1, "grids": [', "{},", "{}]}"), "limit"),
    "many faults": (lambda: f'{{"ormgrid": 1, "grids": [{"{}," * 250_000}{{}}]}}', "missing"),
    "many types": (many_types, "100,000 elements"),
    "wide ontology": (lambda: f"ontology: [{'a,' * 300_000}a]", "limit"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is enforced on Linux only")
@pytest.mark.parametrize("kind", LARGE)
def test_refusal_under_a_memory_cap(kind, tmp_path):
    content, words = LARGE[kind]
    path = tmp_path / "large"
    path.write_text(content())
    run = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, path], capture_output=True, text=True, timeout=300
    )
    path.unlink()
    assert (run.stderr, words in run.stdout) == ("", True), run.stdout


def test_no_other_file_is_read(tmp_path):
    other = tmp_path / "other.dtd"
    other.write_text('<!ENTITY word "included">')
    for doctype in (f'[<!ENTITY word SYSTEM "{other.as_uri()}">]', f'SYSTEM "{other.as_uri()}"'):
        text = library().text().replace("<ORM2", f"<!DOCTYPE ORM2 {doctype}><ORM2")
        for place in ("<Data>", 'Name="Sh'):
            with pytest.raises(InputError, match="entit"):
                load_text(text.replace(place, f"{place}&word;"))


def nested(depth):
    orm = Orm()
    orm.beside.append("<a>" * (depth - 1) + "</a>" * (depth - 1))
    return orm


def wide(arity):
    return Orm().entity("A").fact("f", *"A" * arity)


def identifiers(length):
    orm = Orm().value("T0")
    for level in range(1, length):
        orm.entity(f"T{level}", tag("PreferredIdentifier", ref=f"f{level}.u1"))
        orm.fact(f"f{level}", f"T{level}", f"T{level - 1}", unique="0 1", mandatory="0")
    return orm


def lineage(length):
    orm = Orm().entity("T0")
    for level in range(1, length):
        orm.entity(f"T{level}").subtype(f"T{level}", f"T{level - 1}")
    return orm


@pytest.mark.parametrize(
    ("model", "limit"),
    [(nested, MAX_NESTING), (wide, MAX_ARITY), (lineage, MAX_NESTING), (identifiers, MAX_NESTING)],
)
def test_a_model_opens_at_a_limit_and_is_refused_past_it(model, limit):
    assert model(limit).schema().name == "Model"
    with pytest.raises(InputError, match=rf"line \d+: .*\b{limit}\b"):
        model(limit + 1).load()
