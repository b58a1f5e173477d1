"""Files for the tests of opening and saving."""

from ormcore.document import Document
from ormcore.formats.document.writer import save_document
from ormcore.grid_edits import new_grid
from support.build import orders

_PETS = """<ORMModel xmlns="http://schemas.neumont.edu/ORM/2006-04/ORMCore" id="m" Name="Pets">
<Objects><EntityType id="Person" Name="Person"/><EntityType id="Pet" Name="{pet}"/></Objects>
<Facts><Fact id="owns" _Name="PersonOwnsPet">
<FactRoles>
<Role id="owner"><RolePlayer ref="Person"/></Role><Role id="owned"><RolePlayer ref="Pet"/></Role>
</FactRoles>
<ReadingOrders><ReadingOrder id="order">
<Readings><Reading id="reading"><Data>{{0}} owns {{1}}</Data></Reading></Readings>
<RoleSequence><Role ref="owner"/><Role ref="owned"/></RoleSequence>
</ReadingOrder></ReadingOrders>
</Fact></Facts>
<Constraints><UniquenessConstraint id="key" Name="Key" IsInternal="true">
<RoleSequence><Role id="use" ref="owned"/></RoleSequence>
</UniquenessConstraint></Constraints>
</ORMModel>
"""


def pets_file(folder, pet="Pet"):
    """A NORMA model in which each Pet has at most one owner."""
    (folder / "pets.orm").write_text(_PETS.format(pet=pet), encoding="utf-8")
    return folder / "pets.orm"


def orders_file(folder, name="orders.ormgrid", grid="Customer"):
    save_document(Document(orders(), (new_grid(orders(), grid),)), folder / name)
    return folder / name


def rename_grid(window, name):
    window.workspace.edit_grid("Rename Grid", window.workspace.spec.but(name=name))
