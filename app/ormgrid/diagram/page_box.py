"""The list of the pages on which the whole schema is shown."""

from PySide6.QtWidgets import QComboBox

from ormcore.diagram.content.pages import Page, own_pages, pages_of
from ormcore.document import Document


class PageBox(QComboBox):
    """The author's pages, where a document has them, and then those that ormgrid lays out."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Page of the diagram")
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(24)
        self._document = Document()
        self._sets: list[list[Page]] = []  # each holds the whole schema
        self._pages: list[Page] = []

    @property
    def page(self) -> Page | None:
        return self._pages[self.currentIndex()] if self._pages else None

    @property
    def whole(self) -> list[Page]:
        """The page on show, with the others that make up the whole schema."""
        return next((each for each in self._sets if any(p is self.page for p in each)), [])

    def follow(self, document: Document) -> None:
        """Lists a document's pages, and stays on the current one as far as it is still there."""
        old, self._document = self._document, document
        if old.schema is document.schema and old.pages == document.pages:
            return
        before, at = self.page, self.currentIndex()
        authors = pages_of(document) if document.pages else []
        self._sets = [authors, own_pages(document.schema)]
        self._pages = [page for pages in self._sets for page in pages]
        self.blockSignals(True)
        self.clear()
        for pages in self._sets:
            for number, page in enumerate(pages, start=1):
                whose = "Author's page" if page.positions else "Page"
                if authors and pages is not authors:
                    whose = "Automatic layout, page"
                self.addItem(f"{whose} {number} of {len(pages)}: {page.name}")
        if before and self._pages:
            subjects = set(before.scope.subjects)
            self.setCurrentIndex(
                max(
                    range(len(self._pages)),
                    key=lambda index: (
                        bool((page := self._pages[index]).positions) == bool(before.positions),
                        page.name == before.name,
                        len(subjects.intersection(page.scope.subjects)),
                        index == at,
                    ),
                )
            )
        self.blockSignals(False)

    def forget(self) -> None:
        """Starts at the first page of the next document."""
        self._document, self._sets, self._pages = Document(), [], []
        self.blockSignals(True)
        self.clear()
        self.blockSignals(False)

    def turn_to(self, subject: str) -> None:
        """Turns to the page with most about a type or fact type, unless the current one has it."""
        schema = self._document.schema
        if self.page is None or subject in self.page.scope.subjects:
            return
        facts = {schema.fact_of[role.id].id for role in schema.roles_of(subject)}
        if having := [page for page in self.whole if subject in page.scope.subjects]:
            best = max(having, key=lambda page: len(facts.intersection(page.scope.subjects)))
            self.setCurrentIndex(next(at for at, p in enumerate(self._pages) if p is best))
