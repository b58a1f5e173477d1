import pytest

from ormcore.formats.document.reload import reload_source
from ormcore.formats.load import load

MODEL = """<ORMModelRoot><ORMModel xmlns="http://schemas.neumont.edu/ORM/2006-04/ORMCore" Name="M">
<Objects><EntityType id="a" Name="A"/><EntityType id="b" Name="B"/></Objects></ORMModel>
<ORMDiagram Name="{name}"><Shapes>{shapes}</Shapes></ORMDiagram>
<ORMDiagram Name="Empty"/></ORMModelRoot>"""


def written(folder, *shapes, name="Main"):
    text = "".join(
        f'<ObjectTypeShape AbsoluteBounds="{bounds}"><Subject ref="{key}"/></ObjectTypeShape>'
        for key, bounds in shapes
    )
    (path := folder / "model.orm").write_text(MODEL.format(name=name, shapes=text))
    return path


def places(document):
    return {p.name: [(e.element, e.x, e.y) for e in p.positions] for p in document.pages}


def test_a_page_has_the_centre_of_each_shape_even_of_a_second_one(tmp_path):
    path = written(tmp_path, ("a", "1, 2, 1, 0.5"), ("b", "0, 0, 1, 1"), ("a", "3, 2, 1, 0.5"))
    assert places(load(path)) == {"Main": [("a", 210, 315), ("b", 70, 70), ("a", 490, 315)]}


@pytest.mark.parametrize("bounds", ["", "1, 2", "1,5, 2,5, 1, 1", "nan, 1, 1, 1", "1e99, 1, 1, 1"])
def test_a_shape_without_a_place_or_a_subject_is_left_out(tmp_path, bounds):
    path = written(tmp_path, ("a", bounds), ("gone", "1, 1, 1, 1"), ("b", "0, 0, 1, 1"), name="")
    assert places(load(path)) == {"Page 1": [("b", 70, 70)]}


def test_a_reload_takes_the_new_places_where_nothing_else_has_changed(tmp_path):
    document = load(written(tmp_path))
    assert document.pages == ()
    document, losses = reload_source(document, written(tmp_path, ("a", "0, 0, 1, 1")))
    assert (places(document), losses) == ({"Main": [("a", 70, 70)]}, [])
