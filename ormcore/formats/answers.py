"""Reads the files of answers that experts send back."""

from pathlib import Path

from ormcore.decoding import decode
from ormcore.formats.load import read_bytes
from ormcore.review.exchange.answers_file import AnswersFile, parse_answers


def load_answers(path: Path) -> AnswersFile:
    """The answers in a file. Raises `InputError`."""
    return parse_answers(decode(read_bytes(path), str(path)), path)
