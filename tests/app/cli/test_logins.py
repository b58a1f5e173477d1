import pytest

from ormcore import Model, OrmgridError
from ormgrid.cli.main import main
from support.documents import pets_file

LOGINS = [
    "ann:SECRET@/db?host=FOLDER",
    "a:SECRET@FOLDER",
    "host=FOLDER user=ann password=SECRET",
    "Server=FOLDER;Pwd=SECRET",
]


@pytest.mark.parametrize("login", LOGINS)
def test_a_login_in_place_of_a_path_is_never_repeated(login, tmp_path, capsys):
    pets, login = str(pets_file(tmp_path)), login.replace("FOLDER", str(tmp_path))
    for arguments in (
        ["check", login],
        ["check", *login.split()],
        ["check", pets, login],
        ["check", pets, "--data", login],
        ["check", pets, "--dialect", login],
        ["compare", login, pets],
        ["compare", pets, login],
    ):
        assert main(arguments) == 2
        assert "SECRET" not in "".join(capsys.readouterr()), arguments
    for call in (Model, Model(pets).compare):
        with pytest.raises(OrmgridError, match="name a server by a URL") as error:
            call(login)
        assert "SECRET" not in str(error.value)


def test_a_file_that_only_looks_like_a_login_opens(tmp_path):
    path = pets_file(tmp_path).rename(tmp_path / "pwd=1@home.orm")
    assert "Pet" in Model(path).type_names()
