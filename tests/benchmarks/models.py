"""The public models that are measured, and files of ten times their size."""

import re
import sys
from copy import deepcopy
from itertools import pairwise
from pathlib import Path

FOLDER = Path(__file__).parents[3] / "shared" / "models" / "activefacts"
METAMODEL, INSURANCE = FOLDER / "Metamodel.orm", FOLDER / "Insurance.orm"
CINEMA = FOLDER / "CinemaBookings.orm"
LARGE_DUMPS = [FOLDER.parents[1] / "schemas" / f"{n}.new.sql" for n in ("inaturalist", "renalware")]

_PREFIXES = ("Alpha", "Beta", "Gamma", "Delta", "Zeta", "Eta", "Theta", "Iota", "Kappa")
_LISTS = ("{*}Objects", "{*}Facts", "{*}Constraints", "{*}ModelNotes")
_GUID = re.compile(r"_[0-9A-F]{8}-[-0-9A-F]{27}", re.IGNORECASE)
_LINK = """<Link xmlns="{core}"><Fact id="{id}" _Name="{id}">
<FactRoles><Role id="{id}a"><RolePlayer ref="{0}"/></Role>
<Role id="{id}b"><RolePlayer ref="{1}"/></Role></FactRoles>
<ReadingOrders><ReadingOrder id="{id}o">
<Readings><Reading id="{id}r"><Data>{{0}} copies {{1}}</Data></Reading></Readings>
<RoleSequence><Role ref="{id}a"/><Role ref="{id}b"/></RoleSequence>
</ReadingOrder></ReadingOrders></Fact>
<UniquenessConstraint id="{id}u" Name="{id}Key" IsInternal="true">
<RoleSequence><Role id="{id}s" ref="{id}a"/></RoleSequence></UniquenessConstraint></Link>"""


def write_tenfold(source, target):
    """A NORMA file with the model and nine renamed copies of it, diagrams and mappings too.

    Each copy is joined to the one before it by an n:1 fact type at each of its three busiest types.
    """
    from lxml import etree  # a child's peak memory counts its parent's, so the runner stays small

    tree = etree.parse(source)
    model = tree.find("{*}ORMModel")
    parts = [part for listed in model.iterchildren(*_LISTS) for part in listed]
    parts += [part for part in tree.getroot() if part is not model]
    ids = {name.upper() for part in parts for name in part.xpath("descendant-or-self::*/@id")}
    types = model.find("{*}Objects").findall("{*}EntityType")
    busiest = sorted(types, key=lambda entity: -len(entity.findall("{*}PlayedRoles/*")))[:3]
    for earlier, prefix in pairwise(("", *_PREFIXES)):
        for part in parts:
            part.getparent().append(_renamed(part, ids, prefix))
        for number, entity in enumerate(busiest):
            players = [f"{'_' * bool(p)}{p}{entity.get('id')}" for p in (prefix, earlier)]
            link = _LINK.format(
                *players, id=f"{prefix}Link{number}", core=etree.QName(model).namespace
            )
            fact, key = etree.fromstring(link)
            model.find("{*}Facts").append(fact)
            model.find("{*}Constraints").append(key)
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
