"""The time from asking for the review of the whole schema until its first cards are painted."""

import sys
import time

from .driving import drive, rest


def open_sheet(window, whole_schema):
    """The page of the review, once it has cards. Those below the fold may still be coming."""
    from ormgrid.review.panel import SidePanel

    while (panel := window.findChild(SidePanel)) is None:
        rest(5)
    panel.review(whole_schema)
    while not panel.start_page.cards and panel.start_page.busy:
        rest(5)
    return panel.start_page


def ms_to_first_sheet(window, view, paints):
    paints.next()
    rest(300)  # the check is about to start, and competes
    began = time.time()
    page = open_sheet(window, whole_schema=True)
    page.viewport().repaint()
    assert page.cards
    return 1000 * (time.time() - began)


if __name__ == "__main__":
    sys.exit(drive(sys.argv[1], ms_to_first_sheet))
