"""The commands and their options."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from ormcore.errors import OrmgridError
from ormcore.limits import MAX_GRID_NODES, MAX_GRID_SIZE
from ormgrid.export.formats import FORMATS
from ormgrid.version import VERSION

COMMANDS = {
    "examples": "print or export example grids",
    "check": "report types that stay empty, and constraints stricter than they look",
    "verbalize": "print every fact type and constraint as a sentence",
    "convert": "write a model as an .ormgrid document",
}
_MODEL = "a NORMA, FBM, Ossie or .ormgrid file"


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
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
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help=f"{_MODEL} to open")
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
    parser.add_argument("file", type=Path, metavar="FILE", help=_MODEL)
    if command == "examples":
        _add_example_options(parser)
    elif command == "check":
        parser.add_argument("--format", choices=("text", "json"), help="default: text")
    elif command == "convert":
        parser.add_argument(
            "-o",
            "--output",
            type=Path,
            required=True,
            metavar="FILE.ormgrid",
            help="where to write",
        )
    return parser


def _add_example_options(parser: ArgumentParser) -> None:
    parser.epilog = "With none of --root, --all and --grid, a document's saved grids are shown."
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--root", metavar="TYPE", help="one grid, grown from this object type")
    which.add_argument("--all", action="store_true", help="a grid for each type that plays a role")
    which.add_argument("--grid", metavar="NAME", help="one saved grid of an .ormgrid document")
    parser.add_argument(
        "--depth",
        type=_whole_number(1, MAX_GRID_NODES),
        metavar="N",
        help="how many steps to grow from the root (default: 1)",
    )
    parser.add_argument(
        "--size",
        type=_whole_number(1, MAX_GRID_SIZE),
        metavar="N",
        help="the most instances of the root, unless a constraint demands more (default: 5)",
    )
    parser.add_argument(
        "--format",
        choices=list(FORMATS),
        type=str.lower,
        default=None,
        help="default: told by the ending of PATH, or else text",
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PATH", help="default: standard output"
    )


def _whole_number(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and len(text) < 10 and low <= int(text) <= high):
            raise ArgumentTypeError(f"expected a whole number from {low} to {high}, not '{text}'")
        return int(text)

    return read
