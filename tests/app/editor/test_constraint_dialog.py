import pytest
from PySide6.QtCore import Qt

from ormcore.document import Document
from ormcore.schema.constraints import Frequency, JoinPath, PathStep
from support.build import Build
from support.editing import (
    CONTROL,
    LEFT,
    choose,
    click,
    inspect,
    ok_button,
    open_dialog,
    steps,
    tick,
)
from support.typed import said, typed

BUILD = Build().entity("Person", "name").value("Age", "integer").subtype("Pupil", "Person")
BUILD.fact("likes", "Person", "Person").fact("is", "Person", "Age").fact("feels", "Person", "Age")
SCHEMA = BUILD.done()
LIKER, LIKED = (f"Person{n} in “Person₁ likes Person₂”" for n in "₁₂")
AGED, AGE = (f"{name} in “Person is Age”" for name in ("Person", "Age"))
FEELER, FELT = (f"{name} in “Person feels Age”" for name in ("Person", "Age"))


def new_constraint(qtbot, window, kind):
    window.workspace.load(Document(SCHEMA))
    qtbot.keyClick(window, Qt.Key.Key_K, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    dialog = open_dialog(qtbot)
    choose(qtbot, dialog, "Kind", kind)
    return dialog


@pytest.mark.parametrize(
    ("kind", "sequences", "option", "expected"),
    [
        ("Uniqueness constraint", [[AGED]], "", "Each Person is at most one Age."),
        (
            "Mandatory constraint",
            [[AGED, "Person as Pupil"]],
            "",
            "Each Person is some Age or is a Pupil.",
        ),
        ("Frequency constraint", [[FEELER]], "..3", "Each Person feels at most 3 Ages."),
        ("Ring constraint", [[LIKER, LIKED]], "Irreflexive", "No Person likes themselves."),
        (
            "Value comparison",
            [[FELT, AGE]],
            "",
            "If some Person feels some Age₁ and is some Age₂ then Age₁ is less than Age₂.",
        ),
        (
            "Subset constraint",
            [[FEELER, FELT], [AGED, AGE]],
            "",
            "If some Person feels some Age then that Person is that Age.",
        ),
        (
            "Equality constraint",
            [[FEELER], [AGED]],
            "",
            "For each Person, that Person feels some Age if and only if that Person is some Age.",
        ),
        (
            "Exclusion constraint",
            [[FEELER], [AGED]],
            "",
            "No Person both feels some Age and is some Age.",
        ),
        (
            "Value constraint",
            [[AGE, "The type Age"]],
            "0..9",
            "The possible values of Age are 0 to 9.",
        ),
        (
            "Cardinality constraint",
            [["The type Pupil"]],
            "2",
            "There are exactly 2 Pupils.",
        ),
    ],
)
def test_each_kind_is_previewed_and_added(qtbot, window, kind, sequences, option, expected):
    dialog = new_constraint(qtbot, window, kind)
    assert not ok_button(dialog).isEnabled()
    for at, roles in enumerate(sequences):
        if at:
            qtbot.mouseClick(dialog.tabs, LEFT, pos=dialog.tabs.tabRect(at).center())
        tick(qtbot, dialog, *roles)
    if option.isalpha():
        click(qtbot, dialog, option)
    else:
        qtbot.keyClicks(dialog.options.bounds, option)
    assert dialog.preview.text() == expected
    qtbot.mouseClick(ok_button(dialog), LEFT)
    assert said(window.workspace.schema) == [*said(SCHEMA), expected]
    assert steps(window) == [f"Add {kind.lower()}"]


def test_a_senseless_constraint_cannot_be_added_and_the_reason_is_shown(qtbot, window):
    dialog = new_constraint(qtbot, window, "Exclusion constraint")
    tick(qtbot, dialog, AGED)
    click(qtbot, dialog, "Add a se&quence")
    tick(qtbot, dialog, FELT)
    assert "Person and Age share no instances" in dialog.preview.text()
    assert not ok_button(dialog).isEnabled()
    tick(qtbot, dialog, FELT, FEELER)
    assert ok_button(dialog).isEnabled()
    dialog.reject()
    assert steps(window) == []


def test_a_join_path_is_kept_while_the_rest_of_its_constraint_is_changed(qtbot, window):
    path = JoinPath(steps=[PathStep(predicate="is", variables=(0, 1))], outputs=[1])
    joined = Frequency(id="joined", roles=["is.1"], path=path, high=2)
    window.workspace.load(Document(SCHEMA.but(constraints=(*SCHEMA.constraints, joined))))
    click(qtbot, inspect(qtbot, window, "is"), "Edit constraint")
    dialog = open_dialog(qtbot)
    assert not dialog.picker.isEnabled()
    qtbot.keyClicks(dialog.options.bounds, "0")
    click(qtbot, dialog, dialog.options.deontic.text())
    assert dialog.preview.text().startswith("It is obligatory that")
    qtbot.mouseClick(ok_button(dialog), LEFT)
    assert window.workspace.schema.constraint["joined"] == joined.but(high=20, deontic=True)


def test_roles_that_join_in_two_ways_are_offered_as_sentences(qtbot, window):
    lines = (
        "Pet sees Vet",
        "Pet lies in Ward",
        "Vet heads Team",
        "Ward has Team",
        "Ward pays Team",
    )
    window.workspace.load(Document(typed(*lines)))
    qtbot.keyClick(window, Qt.Key.Key_K, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    dialog = open_dialog(qtbot)
    choose(qtbot, dialog, "Kind", "Subset constraint")
    tick(qtbot, dialog, "Pet in “Pet sees Vet”", "Vet in “Pet sees Vet”")
    dialog.tabs.setCurrentIndex(1)
    tick(qtbot, dialog, "Pet in “Pet lies in Ward”", "Vet in “Vet heads Team”")
    assert dialog.ways.count() == 2 and not ok_button(dialog).isEnabled()
    second = dialog.ways.item(1)
    sentence = second.text()
    qtbot.mouseClick(dialog.ways.viewport(), LEFT, pos=dialog.ways.visualItemRect(second).center())
    qtbot.mouseClick(ok_button(dialog), LEFT)
    assert said(window.workspace.schema) == [sentence] and "Ward that pays" in sentence
