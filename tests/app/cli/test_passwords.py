import pytest

from ormgrid.cli.main import main


@pytest.mark.parametrize("words", ["ddl m.txt --to", "ddl m.txt -o", "testdata m.txt --to"])
def test_a_url_in_the_wrong_place_is_not_repeated(capsys, words):
    assert main([*words.split(), "postgresql://ann:SECRET@db/shop"]) == 2
    message = capsys.readouterr().err
    assert "not a URL" in message and "SECRET" not in message
