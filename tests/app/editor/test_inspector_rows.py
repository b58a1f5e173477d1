from PySide6.QtWidgets import QLabel

from ormcore.schema.constraints import ValueRange
from support.conditions import RULED
from support.editing import inspect
from support.window import show_grid


def test_a_rule_that_grows_longer_is_shown_whole(qtbot, window):
    schema = RULED["parcel"]
    rule = schema.constraint["rule"]
    show_grid(qtbot, window, schema, rule.about)
    inspector = inspect(qtbot, window, rule.about)
    (label,) = (one for one in inspector.findChildren(QLabel) if "only then" in one.text())
    qtbot.wait(50)
    before = label.heightForWidth(label.width())
    more = tuple(ValueRange(low=f"state {n}", high=f"state {n}") for n in range(5))
    longer = rule.but(where=rule.where.but(ranges=rule.where.ranges + more))
    rules = (longer if other is rule else other for other in schema.constraints)
    window.workspace.edit_schema("Change", schema.with_constraints(rules))
    qtbot.waitUntil(lambda: "state 4" in label.text())
    assert label.heightForWidth(label.width()) > before
    qtbot.waitUntil(lambda: label.height() >= label.heightForWidth(label.width()), timeout=2000)
