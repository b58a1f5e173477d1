"""`ormgrid compare`: how one schema, or each of a class's, differs in meaning from another."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from ormcore.atomic import WriteError, is_stream
from ormcore.compare.engine import compare
from ormcore.compare.report.content import Report
from ormcore.compare.report.output import as_file_in, as_text_in, class_folder
from ormcore.compare.report.roster import Roster, Unread
from ormcore.document import Document
from ormcore.errors import InputError, OrmgridError
from ormcore.formats.load import load, load_stream
from ormcore.formats.locations import ModelLocation
from ormcore.formats.overwrite import check_export_path, replace_exports
from ormcore.progress import Progress
from ormgrid.cli.class_files import is_class_folder, models_in, short_names
from ormgrid.cli.console import progress_line, tell, terminal_width
from ormgrid.export.formats import format_of

_PIPED = Path("-")
_FAULTS = (ArithmeticError, AssertionError, LookupError, RecursionError, ValueError)
_FORMATS = ("text", "json", "markdown", "html", "csv")
_OBJECTS_PER_COLLECTION = 300_000  # two schemas and the solver's clauses, hardly any of it garbage


def run(arguments: Namespace) -> int:
    """Returns 1 if there is a difference, or a file of several that cannot be read, and else 0."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    old, named = arguments.old, arguments.new
    if [old, *named].count(_PIPED) > 1:
        raise OrmgridError("Only one of the schemas can come from standard input.")
    new = _new_models(old, named, arguments.output)
    is_class = len(named) > 1 or new != named
    sources = [place for place in (old, *new) if isinstance(place, Path) and place != _PIPED]
    read = partial(_read, arguments=arguments, beside=sources)
    with progress_line() as progress, ExitStack() as opened:
        before = read(old)
        judge = _judge(before, arguments, opened, progress)
        told: Report | Roster
        if is_class:
            told = _roster(old, new, read, judge, progress)
        else:
            told = judge(read(new[0]), *_pair_of_names(old, new[0]), progress)
    _write(told, arguments, before, sources)
    files = told.files if isinstance(told, Roster) else (told,)
    if all(isinstance(file, Unread) for file in files):
        raise OrmgridError("None of the files could be read.")
    return int(any(isinstance(file, Unread) or file.outcome.differences for file in files))


def _new_models(
    old: ModelLocation, named: Sequence[ModelLocation], output: Path | None
) -> list[ModelLocation]:
    apart = [path for path in (old, output) if isinstance(path, Path)]
    found: list[ModelLocation] = []
    for place in named:
        if not isinstance(place, Path) or not is_class_folder(place):
            found.append(place)
        elif within := list(models_in(place, apart)):
            found += within
        elif len(named) == 1:
            raise InputError(str(place), "this folder has no file to compare.")
        else:
            found.append(place)
    return list({str(place): place for place in found}.values())


def _read(place: ModelLocation, arguments: Namespace, beside: Sequence[Path]) -> Document:
    if place != _PIPED:
        return load(place, arguments.dialect)
    if sys.stdin is None or sys.stdin.isatty():
        raise OrmgridError("“-” stands for standard input, but nothing is piped in.")
    # Sentences and spreadsheets have no sign in their content, so the other side tells.
    endings = (path.suffix for path in beside if path.suffix.lower() in (".txt", ".csv", ".tsv"))
    return load_stream(sys.stdin.buffer, _name(place) + next(endings, ""), arguments.dialect)


def _name(place: ModelLocation) -> str:
    if place == _PIPED:
        return "standard input"
    return Path(os.path.abspath(place)).name if isinstance(place, Path) else place.name


def _names(places: Sequence[ModelLocation]) -> list[str]:
    paths = [place for place in places if isinstance(place, Path) and place != _PIPED]
    short = dict(zip(map(str, paths), short_names(paths), strict=True))
    return [_name(p) if p == _PIPED else short.get(str(p), str(p)) for p in places]


def _pair_of_names(old: ModelLocation, new: ModelLocation) -> tuple[str, str]:
    """What is piped in is usually another version of the file beside it."""
    first, second = _name(old), _name(new)
    if _PIPED in (old, new):
        name = second if old == _PIPED else first
        return f"old {name}", f"new {name}"
    if first == second:
        first, second = _names([old, new])
    return first, second


_Judge = Callable[[Document, str, str, Progress], Report]


def _judge(old: Document, arguments: Namespace, opened: ExitStack, progress: Progress) -> _Judge:
    """Makes the report on a new schema. The data is opened once for all of them."""
    database = None
    if arguments.data is not None:
        from ormgrid.cli.data import open_named  # few comparisons need the code for rows

        database = opened.enter_context(open_named(arguments.data, arguments.timeout, progress))

    def judge(new: Document, old_name: str, new_name: str, progress: Progress) -> Report:
        outcome = compare(old, new, progress=progress)
        if database is None:
            return Report(old_name, new_name, outcome)
        from ormcore.compare.report.real_rows import refused_rows

        return Report(old_name, new_name, outcome, refused_rows(old, new, outcome, database))

    return judge


def _roster(
    old: ModelLocation,
    new: Sequence[ModelLocation],
    read: Callable[[ModelLocation], Document],
    judge: _Judge,
    progress: Progress,
) -> Roster:
    names = _names(new)
    reference = f"{_name(old)} (old)" if _name(old) in names else _name(old)
    files: list[Report | Unread] = []
    for place, name in zip(new, names, strict=True):

        def step(text: str, lead: str = f"{len(files) + 1} of {len(new)}, {name}") -> None:
            progress(f"{lead}: {text}")

        try:
            step("Reading the file…")
            files.append(judge(read(place), reference, name, step))
        except OrmgridError as error:
            files.append(Unread(name, str(error).removeprefix(f"{place}: ")))
        except _FAULTS as error:  # one odd model must not cost a teacher the other 39
            files.append(Unread(name, f"ormgrid failed on it ({error!r})."))
    return Roster(reference, tuple(files))


def _write(told: Report | Roster, arguments: Namespace, old: Document, sources: list[Path]) -> None:
    output: Path | None = arguments.output
    if output is None:
        format_name = arguments.format or "text"
        text = as_text_in(format_name, told, terminal_width())
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode(errors="backslashreplace"))  # CSV has its own line ends
        return
    ending = format_of(output)
    if isinstance(told, Roster) and not is_stream(output) and (output.is_dir() or not ending):
        pages = class_folder(arguments.format or "html", told)
        try:
            output.mkdir(exist_ok=True)
        except OSError as error:
            raise WriteError(output, f"the folder cannot be made: {error.strerror}") from error
        _save({output / name: data for name, data in pages.items()}, old, sources, arguments.force)
        tell(f"{told.summary} The table and a page for each file are in {output}.")
        return
    format_name = arguments.format or ending or "text"
    if format_name not in _FORMATS:
        raise WriteError(output, "a comparison is written as .txt, .json, .md, .html or .csv")
    _save({output: as_file_in(format_name, told)}, old, sources, arguments.force)


def _save(files: Mapping[Path, bytes], old: Document, sources: list[Path], force: bool) -> None:
    compared = set(map(os.path.realpath, sources))
    for path in files:
        if os.path.realpath(path) in compared:
            raise WriteError(path, "this is one of the models; choose another name")
        check_export_path(path, old)
    replace_exports(files, force)
