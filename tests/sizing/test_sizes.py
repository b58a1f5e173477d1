from hypothesis import given
from hypothesis import strategies as st

from ormcore.enforcement import enforceable
from ormcore.schema.constraints import Cardinality, CountRange, Frequency, Mandatory
from ormcore.sizing.sizes import calc_sizes, max_size, max_size_by_identifier, size_premises
from support.build import Build
from support.strategies import schemas


def small(**sizes):
    build = Build()
    for name, size in sizes.items():
        build.value(name, "integer", size=size)
    return build


def test_the_reports_example_gives_two_of_each():
    schema = small(B=2).entity("A").fact("f", "A", "B", unique="0 1", mandatory="0").done()
    assert max_size(size_premises(schema)).sizes == {"B": 2}
    assert calc_sizes(schema) == {"A": 2, "B": 2, "f": 2}


def test_two_genders_do_not_limit_persons():
    schema = small(G=2).entity("P").fact("f", "P", "G", unique="0", mandatory="01").done()
    assert calc_sizes(schema) == {"G": 2, "P": None, "f": None}


def test_a_limit_ripples_through_objectification_and_subtypes():
    build = small(A=2, B=3, C=50).fact("f", "A", "B", "C", unique="01").entity("F", objectifies="f")
    sizes = calc_sizes(build.subtype("G", "F").done())
    assert (sizes["f"], sizes["F"], sizes["G"], sizes["C"]) == (6, 6, 6, 50)


def test_nothing_times_infinity_is_nothing():
    assert calc_sizes(small(A=0).entity("B").fact("f", "A", "B").done())["f"] == 0


def test_a_disjunction_adds_and_a_frequency_multiplies_or_divides():
    build = small(A=2, B=10).entity("X").fact("f", "X", "A").fact("g", "X", "B", unique="1")
    build.add(Frequency, roles=("f.1",), high=3).add(Frequency, roles=("g.0",), low=4)
    assert calc_sizes(build.add(Mandatory, roles=("f.0", "g.0")).done())["X"] == 2 * 3 + 10 // 4


def test_an_optional_part_of_an_identifier_counts_one_more():
    build = small(A=2, B=3).entity("K").fact("f", "K", "A", unique="0", mandatory="0")
    schema = build.fact("g", "K", "B", unique="0").identify("K", "f.1", "g.1").done()
    assert max_size_by_identifier(schema, "K") == calc_sizes(schema)["K"] == 2 * 4


def test_values_limit_an_entity_only_if_each_instance_has_one():
    schema = Build().entity("A", "code").among("A", "x", "y").done()
    assert calc_sizes(schema)["A"] == 2
    optional = tuple(each for each in schema.constraints if each.kind != "mandatory")
    assert calc_sizes(schema.but(constraints=optional))["A"] is None


def test_a_size_that_no_population_reaches_is_unbounded():
    assert calc_sizes(small(A=2**30, B=2**30).fact("f", "A", "B").done())["f"] is None


@given(schemas(), st.integers(0, 3), st.data())
def test_a_limit_does_what_a_cardinality_would(drawn, limit, data):
    schema, _ = enforceable(drawn)
    subject = data.draw(st.sampled_from([*schema.types, *schema.roles]))
    cap = Cardinality(id="cap", subject=subject, ranges=(CountRange(high=limit),))
    unlimited = calc_sizes(schema)
    assert calc_sizes(schema, {subject: limit}) == calc_sizes(
        schema.but(constraints=(*schema.constraints, cap))
    )
    assert calc_sizes(schema) == unlimited
