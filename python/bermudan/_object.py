"""An object behind a handle."""

from typing import Any, ClassVar, NoReturn, Self

from ._errors import Error
from ._library import call_for_handle, ffi


class Object:
    """It keeps the call that made it, which unpickling repeats: the C API never changes, so pickles last."""

    __slots__ = ("_arguments", "_function", "_handle")
    _kind: ClassVar[str]

    def __init__(self) -> None:
        makers = [name for name, member in vars(type(self)).items() if isinstance(member, classmethod)]
        raise TypeError(f"make a {type(self).__name__} with one of its methods {', '.join(makers)}")

    def _build(self, function: str, *arguments: object) -> None:
        self._handle: Any = call_for_handle(self._kind, function, *map(for_c, arguments))
        self._function, self._arguments = function, arguments

    @classmethod
    def _make(cls, function: str, *arguments: object) -> Self:
        made = cls.__new__(cls)
        made._build(function, *arguments)
        return made

    @classmethod
    def _checked(cls, name: str, value: object) -> Self:
        return value if isinstance(value, cls) else cls._refuse(name, value)

    @classmethod
    def _optional(cls, name: str, value: object) -> Self | None:
        return None if value is None else cls._checked(name, value)

    @classmethod
    def _refuse(cls, name: str, value: object) -> NoReturn:
        raise Error(f"{name} is of type {type(value).__name__}; pass a bermudan.{cls.__name__}")

    def __getstate__(self) -> tuple[str, tuple[object, ...]]:
        return self._function, self._arguments

    def __setstate__(self, state: tuple[str, tuple[object, ...]]) -> None:
        self._build(state[0], *state[1])

    def __repr__(self) -> str:
        last = self._arguments[-1]
        options = f": {last.decode()}" if isinstance(last, bytes) and last else ""
        return f"<bermudan.{type(self).__name__} from {self._function}{options}>"


def for_c(argument: object) -> object:
    """cffi itself turns tuples into arrays, and bytes into text, but not a tuple of bytes into an array of texts."""
    if isinstance(argument, tuple) and argument and isinstance(argument[0], bytes):
        return [ffi.new("char[]", text) for text in argument]
    if isinstance(argument, Object):
        return argument._handle
    return ffi.NULL if argument is None else argument
