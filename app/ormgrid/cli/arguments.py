"""The commands and their options."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from ormcore.errors import OrmgridError
from ormcore.limits import MAX_GRID_NODES, MAX_GRID_SIZE
from ormgrid.export.formats import FORMATS
from ormgrid.version import VERSION

if TYPE_CHECKING:
    from ormcore.formats.locations import ModelLocation

COMMANDS = {
    "examples": "print or export example grids",
    "check": "report types that stay empty, and constraints stricter than they look",
    "verbalize": "print every fact type and constraint as a sentence",
    "questions": "list the questions of a review, or write them as a page for an expert",
    "convert": "write a model as an .ormgrid document, a NORMA .orm file, or sentences (.txt)",
    "ddl": "write the tables of a database for a model",
    "testdata": "write test data for a SQL schema, or for the tables that ddl writes",
    "migration": "write the changes made to a schema read from SQL as a script",
    "diagram": "draw a model, or a part of it, as SVG, PNG or PDF",
    "compare": "show by examples how schemas differ in meaning",
}
_DIALECTS = "postgresql, mysql, sqlserver or sqlite"
_MODEL = (
    "a NORMA, FBM, Ossie, SQL, .ormgrid or spreadsheet file, a .txt file of sentences, "
    "a folder of migrations or spreadsheets, or a postgresql:// or mysql:// URL"
)
_MAY_BE_LOGIN = re.compile("://|@|=")  # only then is it worth loading what can tell


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if _MAY_BE_LOGIN.search(message):
            from ormcore.data.sources.urls import without_logins

            message = without_logins(message)
        raise OrmgridError(f"{message} (see '{self.prog} --help')")


def parse(argv: Sequence[str]) -> Namespace:
    """The arguments. Their `command` is None where the window is wanted."""
    if argv and argv[0] in COMMANDS:
        return _command_parser(argv[0]).parse_args(argv[1:], Namespace(command=argv[0]))
    if argv and not argv[0].startswith("-"):
        _refuse_mistyped_command(argv[0])
    return _window_parser().parse_args(argv, Namespace(command=None))


def _refuse_mistyped_command(word: str) -> None:
    if word.isalpha() and not Path(word).exists():
        from difflib import get_close_matches

        for command in get_close_matches(word.lower(), COMMANDS, n=1):
            raise OrmgridError(f"'{word}' is neither a file nor a command. Try '{command}'.")


def _window_parser() -> ArgumentParser:
    listing = "\n".join(f"  {name:<11}{purpose}" for name, purpose in COMMANDS.items())
    parser = _Parser(
        prog="ormgrid",
        usage="ormgrid [FILE]\n       ormgrid COMMAND FILE [options]",
        description="Example grids that show what the constraints of an Object-Role Model allow.",
        epilog=f"commands, which need no display and each have a --help:\n{listing}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", type=_model, metavar="FILE", help=_MODEL)
    _add_dialect(parser)
    parser.add_argument("--version", action="version", version=f"ormgrid {VERSION}")
    return parser


def _command_parser(command: str) -> ArgumentParser:
    purpose = COMMANDS[command]
    parser = _Parser(
        prog=f"ormgrid {command}",
        description=f"{purpose[0].upper()}{purpose[1:]}.",
        allow_abbrev=False,
    )
    parser.set_defaults(format="text", output=None)
    if command == "compare":
        parser.add_argument(
            "old", type=_model, metavar="OLD", help=f"{_MODEL}; - for standard input"
        )
        parser.add_argument(
            "new", nargs="+", type=_model, metavar="NEW", help="another, several, or a folder"
        )
    else:
        parser.add_argument("file", type=_model, metavar="FILE", help=_MODEL)
    _add_dialect(parser)
    match command:
        case "examples":
            _add_example_options(parser)
            _add_data(parser)
        case "check":
            parser.add_argument("--format", choices=("text", "json"), help="default: text")
            _add_data(parser)
        case "questions":
            _add_question_choice(parser)
            parser.add_argument(
                "--hide-schema",
                action="store_true",
                help="leave what the schema says out of the HTML page, so as not to lead",
            )
            _add_data(parser)
            parser.add_argument(
                "--real-values", action="store_true", help="let the HTML page show real values"
            )
            _add_output(parser, ["text", "json", "html"])
        case "convert":
            _add_required_output(parser, "an .ormgrid, .orm or .txt file")
            parser.add_argument(
                "--split",
                action="append",
                metavar="TYPE",
                help="for a spreadsheet: make this type of the columns that repeat together, "
                "as check offers; may be repeated",
            )
        case "ddl":
            _add_table_options(parser, "default: that of a SQL schema, or else postgresql")
            parser.add_argument("--test-data", action="store_true", help="fill the tables too")
            _add_output(parser, [])
            parser.epilog = "A PATH that ends in .db or .sqlite becomes a SQLite database."
        case "testdata":
            _add_table_options(parser, "for the tables that ddl writes in it")
            _add_output(parser, ["sql", "csv"])
        case "migration":
            parser.add_argument(
                "--online", action="store_true", help="on PostgreSQL, do not lock a busy table"
            )
            _add_output(parser, [])
        case "diagram":
            _add_diagram_options(parser)
        case "compare":
            _add_data(parser)
            _add_output(parser, ["text", "json", "markdown", "html", "csv"])
            parser.epilog = "It exits with 1 where the schemas differ in meaning."
    return parser


def _add_diagram_options(parser: ArgumentParser) -> None:
    parser.epilog = "With neither --root nor --page, the whole schema is drawn."
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--root", metavar="TYPE", help="the part around this object type")
    which.add_argument("--page", metavar="NAME", help="one page, by name or number")
    _add_depth(parser)
    _add_required_output(parser, "an .svg, .png or .pdf file")


def _add_question_choice(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--top", type=_whole_number(1, 10**6), metavar="N", help="only the N likeliest faults"
    )
    parser.add_argument(
        "--sheet",
        action="append",
        metavar="TYPE",
        help="only this type or table, with what the schema says of it; may be repeated",
    )
    parser.add_argument(
        "--all",
        action="store_true",
        help="the less likely questions too, and those on the rules that the schema has",
    )


def _model(text: str) -> "ModelLocation":
    if not _MAY_BE_LOGIN.search(text):
        return Path(text)
    from ormcore.formats.locations import model_location

    return model_location(text)


def _path(text: str) -> Path:
    _refuse_url(text, "a path")
    return Path(text)


def _refuse_url(text: str, expected: str) -> None:
    """Any later message would repeat the URL, which may hold a password."""
    if re.match(r"[\w+:]{2,}://", text):
        raise ArgumentTypeError(f"expected {expected}, not a URL")


def _dialect(name: str) -> str:
    from ormcore.data.sources.urls import refuse_login
    from ormcore.relational.dialects import dialect_named

    _refuse_url(name, _DIALECTS)
    refuse_login(name, "The dialect")
    return dialect_named(name)


def _add_table_options(parser: ArgumentParser, remark: str) -> None:
    parser.add_argument("--to", type=_dialect, metavar="DIALECT", help=f"{_DIALECTS} ({remark})")
    parser.add_argument(
        "--separate",
        action="append",
        metavar="SUBTYPE",
        help="give this subtype a table of its own; repeat it, or say all or none",
    )


def _add_dialect(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dialect",
        type=_dialect,
        metavar="NAME",
        help=f"for SQL: {_DIALECTS} (default: by content)",
    )


def _add_data(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data",
        metavar="SOURCE",
        help="real rows: a SQLite, CSV, Parquet or Excel file, a folder of such files, "
        "or a postgresql:// or mysql:// URL",
    )
    parser.add_argument(
        "--timeout",
        type=_whole_number(1, 86_400),
        metavar="SECONDS",
        help="the time limit on each statement on the rows (default: 60)",
    )


def _add_output(parser: ArgumentParser, formats: list[str]) -> None:
    if formats:
        parser.add_argument(
            "--format",
            choices=formats,
            type=str.lower,
            default=None,
            help=f"default: told by the ending of PATH, or else {formats[0]}",
        )
    parser.add_argument(
        "-o", "--output", type=_path, metavar="PATH", help="default: standard output"
    )
    _add_force(parser)


def _add_required_output(parser: ArgumentParser, kinds: str) -> None:
    parser.add_argument("-o", "--output", type=_path, required=True, metavar="PATH", help=kinds)
    _add_force(parser)


def _add_depth(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--depth",
        type=_whole_number(1, MAX_GRID_NODES),
        metavar="N",
        help="how many steps to grow from the root (default: 1)",
    )


def _add_force(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--force", action="store_true", help="replace a file even if it is not ormgrid's own output"
    )


def _add_example_options(parser: ArgumentParser) -> None:
    parser.epilog = "With none of --root, --all and --grid, a document's saved grids are shown."
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--root", metavar="TYPE", help="one grid, grown from this object type")
    which.add_argument("--all", action="store_true", help="a grid for each type that plays a role")
    which.add_argument("--grid", metavar="NAME", help="one saved grid of an .ormgrid document")
    _add_depth(parser)
    parser.add_argument(
        "--size",
        type=_whole_number(1, MAX_GRID_SIZE),
        metavar="N",
        help="the most instances of the root, unless a constraint demands more (default: 5)",
    )
    parser.add_argument("--no-marks", action="store_true", help="leave the evidence unmarked")
    parser.add_argument("--no-words", action="store_true", help="no cardinalities in the headers")
    _add_output(parser, sorted(FORMATS, key=lambda name: name != "text"))


def _whole_number(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and len(text) < 10 and low <= int(text) <= high):
            raise ArgumentTypeError(f"expected a whole number from {low} to {high}, not '{text}'")
        return int(text)

    return read
