import pytest

from ormcore.words import bare_verb, negated, plural, singular, split_words, third_person


@pytest.mark.parametrize(
    ("bare", "third"),
    [
        *[("teach", "teaches"), ("watch", "watches"), ("push", "pushes"), ("fix", "fixes")],
        *[("pass", "passes"), ("reply", "replies"), ("pay", "pays"), ("tie", "ties")],
        *[("use", "uses"), ("abuse", "abuses"), ("go", "goes"), ("do", "does"), ("have", "has")],
    ],
)
def test_a_verb_gains_and_loses_its_ending(bare, third):
    assert (third_person(bare), bare_verb(third)) == (third, bare)


@pytest.mark.parametrize("noun", ["order", "category", "address", "box", "movie", "child", "day"])
def test_the_singular_undoes_the_plural(noun):
    assert singular(plural(noun)) == singular(noun) == noun != plural(noun)


@pytest.mark.parametrize(
    ("words", "denied"),
    [
        ("watches films", "does not watch films"),
        ("has email verified", "does not have email verified"),
        ("has expired", "has not expired"),
        ("can edit", "cannot edit"),
        ("smokes", "does not smoke"),
        ("did not attend", "did attend"),
        ("wrote", None),
    ],
)
def test_a_predicate_is_denied(words, denied):
    assert negated(words) == denied


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("BirthOrder_Nr", "Birth Order Nr"),
        ("userIDs", "user IDs"),
        ("XMLHttpRequest", "XML Http Request"),
        ("GrößeÄnderung", "Größe Änderung"),
        ("НомерЗаказа", "Номер Заказа"),
        ("顧客ID", "顧客 ID"),
        ("ग्राहक_नाम", "ग्राहक नाम"),
        ("Seat#", "Seat #"),
    ],
)
def test_a_name_splits_into_words_in_any_script(name, words):
    assert split_words(name) == tuple(words.split())
