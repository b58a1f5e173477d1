"""A function with its arguments, as the window sends it. The worker reads it without Qt."""

from collections.abc import Callable
from typing import Generic, TypeVar, TypeVarTuple

from ormcore.progress import Progress

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


class Call(Generic[Result]):
    """Work for the worker: a module-level function, and its arguments up to `progress`.

    Unlike a `partial`, it has mypy check that the arguments are complete. See `tasks.py`.
    """

    def __init__(
        self, function: Callable[[*Arguments, Progress], Result], *arguments: *Arguments
    ) -> None:
        self._function: Callable[..., Result] = function
        self._arguments: tuple[object, ...] = arguments

    def __call__(self, progress: Progress) -> Result:
        return self._function(*self._arguments, progress)
