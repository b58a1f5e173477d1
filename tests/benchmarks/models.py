"""The public models that are measured, and files of ten times their size."""

import re
import sys
from copy import deepcopy
from pathlib import Path

FOLDER = Path(__file__).parents[3] / "shared" / "models" / "activefacts"
METAMODEL, INSURANCE = FOLDER / "Metamodel.orm", FOLDER / "Insurance.orm"
CINEMA = FOLDER / "CinemaBookings.orm"

_PREFIXES = ("Alpha", "Beta", "Gamma", "Delta", "Zeta", "Eta", "Theta", "Iota", "Kappa")
_LISTS = ("{*}Objects", "{*}Facts", "{*}Constraints", "{*}ModelNotes")
_GUID = re.compile(r"_[0-9A-F]{8}-[-0-9A-F]{27}", re.IGNORECASE)


def write_tenfold(source, target):
    """A NORMA file with the model and nine renamed copies of it, diagrams and mappings too."""
    from lxml import etree  # a child's peak memory counts its parent's, so the runner stays small

    tree = etree.parse(source)
    model = tree.find("{*}ORMModel")
    parts = [each for listed in model.iterchildren(*_LISTS) for each in listed]
    parts += [each for each in tree.getroot() if each is not model]
    ids = {each.upper() for part in parts for each in part.xpath("descendant-or-self::*/@id")}
    for prefix in _PREFIXES:
        for part in parts:
            part.getparent().append(_renamed(part, ids, prefix))
    tree.write(target, encoding="utf-8", xml_declaration=True)


def _renamed(part, ids, prefix):
    copy = deepcopy(part)
    for element in copy.iter("{*}*"):
        for key, value in element.items():
            if _GUID.fullmatch(value) and value.upper() in ids:
                element.set(key, f"_{prefix}{value}")
    for key in ("Name", "_Name"):
        if copy.get(key):
            copy.set(key, f"{prefix} {copy.get(key)}")
    return copy


if __name__ == "__main__":
    write_tenfold(*sys.argv[1:])
