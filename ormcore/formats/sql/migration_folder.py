"""A folder of migrations as the schema that they leave. Nothing is run."""

import re
from pathlib import Path

from ormcore.decoding import skim
from ormcore.document import Dialect, ImportNote
from ormcore.errors import InputError
from ormcore.formats.folders import Migrations
from ormcore.formats.sql.reader import Script, SqlImport, read_scripts, splittable
from ormcore.language.english import listing
from ormcore.progress import Progress
from ormcore.relational.ddl.detection import detect_dialect

_PROVIDERS: dict[str, Dialect] = {
    "postgresql": "postgresql", "cockroachdb": "postgresql", "mysql": "mysql", "sqlite": "sqlite",
    "mssql": "sqlserver", "sqlserver": "sqlserver",
}  # fmt: skip
_SCHEMA_PLACEHOLDER = re.compile(rb"""(["`]?)\$\{[\w:.-]+\}\1\.""")
_LISTED = 5


def read_migrations(
    folder: Path,
    found: Migrations,
    contents: list[bytes],
    dialect: Dialect | None,
    progress: Progress,
) -> SqlImport:
    """The schema after all the scripts, whose contents are given. Raises `InputError`."""
    if not found.scripts:
        cause = (
            "this folder has no spreadsheets, and no migrations of Prisma, Flyway, diesel, "
            "golang-migrate or dbmate. To read one script, name its file."
        )
        raise InputError(str(folder), cause)
    texts = [splittable(data, path) for path, data in zip(found.scripts, contents, strict=True)]
    # Flyway fills in ${schema}.orders from settings that are not here.
    texts = [_SCHEMA_PLACEHOLDER.sub(b"", text[:]) for text in texts]
    dialect = dialect or _provider(found.scripts[0]) or detect_dialect(b"\n;\n".join(texts))
    scripts = [
        Script(text, str(path), path.relative_to(folder).as_posix())
        for path, text in zip(found.scripts, texts, strict=True)
    ]
    name = folder.resolve().name
    notes = [
        ImportNote(
            subject=path.relative_to(folder).as_posix(),
            message="This migration is a program, and was not read.",
            unread=True,
        )
        for path in found.in_code
    ]
    if others := [path.name for path in found.unnumbered]:
        more = [f"{len(others) - _LISTED} more"] * bool(others[_LISTED:])
        message = f"Skipped, as not named like its migrations: {listing(others[:_LISTED] + more)}."
        notes.append(ImportNote(subject=name, message=message))
    return read_scripts(scripts, str(folder), name, name, dialect, notes, progress)


def _provider(script: Path) -> Dialect | None:
    """The database that Prisma has noted beside its migrations."""
    try:
        lock = skim((script.parent.parent / "migration_lock.toml").read_bytes())
    except OSError:
        return None
    named = re.search(r'(?m)^provider\s*=\s*"(\w+)"', lock)
    return _PROVIDERS.get(named[1]) if named else None
