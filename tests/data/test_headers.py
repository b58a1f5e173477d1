import pytest

from ormcore.data.headers import numbered_thing


@pytest.mark.parametrize(
    ("header", "thing"),
    [
        ("House ID", ["house"]),
        ("N° de commande", ["commande"]),
        ("Código de cliente", ["cliente"]),
        ("PONumber", ["po"]),
        ("photoid", ["photo"]),
        ("House No", None),
        ("N° de téléphone", None),
        ("N° de pages", None),
        ("Paid (Yes/No)", None),
        ("Android", None),
        ("Prepaid", None),
    ],
)
def test_what_a_column_is_the_number_of(header, thing):
    assert numbered_thing(header) == thing
