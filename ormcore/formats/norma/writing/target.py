"""The NORMA file that edits are written into."""

from itertools import count

from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import ModelFile, name_of
from ormcore.formats.norma.writing.markup import id_source
from ormcore.formats.norma.writing.removal import remove_with_references
from ormcore.formats.xml import Element


class TargetFile(ModelFile):
    """A model's XML while it is being changed, with new ids and names for what is added."""

    def __init__(self, root: Element, model: Element, file: str) -> None:
        super().__init__(model, file)
        self.root, self.table, self.new_id = root, RoleTable(self), id_source(root)
        # Before 2006-04, an internal constraint lies in its fact type and has a tag of its own.
        self.is_early = "2006-01" in model.tag or "/ORM/ORMCore" in model.tag
        self._names = {name_of(element) for element in model.iter("{*}*") if element.get("Name")}

    def new_name(self, stem: str, numbered: bool = True) -> str:
        """The stem with the lowest number that makes it a name which the model does not have."""
        names = (f"{stem}{number or ''}" for number in count(int(numbered)))
        self._names.add(name := next(name for name in names if name not in self._names))
        return name

    def remove(self, elements: list[Element]) -> None:
        """Removes some elements, with all that would then point at nothing."""
        gone = remove_with_references(self.root, elements)
        for index in (self.objects, self.facts, self.roles, self.constraints):
            for key in gone & index.keys():
                del index[key]
