"""What a page holds, and that its follow-ups end where the import does."""

from lxml import html

from ormcore.document import Document
from ormcore.formats.load import load
from ormcore.progress import silent
from ormcore.resource_files import resource_path
from ormcore.review.agenda.order import opening
from ormcore.review.exchange.claims import claims_of, with_claims
from ormcore.review.exchange.comparison import points_of
from ormcore.review.exchange.contents import Contents, Selection
from ormcore.review.exchange.page import question_page
from ormcore.schema.edits.constraints import toggle_mandatory, toggle_uniqueness
from support import originals
from support.expert import first_draft
from support.experts import answers_of, given, policies

LIBRARY = load(resource_path("sql/Library.sql"))


def test_the_page_asks_what_the_review_opens_with():
    page = html.fromstring(question_page(LIBRARY, Selection(top=5)))
    entries = opening(LIBRARY, 5).entries
    assert page.xpath("//article/@data-text") == [entry.plain.text for entry in entries]
    assert all(entry.why in page.text_content() for entry in entries)
    hidden = question_page(LIBRARY, Selection(top=5, hide_schema=True))
    assert not any(entry.why in html.fromstring(hidden).text_content() for entry in entries)


def test_with_the_schema_hidden_the_lines_are_the_same_whatever_it_says():
    schema = policies().schema
    schemas = schema, toggle_mandatory(schema, "sold.0"), toggle_uniqueness(schema, ["sold.1"])

    def lines(hide_schema):
        selection = Selection(0, ("Policy",), hide_schema=hide_schema)
        pages = (html.fromstring(question_page(Document(s), selection)) for s in schemas)
        return {tuple(page.xpath("//article//button/text()")) for page in pages}

    assert (len(lines(hide_schema=True)), len(lines(hide_schema=False))) == (1, 3)


def ends(step, said=()):
    if not step.shown:
        yield said, step.rule
    for can_happen, after in ((True, step.yes), (False, step.no)) if step.shown else ():
        answer = given(step.shown, can_happen, follow_up=True, as_shown=step.shown.as_shown)
        yield from ends(after, (*said, answer))


def test_whichever_way_the_follow_ups_go_the_import_asks_no_more_and_offers_the_same_rule():
    followed = 0
    for document in (LIBRARY, policies(), Document(first_draft(originals.staff().done())[0])):
        contents = Contents(document, Selection(everything=document is not LIBRARY), silent)
        for card in (card for card in contents.sheets[0].cards if not card.labels):
            [shown] = card.exhibits
            for ticked, step in contents.follow_ups.get(shown.id, {}).items():
                for said, rule in ends(step):
                    if not rule or shown.situation.kind == "dangling":
                        continue
                    file = answers_of("Sales", given(shown, False, ticked=ticked), *said)
                    claims = claims_of(document, [file])
                    point = points_of(with_claims(document, claims), claims)[0]
                    assert point.options[0].button == "Apply", card.plain.text
                    assert rule.removesuffix(".") in point.options[0].text
                    followed += bool(said)
    assert followed


def test_a_missing_foreign_key_is_asked_and_imports_as_a_reference(tmp_path):
    (tmp_path / "farm.sql").write_text(
        "CREATE TABLE sheds (id int PRIMARY KEY, size int);"
        "CREATE TABLE hens (id int PRIMARY KEY, shed_id int NOT NULL);"
    )
    document = load(tmp_path / "farm.sql")
    contents = Contents(document, Selection(), silent)
    exhibits = (card.exhibits[0] for card in contents.sheets[0].cards)
    [shown] = (shown for shown in exhibits if shown.situation.kind == "dangling")
    assert "an existing Shed" in contents.follow_ups[shown.id][()].rule
    claims = claims_of(document, [answers_of("Farm", given(shown, False))])
    [point] = points_of(with_claims(document, claims), claims)
    after = point.options[0].document.schema
    assert after.name_of(after.player[shown.situation.roles[0]]) == "Shed"
