"""Going round the types of a review."""

from ormcore.document import Document
from ormcore.review.agenda.summaries import accept_rest, summarised_types
from ormcore.review.navigation import accepted_types, type_step
from support.build import orders


def shown(document, type_id=None, direction="here", among=()):
    told = type_step(document, among, type_id, direction).summary
    return told and told.type


def test_the_review_resumes_at_the_first_open_type_and_ends():
    document, visited = Document(orders()), []
    assert accepted_types(document) == set()
    while type_id := shown(document):
        assert type_id not in visited
        visited.append(type_id)
        document = accept_rest(document, type_id)
        assert type_id in accepted_types(document)
        assert shown(document, type_id, "open") == shown(document)
    assert visited[0] == summarised_types(document.schema)[0] and len(visited) > 1


def test_back_and_skip_go_round_the_types_under_review():
    document = Document(orders())
    first, second, *_, last = summarised_types(document.schema)
    assert shown(document, first, "next") == second and shown(document, first, "previous") == last
    assert shown(document, first, "next", [first, last]) == last
    assert type_step(document, [first, last], second)[1:] == (0, 2)
    assert shown(document, "deleted") == first
