import codecs
from dataclasses import replace
from random import Random

import pytest
from lxml import etree

from ormcore.document import Document
from ormcore.errors import EditError, InputError
from ormcore.formats.load import load, load_bytes
from ormcore.formats.norma.write_back import write_back
from ormcore.formats.norma.writing.adaptation import guid
from ormcore.schema.constraints import (
    Frequency,
    Has,
    JoinPath,
    Mandatory,
    PathStep,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
    subjects_of,
)
from ormcore.schema.edits.consequences import with_type
from ormcore.schema.edits.constraints import (
    add_constraint,
    remove_constraint,
    replace_constraint,
    toggle_mandatory,
    toggle_uniqueness,
)
from ormcore.schema.edits.deletion import delete_fact_type
from ormcore.schema.edits.object_types import objectify, rename_type
from ormcore.schema.edits.subtypes import define_subtype
from ormcore.schema.edits.texts import set_note
from support.norma_edits import randomly_edited, with_own_ids
from support.norma_rules import coupling_faults, objectification_faults, shapes
from support.norma_xml import Orm, library, pathed, refs, tag
from support.typed import fact, type_id, typed

ABC = ValueRange(low="abc", high="abc")


@pytest.fixture
def written(tmp_path):
    def write(source, edit):
        path = tmp_path / "model.orm"
        data = source.text().encode() if isinstance(source, Orm) else source
        path.write_bytes(data)
        document = load(path)
        edited = edit(document.schema)
        result = write_back(replace(document, schema=edited))
        assert path.read_bytes() == data
        return result, with_own_ids(load_bytes(result.data, path).schema, edited)

    return write


def without(key):
    return lambda schema: remove_constraint(schema, key)


def test_without_edits_the_copy_is_the_source(written):
    result, _ = written(library(), lambda schema: schema)
    assert (result.data, result.carried, result.left_out) == (library().text().encode(), (), ())


@pytest.mark.parametrize("seed", range(30))
def test_random_edits_read_back(written, seed):
    orm = library()
    edited = randomly_edited(orm.schema(), Random(seed), 10)
    result, again = written(orm, lambda _: edited)
    assert (result.left_out, again.object_types) == ((), edited.object_types)
    assert {c.id: (c.kind, c.deontic, subjects_of(c)) for c in again.constraints} == {
        c.id: (c.kind, c.deontic, subjects_of(c)) for c in edited.constraints
    }


def test_what_norma_cannot_take_is_listed_and_the_rest_is_carried(written):
    def edit(schema):
        return with_type(schema, schema.types["Shelf"].but(name="Rack", domain_size=3))

    result, _ = written(library(), edit)
    assert result.carried == ("Shelf is renamed Rack.",)
    assert result.left_out == ("Rack: its domain size.",)
    assert result.data == library().text().replace('Name="Shelf"', 'Name="Rack"').encode()


def test_an_entity_s_values_and_a_ring_without_a_name_take_the_forms_that_norma_has(written):
    def edit(schema):
        schema = add_constraint(schema, ValueConstraint(id="v", subject="Book", ranges=[ABC]))
        kinds = ("antisymmetric", "intransitive", "transitive")
        ring = Ring(id="r", roles=("follows.0", "follows.1"), properties=kinds)
        return schema.but(constraints=(*schema.constraints, ring))

    result, again = written(library(), edit)
    assert (len(result.carried), result.left_out) == (4, ())
    assert again.constraint["v"].subject == "Book_ref.1"


def compared(kind, *sequences):
    parts = tuple(RoleSequence(roles=tuple(each.split())) for each in sequences)
    return SetComparison(id="new", kind=kind, sequences=parts)


@pytest.mark.parametrize(
    ("make", "kept"),
    [
        (lambda arrow: compared("subset", arrow, "visits.0"), True),
        (lambda arrow: compared("exclusion", "visits.0", arrow), True),
        (lambda arrow: Mandatory(id="new", roles=("visits.0", arrow)), True),
        (lambda arrow: compared("subset", "visits.0", arrow), False),
        (lambda arrow: compared("equality", arrow, "visits.0"), False),
        (lambda arrow: compared("exclusion", f"{arrow} visits.1", "visits.0 visits.1"), False),
        (lambda arrow: Mandatory(id="new", roles=("is_rare.0",)), False),
    ],
)
def test_what_norma_would_delete_on_opening_is_listed_as_left_out(written, make, kept):
    def edit(schema):
        return schema.but(constraints=(*schema.constraints, make(schema.subtypings[0].id)))

    result, again = written(library(), edit)
    assert ("new" in again.constraint, len(result.carried)) == (kept, kept)
    assert len(result.left_out) == (not kept)


def test_a_deleted_fact_type_goes_with_its_constraints_and_its_shape(written):
    result, again = written(drawn(a="lasts stands"), lambda s: delete_fact_type(s, "lasts"))
    assert ("lasts" in again.facts, result.left_out) == (False, ())
    assert b'"lasts' not in result.data and b'<Subject ref="stands"' in result.data


def test_a_fact_type_that_a_formal_rule_goes_through_stays_and_is_listed(written):
    path = tag("FactTypeDerivationPath", tag("RolePath", pathed(">stands.0")), id="rule")
    orm = library().fact("is_shelved", "Book", more=[tag("DerivationRule", path)])
    result, again = written(orm, lambda schema: delete_fact_type(schema, "stands"))
    assert again.constraint["stands.u0"] == library().schema().constraint["stands.u0"]
    assert result.left_out[0].startswith("Removed fact type: Book stands")


def test_a_new_fact_type_is_drawn_with_its_new_player_beside_the_old_one(written):
    orm = drawn(a="Member visits", b="Book stands")
    result, again = written(orm, lambda schema: typed("Book has Cover(.kind)", schema=schema))
    root = etree.fromstring(result.data)
    for key in (type_id(again, "Cover"), fact(again, "Book has Cover").id):
        ((page, _, (left, top, _, height)),) = shapes(root, guid(key))
        assert page == "b" and left < 4 and (top + height < 1 or 1.3 < top < 3)


def test_norma_is_told_to_map_its_tables_again_after_any_edit_but_a_note(written):
    orm = library()
    orm.beside.append(tag("AbstractionModelGenerationSetting", AlgorithmVersion="1.011"))
    for edit in (
        lambda schema: delete_fact_type(schema, "lasts"),
        lambda schema: rename_type(schema, "Shelf", "Rack"),
        lambda schema: toggle_uniqueness(schema, ["borrows.0"]),
        lambda schema: toggle_mandatory(schema, "stands.0"),
    ):
        assert b"1.011" not in written(orm, edit)[0].data
    assert b"1.011" in written(orm, lambda schema: set_note(schema, "Shelf", "Oak"))[0].data


def test_a_name_for_an_implied_objectification_makes_that_type_visible(written):
    result, again = written(implied(2, "01"), lambda schema: objectify(schema, "f", "Pair"))
    assert (again.types["F"].name, result.left_out) == ("Pair", ())
    assert b"IsImplied" not in result.data


def test_a_removed_constraint_takes_its_shape_error_and_bridge_link_along(written):
    orm = library()
    shapes = [
        refs("Shape", "Subject", [subject], id=f"{subject}.shape") for subject in ("series", "Book")
    ]
    orm.beside += [
        tag("Diagram", *shapes, xmlns="urn:example:diagram"),
        tag("Bridge", tag("Link", id="link", Constraint="series"), xmlns="urn:example:Bridge"),
    ]
    orm.sections.append(
        tag("ModelErrors", refs("SomeError", "RingConstraint", ["series"], id="error"))
    )
    result, _ = written(orm, without("series"))

    def ids(data):
        return set(etree.fromstring(data).xpath("//@id"))

    assert ids(orm.text().encode()) - ids(result.data) == {
        "series",
        "series.shape",
        "link",
        "error",
    }
    assert b"ModelErrors" not in result.data


def test_an_external_key_names_an_old_unary_by_its_boolean(written):
    key = Uniqueness(id="key", roles=("stands.1", "is_rare.0"))
    result, _ = written(library(), lambda schema: add_constraint(schema, key))
    assert etree.fromstring(result.data).xpath(f"//*[@id='{guid(key.id)}']/*/*/@ref") == [
        "stands.1",
        "is_rare.1",
    ]


def keyed(*keys):
    def edit(schema):
        for key in keys:
            schema = toggle_uniqueness(schema, [f"f.{at}" for at in key])
        return schema

    return edit


def implied(arity, key):
    orm = Orm().entity("A").fact("f", *"A" * arity, unique=key)
    return orm.objectify("F", "f", f"f.u{key}", arity, implied=True)


def test_a_binary_loses_its_implied_objectification_with_its_spanning_key(written):
    result, again = written(implied(2, "01"), keyed("0"))
    root = etree.fromstring(result.data)
    assert [key for key in root.xpath("//@id | //@ref") if key.startswith("F")] == []
    assert (again.keys("f"), result.left_out) == ([{"f.0"}], ())


def test_a_binary_gains_an_implied_objectification_with_a_spanning_key(written):
    result, again = written(Orm().entity("A").fact("f", "A", "A", unique="0"), keyed("01"))
    root = etree.fromstring(result.data)
    assert root.find(".//{*}ObjectifiedType").get("IsIndependent") == "true"
    assert (objectification_faults(root), list(again.types)) == (set(), ["A"])


@pytest.mark.parametrize(
    ("old", "new", "independent"), [("01", "012", "true"), ("012", "12", None)]
)
def test_an_implied_type_is_independent_if_its_key_spans_it(written, old, new, independent):
    result, again = written(implied(3, old), keyed(new))
    nested = etree.fromstring(result.data).find(".//{*}ObjectifiedType")
    assert nested.get("IsIndependent") == independent
    assert nested.find("{*}PreferredIdentifier").get("ref") == guid(again.uniqueness_of("f")[0].id)


def test_an_implied_type_that_a_constraint_goes_through_becomes_visible(written):
    orm = implied(2, "01").constraint("Frequency", "c", "F.link0", MinFrequency=1, MaxFrequency=3)
    result, again = written(orm, keyed("0"))
    assert b"IsImplied" not in result.data
    assert ("c" in again.constraint, result.left_out) == (True, ())


def drawn(**diagrams):
    """The library with diagrams, each of which shows some elements side by side."""
    orm = library()
    for name, subjects in diagrams.items():
        boxes = (
            refs(
                "ObjectTypeShape" if subject.istitle() else "FactTypeShape",
                "Subject",
                [subject],
                AbsoluteBounds=f"{at + 1}, 1, 0.9, 0.3",
            )
            for at, subject in enumerate(subjects.split())
        )
        orm.beside.append(tag("ORMDiagram", tag("Shapes", *boxes), Name=name, xmlns="urn:example"))
    return orm


def on(*roles):
    return [RoleSequence(roles=(role,)) for role in roles]


@pytest.mark.parametrize(
    ("constraint", "kind", "diagrams"),
    [
        (
            SetComparison(id="c", kind="subset", sequences=on("stands.0", "follows.0")),
            "External",
            "a",
        ),
        (
            SetComparison(id="c", kind="subset", sequences=on("Child.super", "visits.0")),
            "External",
            "b",
        ),
        (Mandatory(id="c", roles=("stands.0", "is_rare.0")), "External", "a"),
        (Uniqueness(id="c", roles=("stands.1", "follows.1")), "External", "a"),
        (Frequency(id="c", roles=("stands.1",), high=9), "Frequency", "ab"),
        (Ring(id="c", roles=("follows.0", "follows.1"), properties=["intransitive"]), "Ring", "a"),
        (
            ValueComparison(id="c", roles=("follows.0", "follows.1"), operator="<"),
            "ValueComparison",
            "a",
        ),
    ],
)
def test_a_new_constraint_gets_a_shape_where_its_fact_types_are(
    written, constraint, kind, diagrams
):
    orm = drawn(a="stands follows", b="Child Member visits stands", c="lasts")
    result, again = written(orm, lambda schema: add_constraint(schema, constraint))
    assert again.constraint["c"].but(name="") == constraint
    found = shapes(etree.fromstring(result.data), guid("c"))
    assert [shape[:2] for shape in found] == [(name, f"{kind}ConstraintShape") for name in diagrams]
    for *_, (left, top, _, height) in found:
        assert 0 < left < 5 and (0 < top < 1 - height or 1.3 < top < 2)


def test_an_exclusive_or_is_coupled_and_parted_again(written):
    either = Mandatory(id="either", roles=("Child.super", "Adult.super"))
    result, _ = written(drawn(a="Child Member Adult"), lambda s: add_constraint(s, either))
    root = etree.fromstring(result.data)
    assert root.find(".//{*}ExclusiveOrMandatoryConstraint").get("ref") == guid("either")
    assert coupling_faults(root) == set()
    assert (len(shapes(root, guid("either"))), shapes(root, "ages")) == (1, [])

    result, _ = written(result.data, without(guid("either")))
    assert b"ExclusiveOr" not in result.data
    assert len(shapes(etree.fromstring(result.data), "ages")) == 1


def test_a_widened_exclusion_keeps_its_note(written):
    note = tag("Notes", tag("Note", tag("Text", "By law.")))
    orm = library().constraint("Exclusion", "c", "stands.0", "follows.0", more=[note])
    wider = on("stands.0", "follows.0", "is_rare.0")
    result, again = written(
        orm, lambda s: replace_constraint(s, s.constraint["c"].but(sequences=wider))
    )
    assert list(again.constraint["c"].sequences) == wider
    assert b"By law." in result.data


def test_a_join_with_a_cycle_is_closed_by_a_unifier(written):
    hops = [("follows", 0, 1), ("stands", 0, 2), ("stands", 1, 2)]
    path = JoinPath(steps=[PathStep(predicate=f, variables=v) for f, *v in hops], outputs=(0, 1))
    pair = RoleSequence(roles=("follows.0", "follows.1"))
    together = SetComparison(id="c", kind="subset", sequences=(pair, pair.but(path=path)))
    result, again = written(library(), lambda schema: add_constraint(schema, together))
    steps = again.constraint["c"].sequences[1].path.steps
    shelves = {step.variables[1] for step in steps if step.predicate == "stands"}
    assert (len(steps), len(shelves), result.left_out) == (3, 1, ())


def test_a_definition_is_carried_in_words(written):
    visitors = Has(subject="visits.0")
    result, again = written(library(), lambda schema: define_subtype(schema, "Adult", visitors))
    assert b"Each Adult is by definition a Member who visits some" in result.data
    (definition,) = again.constraints_on("Adult")
    assert (definition.then, result.left_out) == (visitors, ())
    result, again = written(result.data, without(guid(definition.id)))
    assert again == library().schema()


def test_the_oldest_format_takes_what_it_has_a_form_for(written):
    def edit(schema):
        apart = SetComparison(id="c", kind="exclusion", sequences=on("stands.0", "follows.0"))
        order = ValueComparison(id="d", roles=("follows.0", "follows.1"), operator="<")
        return add_constraint(add_constraint(toggle_mandatory(schema, "visits.0"), apart), order)

    orm = library()
    orm.version = "2006-01"
    result, again = written(orm, edit)
    assert b"<SimpleMandatoryConstraint" in result.data
    assert ("c" in again.constraint, "d" in again.constraint) == (True, False)
    assert len(result.left_out) == 2 and "2006-01" in result.left_out[1]


def test_a_unary_pattern_follows_its_mandatory_constraint(written):
    more = [
        tag("NegatedByUnaryFactType", ref="no"),
        tag("UnaryNegationMandatoryConstraint", ref="m"),
    ]
    orm = Orm().entity("A").fact("no", "A", text="").constraint("Mandatory", "m", "yes.0 no.0")
    orm.fact("yes", "A", text="{0} is", more=more, UnaryPattern="RequiredWithNegationDefaultTrue")
    result, _ = written(orm, without("m"))
    assert b'UnaryPattern="OptionalWithNegationDefaultTrue"' in result.data
    assert result.left_out == ()


@pytest.mark.parametrize(
    ("encoding", "mark"), [("utf-8", codecs.BOM_UTF8), ("utf-16", b""), ("cp1252", b"")]
)
def test_the_copy_keeps_the_encoding_and_the_line_ends(written, encoding, mark):
    text = library().text().replace("utf-8", encoding).replace("\n", "\r\n")
    source = mark + text.encode(encoding)
    result, again = written(source, lambda schema: toggle_mandatory(schema, "stands.0"))
    copy = result.data.decode(encoding)
    assert again.is_mandatory("stands.0")
    assert result.data[:60] == source[:60]
    assert "Café" in copy
    assert copy.count("\n") == copy.count("\r\n")


def test_a_source_that_has_changed_or_gone_is_refused(tmp_path):
    path = tmp_path / "model.orm"
    path.write_bytes(library().text().encode())
    document = load(path)
    path.write_bytes(library().entity("Fine").text().encode())
    with pytest.raises(InputError, match="changed since it was imported"):
        write_back(document)
    path.unlink()
    with pytest.raises(InputError, match="no such file"):
        write_back(document)
    with pytest.raises(EditError, match="imported from a NORMA file"):
        write_back(Document())
