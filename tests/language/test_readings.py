import pytest

from ormcore.language.english import sentence, with_article
from ormcore.language.readings import fact_phrase, fill, header_phrase, role_phrase
from ormcore.schema.elements import Reading
from ormcore.words import plural, starts_with_verb
from support.build import Build


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{0} has given- {1}", "A has some given B"),
        ("{0} has given-{1}", "A has some given B"),
        ("{0} has very- first given {1}", "A has some very first given B"),
        ("{0} has very- first- {1}", "A has some very first B"),
        ("{0} was born on {1} -of birth", "A was born on some B of birth"),
        ("{0} was born on {1} of -birth", "A was born on some B of birth"),
        ("sometimes {0} has nick-{1}-dummy", "sometimes A has some nick B-dummy"),
        ("{0} is {1}-compliant", "A is some B-compliant"),
        ("{0}-based work is for {1}", "A-based work is for some B"),
        ("{0} has ex-- {1}", "A has some ex-B"),
        ("{0} has {1} --elect", "A has some B-elect"),
        ("{0} has non-- default {1}", "A has some non-default B"),
        ("{0} has well-known- {1}", "A has some well-known B"),
        ("{0} was cross-checked after {1}", "A was cross-checked after some B"),
        ("{0} is - or was - in {1}", "A is - or was - in some B"),
        ("{0} -elect meets  former- {1}", "A elect meets some former B"),
        ("{0} is showing on{1}", "A is showing on some B"),
        ("{0}'s mother is {1}", "A's mother is some B"),
        ("{1} is had by {0}", "some B is had by A"),
    ],
)
def test_a_quantifier_goes_before_the_words_that_a_hyphen_binds(text, expected):
    reading = Reading(roles=("a", "b"), text=text)
    assert fill(reading, {"a": "A", "b": "B"}, {"b": "some"}) == expected


def test_a_term_is_never_read_as_a_placeholder_or_a_binding():
    reading = Reading(roles=("a", "b"), text="{0} has {1}")
    assert fill(reading, {"a": "{1}", "b": "x- y"}) == "{1} has x- y"


@pytest.mark.parametrize(
    ("reading", "role", "expected"),
    [
        ("{0} has given- {1}", "f.0", "has given"),
        ("{0} has {1}", "f.1", "A has B"),
        ("given- {0} is of {1}", "f.0", "given A is of B"),
        ("{0} has {1} rank", "f.0", "A has B rank"),
        ("{0} has ex-- {1}", "f.0", "A has ex-B"),
    ],
)
def test_a_header_drops_the_players_only_where_nothing_is_lost(reading, role, expected):
    schema = Build().entity("A").entity("B").fact("f", "A", "B", reading=reading).done()
    assert header_phrase(schema, role) == expected


def test_subscripts_stay_with_their_roles_in_every_reading():
    schema = Build().entity("P").fact("likes", "P", "P", inverse="{0} is liked by {1}").done()
    assert fact_phrase(schema, "likes", "likes.1", numbered=True) == "P₂ is liked by P₁"
    assert role_phrase(schema, "likes.1") == "P₂ in “P₁ likes P₂”"


@pytest.mark.parametrize(
    "phrase",
    "an Order, a User, a Unit, an Uninsured Car, an Hour, an ISBN, a URL, an SKU, a CEO, a Euro, "  # noqa: SIM905
    "an ORM Diagram, an X-ray, an E-mail, a NATO Member, an Umbrella, a 顧客".split(", "),
)
def test_the_article_follows_the_sound(phrase):
    assert with_article(phrase.split(" ", 1)[1]) == phrase


@pytest.mark.parametrize(
    ("noun", "expected"),
    [
        ("Order", "Orders"),
        ("Address", "Addresses"),
        ("Company", "Companies"),
        ("Day", "Days"),
        ("Grand Child", "Grand Children"),
        ("Series", None),
        ("Woman", None),
        ("Line Info", None),
        ("Cause Of Death", None),
        ("Клиент", None),
    ],
)
def test_a_plural_is_given_only_where_it_is_safe(noun, expected):
    assert plural(noun) == expected


def test_only_a_verb_can_follow_a_relative_pronoun():
    verbs = ["places", "is of", "drove", "wasnt after", "booked"]
    others = ["members are exclusive", "of", "for serving", "'s mother is", "vehicle is of"]
    assert [each for each in verbs + others if starts_with_verb(each)] == verbs


def test_a_sentence_keeps_the_case_of_a_name():
    assert [sentence("iPhone 1 rings"), sentence("it rings")] == ["iPhone 1 rings.", "It rings."]
