"""Pickles work and results without their caches, and with known schemas by reference.

A schema is large, and the window tells schemas apart by identity. So it is sent once, and a
result that holds it comes back with the window's own object.
"""

import io
import pickle
from collections.abc import Callable
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ormcore.frozen import Frozen
    from ormcore.schema.model import Schema

_PICKLE_HOOKS = ("__reduce__", "__reduce_ex__", "__getstate__")


def dumps(value: object, schemas: "list[Schema]", collect: bool = False) -> bytes:
    """A value as bytes, in which each of `schemas` is only its index.

    With `collect`, any other schema in the value is first appended to `schemas`.
    """
    stream = io.BytesIO()
    _Pickler(stream, schemas, collect).dump(value)
    return stream.getvalue()


def loads(data: bytes, schemas: "list[Schema]") -> Any:
    """The value that `dumps` was given, with this process's copies of the schemas."""
    return _Unpickler(data, schemas).load()


class _Pickler(pickle.Pickler):
    def __init__(self, stream: io.BytesIO, schemas: "list[Schema]", collect: bool) -> None:
        super().__init__(stream, pickle.HIGHEST_PROTOCOL)
        self._schemas, self._collect = schemas, collect

    def reducer_override(self, value: Any) -> Any:
        cls: type = type(value)
        if (cls.__module__, cls.__name__) == ("ormcore.schema.model", "Schema"):
            for index, schema in enumerate(self._schemas):
                if schema is value:
                    return _schema_at, (index,)
            if self._collect:
                self._schemas.append(value)
                return _schema_at, (len(self._schemas) - 1,)
        return _reducer(cls)(value)


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, schemas: "list[Schema]") -> None:
        super().__init__(io.BytesIO(data))
        self._schemas = schemas

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (__name__, _schema_at.__name__):
            return self._schemas.__getitem__
        return super().find_class(module, name)


def _schema_at(index: int) -> "Schema":
    raise pickle.UnpicklingError("only `loads` knows the schemas")


@cache
def _reducer(cls: type) -> Callable[[Any], Any]:
    """How the instances of a class are pickled."""
    if issubclass(cls, BaseException):
        return lambda error: (_new_error, (cls, error.args), vars(error))
    members = (member for base in cls.__mro__ for member in vars(base).items())
    cached = {name for name, member in members if isinstance(member, cached_property)}

    def state(value: object) -> dict[str, object]:
        # A copy, since another thread may be adding to the caches.
        return {name: item for name, item in vars(value).copy().items() if name not in cached}

    if hasattr(cls, "__pydantic_fields__"):
        return lambda model: (_new_model, (cls, state(model)))
    customised = any(getattr(cls, hook) is not getattr(object, hook) for hook in _PICKLE_HOOKS)
    if cached and not customised:
        return lambda value: (_new_object, (cls,), state(value))
    return lambda value: NotImplemented


def _new_error(cls: type[BaseException], arguments: tuple[object, ...]) -> BaseException:
    """An error with its message. Its constructor may take other arguments than it stores."""
    return cls.__new__(cls, *arguments)


def _new_object(cls: type) -> object:
    return object.__new__(cls)


def _new_model(cls: "type[Frozen]", fields: dict[str, object]) -> "Frozen":
    model = cls.__new__(cls)
    unused = {"__pydantic_extra__": None, "__pydantic_private__": None}
    model.__setstate__({"__dict__": fields, "__pydantic_fields_set__": set(fields), **unused})
    return model
