"""Try a row, and the sample population."""

import pytest

from ormcore.errors import EditError
from ormcore.grid_edits import new_grid
from ormcore.review.sample import check_sample
from ormcore.review.trials.row import choices, try_row
from ormcore.schema.constraints import Frequency, Uniqueness
from ormcore.schema.elements import Sample, SampleFact, SampleInstance
from ormcore.tables.grid import fill_grid
from support.build import Build, orders


def shop():
    build = Build().entity("Customer", "name", examples=("Ann", "Bob", "Chen"))
    build.entity("Order", "nr", "integer", among=[("1", "99")], examples=("1", "2", "3", "4"))
    return build.fact("places", "Customer", "Order", unique="1", mandatory="1")


def grid_of(schema, depth=1):
    return fill_grid(schema, new_grid(schema, "Customer", depth, size=3))


def test_a_refused_row_names_the_rule_and_the_rows_against_it():
    trial = try_row(grid_of(shop().done()), "places", [" Bob ", "01"])
    assert (trial.sentence, trial.verdict) == ("Bob places Order 1.", "forbidden")
    (objection,) = trial.against
    assert (objection.constraint, objection.rows) == ("places.u1", ("Ann places Order 1.",))
    ((table, row, leaf), *_) = sorted(trial.preview.struck, key=lambda cell: -cell.leaf)
    assert trial.preview.tables[table].rows[row][leaf].text == "1"


@pytest.mark.parametrize(
    ("texts", "verdict"),
    [(["Ann", "1"], "present"), (["Zoë", "77"], "allowed"), (["Ann", "100"], "forbidden")],
)
def test_verdicts(texts, verdict):
    assert try_row(grid_of(shop().done()), "places", texts).verdict == verdict


def test_a_row_that_needs_more_facts_is_not_refused():
    trial = try_row(grid_of(orders(), depth=2), "places", ["Zoë", "77"])
    assert (trial.verdict, trial.against) == ("wanting", ())
    assert {each.constraint for each in trial.needs} == {"dated.m0", "has.m0"}


def test_the_further_facts_are_given():
    grid = grid_of(shop().add(Frequency, roles=("places.0",), low=2, high=2).done())
    (further,) = try_row(grid, "places", ["Zoë", "77"]).further
    assert further.startswith("Zoë places Order ")
    assert further != "Zoë places Order 77."


def test_a_row_is_not_called_allowed_if_there_is_no_room_for_the_further_facts():
    def verdict(desks):
        build = shop().entity("Desk", "nr", "integer", among=[("1", str(desks))])
        schema = build.fact("uses", "Customer", "Desk", unique="0 1", mandatory="0 1").done()
        return try_row(grid_of(schema), "places", ["Zoë", "77"]).verdict

    assert (verdict(desks=9), verdict(desks=2)) == ("wanting", "doubtful")


def test_a_frequency_is_wanted_from_below_and_broken_from_above():
    grid = grid_of(shop().add(Frequency, roles=("places.0",), low=2, high=2).done())
    assert try_row(grid, "places", ["Zoë", "77"]).verdict == "wanting"
    assert try_row(grid, "places", ["Ann", "77"]).verdict == "forbidden"


def test_a_deontic_rule_is_mentioned_and_refuses_nothing():
    grid = grid_of(shop().add(Uniqueness, id="ought", roles=("places.0",), deontic=True).done())
    trial = try_row(grid, "places", ["Ann", "77"])
    assert (trial.verdict, [each.constraint for each in trial.frowned_on]) == ("allowed", ["ought"])
    assert try_row(grid, "places", ["Zoë", "77"]).frowned_on == ()


def test_an_instance_without_a_name_is_chosen_or_is_another():
    grid = grid_of(orders(), depth=2)
    order, offered = choices(grid, "has.0")[0], choices(grid, "has.1")
    assert (offered[0], offered[-1]) == ("O1, Lamp", "another Line Info")
    assert try_row(grid, "has", ["77", "o1, lamp"]).verdict == "forbidden"
    assert try_row(grid, "has", [order, offered[-1]]).verdict == "wanting"
    with pytest.raises(EditError, match="choose one from the grid"):
        try_row(grid, "has", [order, "the blue one"])


@pytest.mark.parametrize(("text", "reason"), [("", "Give a value"), ("many", "whole number")])
def test_what_is_no_value_is_refused_with_the_reason(text, reason):
    with pytest.raises(EditError, match=reason):
        try_row(grid_of(shop().done()), "places", ["Ann", text])


def with_sample(*placings):
    names = {"ann": "Ann", "bob": "Bob", "one": "1", "two": "2"}
    instances, facts = [], [SampleFact(fact="places", row=row) for row in placings]
    for key, value in names.items():
        entity, mode = ("Order", "nr") if value.isdigit() else ("Customer", "name")
        instances.append(SampleInstance(key=key, types=(entity,)))
        instances.append(SampleInstance(key=value, types=(f"{entity}_{mode}",), value=value))
        facts.append(SampleFact(fact=f"{entity}_ref", row=(key, value)))
    facts.append(SampleFact(fact="deleted since", row=("ann",)))
    return shop().done().but(sample=Sample(instances=instances, facts=facts))


def test_a_sample_may_lack_facts_but_not_break_a_key():
    partial = check_sample(with_sample(("ann", "one")))
    assert partial.against == ()
    assert [(each.constraint, each.rows) for each in partial.needs] == [("places.m1", ("Order 2",))]
    (broken,) = check_sample(with_sample(("ann", "one"), ("bob", "one"))).against
    assert broken.rows == ("Ann places Order 1.", "Bob places Order 1.")
