import pytest

from ormcore.export.escaping import markdown_text, spreadsheet_cell
from ormcore.export.widths import clipped, one_line, padded, width_of


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-x", "@SUM(A1)", " =1", "\t1", "-1+1"])
def test_a_formula_gets_an_apostrophe(text):
    assert spreadsheet_cell(text) == f"'{text}"


@pytest.mark.parametrize("text", ["Ann", "-3", "+4.5", "-1,5", "-2e10", "a=b", ""])
def test_numbers_and_words_stay_as_they_are(text):
    assert spreadsheet_cell(text) == text


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        ("a|b", r"a\|b"),
        ("<b>&amp;", r"\<b\>\&amp;"),
        ("[x](y) *z* `c` a\\", r"\[x\](y) \*z\* \`c\` a\\"),
        ("# two\nlines", r"\# two lines"),
        ("- item", r"\- item"),
        ("1. first", r"1\. first"),
        ("https://a.example", r"https:\//a.example"),
        ("-3.5", "-3.5"),
        ("2026-03-02", "2026-03-02"),
    ],
)
def test_markdown_keeps_text_as_text(text, escaped):
    assert markdown_text(text) == escaped


@pytest.mark.parametrize(
    ("text", "width"),
    [
        ("Ann", 3),
        ("顧客", 4),
        ("Zoe\u0308", 3),
        ("\u1112\u1161\u11ab", 2),
        ("a\u200bb", 2),
        ("—", 1),
    ],
)
def test_width_in_a_terminal(text, width):
    assert width_of(text) == width
    assert width_of(padded(text, 9)) == 9


def test_clipping_never_splits_a_wide_character():
    assert clipped("顧客顧客", 5) == "顧客"


def test_control_characters_become_spaces():
    assert one_line("a\nb\x1b[2J\u2028") == "a b [2J "
