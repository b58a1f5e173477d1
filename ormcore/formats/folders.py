"""Which files of a folder make up a model: migrations in their order, or else spreadsheets."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ormcore.errors import InputError

SPREADSHEETS = (".csv", ".tsv", ".tab", ".parquet", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_DEEPEST = 6  # enough for src/main/resources/db/migration/2026
_MOST_ENTRIES = 20_000
_NOT_ENTERED = ("node_modules", "target", "build", "vendor", "venv", "down", "undo", "rollback")
_IN_OWN_FOLDER = ("migration.sql", "up.sql")  # Prisma's and diesel's
_DOWN = re.compile(
    r"(?i)(?:\A|\.|\A[\d._-]+)(?:down|undo|rollback)\.sql\Z|\AU\d[\d._]*(?:__|\.sql)"
)
_FLYWAY = re.compile(r"(?i)([VB])(\d+(?:[._]\d+)*)(?:__.*)?\.sql|R__.*\.sql")
_NUMBERED = re.compile(r"(?i)(\d+(?:[-._]\d+(?=[-._]))*).*\.sql")
_IN_CODE = re.compile(r"(?:V\d[\d._]*__|\d+_).*\.(?:java|kt|go|rs|js|ts|py|rb)")


@dataclass(frozen=True)
class Migrations:
    """The scripts of a folder of migrations."""

    scripts: tuple[Path, ...]  # in the order in which they run
    unnumbered: tuple[Path, ...]  # the other scripts, but for those that undo
    in_code: tuple[Path, ...]  # migrations that are programs


def model_files(folder: Path) -> tuple[Path, ...]:
    """The files that a folder's model is read from. Raises `InputError`."""
    return spreadsheets_in(folder) or migrations_in(folder).scripts


def spreadsheets_in(folder: Path) -> tuple[Path, ...]:
    """Its own spreadsheets; none if they only lie beside migrations, as seed data does."""
    files = _files(folder, deepest=1)
    if any(_is_migration(path) and _home(path) == folder for path in files):
        return ()
    own = (path for path in files if path.parent == folder and not path.name.startswith("~$"))
    return tuple(path for path in own if path.suffix.lower() in SPREADSHEETS)


def migrations_in(folder: Path) -> Migrations:
    """The migrations in or below a folder. Raises `InputError` if their order is not clear."""
    files = [path for path in _files(folder, _DEEPEST) if not _undoes(path)]
    found = [path for path in files if _is_migration(path)]
    if flyway := [path for path in found if _FLYWAY.fullmatch(path.name)]:
        scripts, found = _in_flyway_order(folder, flyway), flyway
    else:
        homes = sorted({_home(path) for path in found})
        if len(homes) > 1 and folder not in homes:
            first, second = (home.relative_to(folder).as_posix() for home in homes[:2])
            cause = f"it has migrations in both {first} and {second}. Open one such folder."
            raise InputError(str(folder), cause)
        scripts = found = sorted((p for p in found if _home(p) == homes[0]), key=_place_in_order)
    used, known = {_home(script) for script in scripts}, set(found)
    beside = [path for path in files if path.parent in used]
    return Migrations(
        tuple(scripts),
        tuple(path for path in beside if path.suffix.lower() == ".sql" and path not in known),
        tuple(path for path in beside if _IN_CODE.fullmatch(path.name)),
    )


def _files(folder: Path, deepest: int) -> list[Path]:
    def walk(place: Path, depth: int) -> Iterator[Path]:
        try:
            entries = sorted(os.scandir(place), key=lambda entry: entry.name)
        except OSError as error:
            raise InputError(str(place), f"it cannot be read: {error.strerror}.") from None
        for entry in (entry for entry in entries if not entry.name.startswith(".")):
            if not entry.is_dir():
                yield Path(entry.path)
            elif depth < deepest and entry.name.lower() not in _NOT_ENTERED:
                yield from walk(Path(entry.path), depth + 1)

    found = [path for path, _ in zip(walk(folder, 0), range(_MOST_ENTRIES + 1), strict=False)]
    if len(found) > _MOST_ENTRIES:
        cause = f"it has more than {_MOST_ENTRIES:,} files. Open the folder of the model itself."
        raise InputError(str(folder), cause)
    return found


def _undoes(path: Path) -> bool:
    """Whether a script is a down part. So is 1_a_down.sql, if 1_a_up.sql lies beside it."""
    twin = re.sub(r"(?<=[-_])down\.sql\Z", "up.sql", path.name)
    return bool(_DOWN.search(path.name)) or (twin != path.name and path.with_name(twin).exists())


def _is_migration(path: Path) -> bool:
    name = path.name
    return name in _IN_OWN_FOLDER or bool(_FLYWAY.fullmatch(name) or _NUMBERED.fullmatch(name))


def _home(script: Path) -> Path:
    """The folder that has a migration among its others."""
    return script.parent.parent if script.name in _IN_OWN_FOLDER else script.parent


def _place_in_order(script: Path) -> tuple[tuple[int, ...], str]:
    if numbered := _NUMBERED.fullmatch(script.name):
        return _numbers(numbered[1]), script.name
    name = script.parent.name
    if script.name == "migration.sql":  # Prisma goes by the text of the name
        return (), name
    # diesel takes 2024-01-31-120000 for 20240131120000.
    return _numbers(name.partition("_")[0].replace("-", "")), name


def _numbers(version: str) -> tuple[int, ...]:
    numbers = [int(digits) for digits in re.findall(r"\d+", version)]
    while numbers and not numbers[-1]:  # 1.0 is 1
        numbers.pop()
    return tuple(numbers)


def _in_flyway_order(folder: Path, scripts: list[Path]) -> list[Path]:
    """The last baseline, the versions after it, and then the repeatable scripts by name."""
    kinds: dict[str, dict[tuple[int, ...], Path]] = {"B": {}, "V": {}}
    repeatable = []
    for path in scripts:
        named = _FLYWAY.fullmatch(path.name)
        if not (named and named[1]):
            repeatable.append(path)
        elif (other := kinds[named[1].upper()].setdefault(_numbers(named[2]), path)) != path:
            first, second = (each.relative_to(folder).as_posix() for each in (other, path))
            advice = " Open the folder of one database." * (other.parent != path.parent)
            raise InputError(str(folder), f"{first} and {second} have the same version.{advice}")
    baseline = sorted(kinds["B"].items())[-1:]
    later = (each for each in kinds["V"].items() if not baseline or each[0] > baseline[0][0])
    versions = [*baseline, *sorted(later)]
    return [*(path for _, path in versions), *sorted(repeatable, key=lambda path: path.name)]
