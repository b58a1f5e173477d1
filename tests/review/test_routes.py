"""Of two routes between the same types, the question with the likeliest rule is asked first."""

from ormcore.review.questions.kinds.routes import route_questions
from support.build import Build


def asked(fanning):
    """For an order that reaches a country directly and through its customer."""
    build = Build().entity("Order", "nr").entity("Customer", "nr").entity("Country", "name")
    build.fact("to", "Order", "Country", unique="0")
    build.fact("by", "Order", "Customer", unique="01" if fanning else "0")
    build.fact("in", "Customer", "Country", unique="0")
    questions = route_questions(build.done(), "Order")
    ends = ((q, q.sequences[0].roles[1]) for q in questions)
    return [(q.situation.spelling[0], end, q.likely) for q, end in ends if end in ("to.1", "in.1")]


def test_that_two_functional_routes_agree_is_a_likelier_rule_than_that_they_never_do():
    assert [(kind, likely) for kind, _, likely in asked(fanning=False)] == [
        ("disagree", True),
        ("overlap", False),
    ]


def test_that_all_customers_are_in_the_one_country_is_likelier_than_that_some_are():
    assert asked(fanning=True) == [
        ("disagree", "in.1", True),
        ("overlap", "in.1", False),
        ("outside", "to.1", False),
    ]
