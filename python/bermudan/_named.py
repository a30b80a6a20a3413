"""Curves or volatilities by name, in any letter case."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from ._errors import Error, nearest
from ._object import Object
from ._table import key

T = TypeVar("T", bound=Object)


@dataclass(frozen=True)
class Named(Generic[T]):
    kind: str
    names: list[str]
    by_key: dict[str, T]

    @classmethod
    def of(cls, kind: type[T], given: T | Mapping[str, T]) -> "Named[T]":
        """One alone is called "curve" or "vols"."""
        things = given if isinstance(given, Mapping) else {kind._kind: given}
        by_key = {key(name): kind._checked(str(name), thing) for name, thing in things.items()}
        names = [str(name) for name in things]
        if len(by_key) < len(things):
            raise Error(f"two of {', '.join(names)} differ only in case or spacing; rename one")
        return cls(kind._kind, names, by_key)

    def copy(self) -> "Named[T]":
        return replace(self, by_key=dict(self.by_key))

    def key_of(self, place: str, name: str | None) -> str:
        """With no name, that of the only one."""
        if name is None and len(self.by_key) == 1:
            return next(iter(self.by_key))
        if not self.by_key:
            raise Error(f"{place}: the book has no {self.kind}; pass it some")
        if name is None:
            raise Error(f"{place}: no {self.kind} is named; name one of {', '.join(self.names)}")
        if key(name) not in self.by_key:
            raise Error(f"{place}: there is no {self.kind} {name!r:.60}; the nearest is {nearest(name, self.names)}")
        return key(name)
