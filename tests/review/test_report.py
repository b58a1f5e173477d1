from dataclasses import replace

from lxml import html

from ormcore.document import Document
from ormcore.review.agenda.order import Agenda
from ormcore.review.answers import with_answer
from ormcore.review.exchange.claims import claims_of, with_claims
from ormcore.review.fixes.changes import Change, changes
from ormcore.review.report.content import review_report
from ormcore.review.report.text import as_html, as_markdown
from ormcore.review.situations import repeat, unplayed
from ormcore.schema.edits.consequences import with_type
from ormcore.schema.edits.constraints import toggle_mandatory, toggle_uniqueness
from support.build import Build, orders
from support.experts import answers_of, asked, given, policies


def under_review():
    document = Document(toggle_mandatory(orders(), "places.0"), imported=orders())
    document = with_answer(document, unplayed(("places.0",)), False, "<b>Chen</b> a|b.")
    document = with_answer(document, repeat(("places.1",)), True, "Two place it.")
    return with_answer(document, unplayed(("gone.0",)), True, "It went.")


def test_the_report_sorts_the_answers_and_lists_the_changes():
    document = under_review()
    rows = {each.title: each.rows for each in review_report(document).sections}
    assert rows["Confirmed"] == (
        (
            "Customer",
            "Can a customer place no order?",
            "<b>Chen</b> a|b.",
            "Can't happen",
            "The modeller",
        ),
    )
    assert "Two place it" in rows["Contradicted"][0][1]
    assert rows["No longer in the schema"] == (("It went.", "Can happen", "The modeller"),)
    asked = [row[1:] for row in rows["Open, the likeliest fault first"]]
    assert asked and asked == [(entry.plain.text, entry.why) for entry in Agenda(document)]
    assert rows["Changes against the imported file"] == (
        ("Customer places Order", "—", "Each Customer places some Order."),
    )


def test_the_report_tells_judged_from_accepted_and_names_everybody():
    start = policies()
    shared, two = asked(start, "repeat", "sold.1"), asked(start, "repeat", "sold.0")
    bulk = given(shared, True, with_the_rest=True), given(two, False, with_the_rest=True)
    files = answers_of("Ann", given(shared, True), bulk[1]), answers_of("Bo; Cy", *bulk)
    document = start
    for file in files:  # one at a time, so that the document must remember who only accepted
        document = with_claims(document, claims_of(document, [file]))
    rows = {each.title.split()[0]: each.rows for each in review_report(document).sections}
    assert [row[2:] for row in rows["Confirmed"]] == [
        (shared.sentence, "Can happen", "Bo, Cy (accepted with the rest); Ann")
    ]
    assert [row[2:] for row in rows["Accepted"]] == [(two.sentence, "Can't happen", "Bo, Cy; Ann")]


def test_names_stay_text_in_both_forms():
    document = under_review()
    report = review_report(replace(document, schema=document.schema.but(name="<i>shop</i>")))
    page = html.fromstring(as_html(report))
    assert page.xpath("//b | //i") == [] and "<b>Chen</b> a|b." in page.xpath("//td/text()")
    assert page.findtext(".//h1") == "Review of <i>shop</i>"
    assert r"| \<b\>Chen\</b\> a\|b. | Can't happen |" in as_markdown(report)


def test_a_changed_key_has_a_sentence_before_and_after():
    before = Build().entity("A").entity("B").fact("feeds", "A", "B", unique="01").done()
    (change,) = changes(before, toggle_uniqueness(before, ["feeds.0"]))
    assert "recorded twice" in change.before[0] and change.after == ("Each A feeds at most one B.",)


def test_what_was_switched_off_and_on_again_is_no_change():
    again = toggle_mandatory(toggle_mandatory(orders(), "places.1"), "places.1")
    assert again != orders() and changes(orders(), again) == []


def test_a_new_name_is_one_change():
    renamed = with_type(orders(), orders().types["Date"].but(name="Day"))
    (change,) = changes(orders(), renamed)
    assert (change.before[0], change.after[0]) == ("Date is a value type.", "Day is a value type.")


def test_added_and_deleted_elements_are_changes():
    small = Build().entity("A").entity("B")
    before, after = small.done(), small.fact("feeds", "A", "B").subtype("B", "A").done()
    assert Change("A feeds B", (), ("A feeds B.",)) in changes(before, after)
    assert any("Each B is an A." in each.before for each in changes(after, before))
