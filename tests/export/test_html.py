import json
import re
from base64 import b64encode
from hashlib import sha256

from lxml import html

from ormcore.export.as_html import as_html
from ormcore.forest.steps import explode
from ormcore.grid_edits import new_grid
from support.awkward import VALUES, awkward, filled
from support.build import orders


def page_of(*grids):
    return html.fromstring(as_html(grids))


def links_in(page):
    return json.loads(page.xpath("//section/script")[0].text)


def test_the_page_needs_no_other_file_and_admits_only_its_own_code():
    page = page_of(filled(orders(), "Customer", 3), filled(orders(), "Product"))
    assert [link for _, _, link, _ in page.iterlinks()] == ["#grid0", "#grid1"]
    (policy,) = page.xpath("//meta[@http-equiv='Content-Security-Policy']/@content")
    assert policy.startswith("default-src 'none'")
    for code in page.xpath("//style | //body/script"):
        assert b64encode(sha256(code.text.encode()).digest()).decode() in policy
    assert not page.xpath("//*[@style]")  # the policy would drop it


def test_a_cell_knows_its_sentence_and_where_its_arrows_lead():
    page = page_of(filled(orders(), "Customer", 2))
    cells, links = page.xpath("//*[@data-cell]"), links_in(page)
    assert [int(cell.get("data-cell")) for cell in cells] == list(range(len(links["cells"])))
    customer, order = (cell.text_content() for cell in cells[:2])
    hovered = links["cells"][1]
    assert links["sentences"][hovered["said"][0]] == f"{customer} places Order {order}."
    ends = [cells[to] for start, to in hovered["arrows"] if start == 1]
    captions = [end.xpath("ancestor::table/caption")[0].text for end in ends]
    assert [end.text_content() for end in ends] == [customer, order]
    assert captions == ["Customer", "Order (from Customer)"]


def test_names_stay_text():
    page = page_of(filled(awkward(), "<i>Tag"))
    assert set(VALUES) <= {cell.text_content() for cell in page.xpath("//*[@data-cell]")}
    assert page.findtext(".//title") == "Examples of <i>Tag"
    assert not page.xpath("//b | //u | //comment()")
    assert any(VALUES[3] in sentence for sentence in links_in(page)["sentences"])
    assert "innerHTML" not in page.xpath("//body/script")[0].text


def test_an_exploded_header_covers_each_column_once():
    tree = new_grid(orders(), "Quantity").tree
    node = next(other.id for other in tree.nodes if other.type == "Line Info")
    page = page_of(filled(orders(), "Quantity", tree=explode(orders(), tree, node)))
    rows = [
        [(th.xpath("span/text()")[0], th.get("colspan"), th.get("rowspan")) for th in row]
        for row in page.xpath("//thead/tr[th]")
    ]
    assert rows == [
        [("Quantity", "1", "2"), ("Line Info", "2", "1")],
        [("Order", "1", "1"), ("Product", "1", "1")],
    ]


def test_the_header_has_the_bar_and_the_dot_on_the_right_role():
    (boxes,) = page_of(filled(orders(), "Customer")).xpath("//thead//svg")
    second = float(boxes.findall("rect")[1].get("x"))
    (bar,), (dot,) = boxes.findall("path"), boxes.findall("circle")
    assert float(re.match(r"M(\d+)", bar.get("d"))[1]) > second
    assert float(dot.get("cx")) > second
