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


def test_nobody_is_asked_whether_two_fact_types_can_agree_where_one_needs_the_other():
    build = Build().entity("Person", "nr").entity("Board", "name")
    build.fact("chairs", "Person", "Board").fact("sits", "Person", "Board")

    def relations():
        return {question.situation.relation for question in route_questions(build.done(), "Person")}

    assert "overlap" in relations()
    build.compare("subset", "chairs.0 chairs.1", "sits.0 sits.1")
    assert "overlap" not in relations()
