"""The page of grids on a phone and on paper."""

import pytest

from ormcore.export.as_html import as_html
from support.awkward import filled
from support.browser import browser_page
from support.build import Build

ON_SCREEN = """() => {
  const [box, screen] = [words.getBoundingClientRect(), visualViewport];
  const [left, top] = [box.left - screen.offsetLeft, box.top - screen.offsetTop];
  return !words.hidden && left >= 0 && top >= 0
    && left + box.width <= screen.width && top + box.height <= screen.height;
}"""
TO_THE_CELL = """(cell) => {
  cell.scrollIntoView({ block: "center", inline: "center" });
  const box = cell.getBoundingClientRect();
  return [box.left + 8 - visualViewport.offsetLeft, box.top + 8 - visualViewport.offsetTop];
}"""


@pytest.fixture
def wide_page(tmp_path):
    build = Build().entity("Shipment", "nr")
    for name in ("Forwarder", "Consignee", "Destination", "Warehouse", "Insurer", "Inspector"):
        build.entity(name, "name").fact(f"has{name}", "Shipment", name, unique="0")
    path = tmp_path / "grid.html"
    path.write_text(as_html([filled(build.done(), "Shipment")]), encoding="utf-8")
    return path.as_uri()


def test_the_sentences_of_a_tapped_value_stay_on_a_phones_screen(wide_page):
    phone = {"width": 360, "height": 640}
    with browser_page(viewport=phone, is_mobile=True, has_touch=True) as page:
        page.goto(wide_page)
        assert page.evaluate("document.documentElement.scrollWidth") > 2 * phone["width"]
        for cell in (page.locator("[data-cell]").nth(at) for at in (0, 3, 5)):
            page.touchscreen.tap(*cell.evaluate(TO_THE_CELL))
            page.wait_for_function(ON_SCREEN)
            assert "current" in cell.get_attribute("class")
        page.set_viewport_size(phone | {"height": 580})  # the address bar slides in
        page.wait_for_function("() => visualViewport.height < 600")
        page.wait_for_function(ON_SCREEN)


def test_every_table_fits_the_width_of_the_paper(wide_page):
    widest = "tables => Math.max(...tables.map(table => table.getBoundingClientRect().right))"
    with browser_page(viewport={"width": 700, "height": 1000}) as page:
        page.goto(wide_page)
        assert page.locator("table").evaluate_all(widest) > 700
        page.emulate_media(media="print")
        assert page.locator("table").evaluate_all(widest) <= 700
