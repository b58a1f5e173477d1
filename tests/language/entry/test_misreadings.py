"""Sentences as a layman types them give the right rule or a refusal, and no senseless fact type."""

import pytest

from ormcore.errors import EditError
from ormcore.language.readings import fact_phrase
from support.typed import said, typed

KNOWN = typed(
    """Person(.name) owns Car(.nr)
    Person owns Bike(.nr)
    Person has Email
    Person has Licence(.nr)
    Person smokes
    Manager is a Person"""
)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("A Person over 18 has at most one Permit", "only some"),
        ("Each Person with a Permit drives a Van", "only some"),
        ("Each Person renting a Van has a Permit", "only some"),
        ("Each married Person has at most one Spouse", "only some"),
        ("Every Person needs a Permit to drive a Van", "only some"),
        ("A Person owns a Car or a Bike", "no rule"),
        ("A Person is a Man or a Woman", "no rule"),
        ("A Person may only drive a Car that they own", "no rule"),
        ("No Person smokes and rents more than 2 Vans", "no rule"),
        ("Only Managers drive Cars", "cannot start with “Only”"),
        ("Everyone has exactly one Email", "cannot start with"),
        ("When a Person smokes they pay a Fee", "cannot start with"),
        ("A Manager cannot smoke", "denial"),
        ("A Manager has no Licence", "denial"),
        ("Each Person rents neither a Van nor a Bus", "denial"),
        ("Persons own Cars", "Write “Person”"),
        ("Customers place Orders", "Write “Customer”"),
        ("Customers can place many Orders", "Write “Customer”"),
        ("Orders have exactly one Date", "Write “Order”"),
        ("Many Persons work for one Company", "Say it of one"),
        ("Each Person rents two hundred Vans", "Give a count"),
        ("Each Person rents thirty Vans", "Give a count"),
        ("Each Person rents a few Vans", "Give a count"),
        ("Each Person rents over 3 Vans", "Give a count"),
        ("Each Person rents max 3 Vans", "Give a count"),
        ("Each Person rents all Vans", "Give a count"),
        ("Each Person rents every Van", "all go with all"),
        ("A Person only owns one Car", "Leave this word out"),
        ("Each Person has their own Phone", "unique for"),
        ("Email must be unique", "unique for"),
        ("Email is required", "Say who has it"),
        ("Age must be positive", "list the values"),
        ("Each Person has an Age over 18", "List the values"),
        ("Each Person is 18 Years old", "would count"),
        ("each person has one phone", "with a capital"),
        ("Each Manager owns at most one Car", "A supertype has"),
        ("Each Manager must own exactly one Car", "A supertype has"),
        ("Multiple Persons may own one Car", "sharing"),
        ("Each Person drives a Car they own", "only some"),
        ("Each Person owns at most 2 Cars each", "Leave this word out"),
        ("Each Person usually smokes", "always holds"),
        ("Each Product costs 5 Euros", "would count"),
        ("Each Order has a Date (optional)", "name an identifier"),
        ("We store the Name of each Person", "cannot start with"),
        ("Does a Person own a Car?", "question"),
        ("Person owns Van. Van has Colour", "line of its own"),
    ],
)
def test_it_is_refused_with_the_cause(line, cause):
    with pytest.raises(EditError, match=cause):
        typed(line, schema=KNOWN)


@pytest.mark.parametrize(
    ("line", "usual"),
    [
        ("A Person must own a Car or a Bike", "Each Person owns some Car or owns some Bike"),
        (
            "Each Person owns a Car or a Bike, but not both",
            "Each Person owns some Car or owns some Bike, but not both",
        ),
        ("A Person who smokes must have a Licence", "Each Person who smokes has some Licence"),
        ("A Manager must own a Car", "Each Manager owns some Car"),
        ("No Person has more than one Email", "Each Person has at most one Email"),
        ("Each Person owns up to fifteen Cars", "Each Person owns at most 15 Cars"),
        ("Each Person owns 1-3 Cars", "Each Person owns 1 to 3 Cars"),
        ("Each Person owns 3+ Cars", "Each Person owns at least 3 Cars"),
        ("Each Person owns more than one Car", "Each Person owns at least 2 Cars"),
        ("A Person must own several Cars", "Each Person owns at least 2 Cars"),
        ("One Person can own many Cars", "At most one Person owns each Car"),
        ("Only one Person rents a Van", "At most one Person rents each Van"),
        ("Each Person shall have exactly one Email", "Each Person has exactly one Email"),
        ("Each Van must be kept in one Yard", "Each Van is kept in exactly one Yard"),
        ("Each Person is allowed to rent 2 Vans", "Person is allowed to rent at most 2 Vans"),
        ("A Person rents a Van. A Van has one Yard.", "Person rents Van\nVan has one Yard"),
    ],
)
def test_it_gives_what_the_usual_words_give(line, usual):
    assert said(typed(line, schema=KNOWN)) == said(typed(usual, schema=KNOWN)) != said(KNOWN)


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("Manager owns Car\nEach Manager owns one Car", "Manager owns Car"),
        ("Course is optional", "Course is optional"),
        ("Person has [Cars]", "Person has Cars"),
        ("Kurs hat Lehrer", "Kurs hat Lehrer"),
        ("Each Book is about one Topic", "Book is about Topic"),
        ('A Person "does not" like a Food', "Person does not like Food"),
        ("Each Pupil in each Class has exactly one Mark", "Pupil in Class has Mark"),
        ("A Pupil must attend Class", "Pupil must attend Class"),
    ],
)
def test_a_fact_type_in_like_words_is_entered(line, phrase):
    schema = typed(line, schema=KNOWN)
    assert fact_phrase(schema, schema.fact_types[-1].id) == phrase
