"""`ormgrid diagram`: a picture of a schema, or of a part of it."""

from argparse import Namespace

from ormcore.diagram.content.pages import Page, own_pages, page_content, pages_of
from ormcore.diagram.content.parts import WHOLE
from ormcore.diagram.content.scope import scope_around
from ormcore.diagram.drawing.draw import draw_all
from ormcore.document import Document
from ormcore.errors import InputError, OrmgridError
from ormcore.formats.load import load
from ormcore.formats.overwrite import check_export_path, write_export
from ormcore.naming import places_of, types_named
from ormgrid.cli.console import progress_line, tell
from ormgrid.cli.notes import tell_notes
from ormgrid.export.formats import PICTURES, format_of


def run(arguments: Namespace) -> int:
    output = arguments.output
    format_name = format_of(output)
    if format_name is None or format_name not in PICTURES:
        raise OrmgridError(f"{output}: a diagram's file must end in .svg, .png or .pdf.")
    if arguments.depth and arguments.root is None:
        raise OrmgridError("--depth goes with --root.")
    document = load(arguments.file, arguments.dialect)
    check_export_path(output, document)
    pages = _chosen_pages(document, arguments)
    from ormgrid.diagram.picture import PICTURE_WRAPPER, diagram_picture
    from ormgrid.export.pictures import start_qt

    start_qt()
    title = pages[0].name if len(pages) == 1 else document.schema.name
    with progress_line() as progress:
        contents = [page_content(document.schema, page, PICTURE_WRAPPER) for page in pages]
        drawn = zip((page.name for page in pages), draw_all(contents, progress), strict=True)
        data = diagram_picture(title, list(drawn), format_name, progress)
    write_export(output, data, document, arguments.force)
    if omitted := sum(page.scope.omitted for page in pages):
        tell(f"note: {omitted} outer types and fact types are left out. Give a smaller --depth.")
    if len(pages) > 1 and format_name != "pdf":
        tell(f"note: the picture holds {len(pages)} pages. For one, give --page NAME or NUMBER.")
    tell_notes(document)
    return 0


def _chosen_pages(document: Document, arguments: Namespace) -> list[Page]:
    schema, file, wanted = document.schema, str(arguments.file), arguments.page
    if arguments.root is not None:
        return [
            Page(schema.name_of(root), scope_around(schema, root, arguments.depth or 1))
            for root in types_named(schema, arguments.root, file)
        ]
    pages = pages_of(document)
    if not pages:
        raise InputError(file, "the model is empty, so there is nothing to draw.")
    if wanted is None:
        return pages
    names = [page.name for page in pages]
    if wanted not in names and wanted.casefold() == WHOLE.casefold():
        return own_pages(schema)
    if wanted not in names and wanted.isdecimal():
        if wanted not in map(str, range(1, len(pages) + 1)):
            raise InputError(file, f"there is no page {wanted}. The last is page {len(pages)}.")
        return [pages[int(wanted) - 1]]
    try:
        return [pages[at] for at in places_of(wanted, names, "page", file)]
    except InputError:
        source = document.source
        if (
            source
            and source.format == "norma"
            and arguments.file.suffix == ".ormgrid"
            and not document.pages
        ):
            tell("note: if the NORMA file has pages, reloading it in the window brings them in.")
        raise
