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


def test_a_route_that_reads_as_a_bar_is_asked_whether_it_excludes_the_other():
    def likely(verb):
        build = Build().entity("Visit", "nr").entity("Fan", "nr").entity("Ground", "name")
        build.fact("to", "Visit", "Ground", unique="0").fact("by", "Visit", "Fan", unique="0")
        build.fact("from", "Fan", "Ground", unique="01", reading=f"{{0}} {verb} {{1}}")
        questions = route_questions(build.done(), "Visit")
        return [question.situation.spelling[0] for question in questions if question.likely]

    assert likely("is banned from") == ["overlap"]
    assert "overlap" not in likely("has a pass for")
