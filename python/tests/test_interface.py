"""The public names against their record, which may only grow. BERMUDAN_WRITE=1 adds to it."""

import inspect
import os
from collections.abc import Callable, Iterator
from importlib import metadata
from typing import Any

import bermudan
import bermudan.dask
from support import ROOT

RECORD = ROOT / "tests/data/python_interface.txt"


def parameters(name: str, function: Callable[..., object]) -> Iterator[str]:
    """A line for each parameter, so that one may be added, but none moved, renamed or given another default."""
    yield name
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, each in enumerate(given):
        place = {"KEYWORD_ONLY": "keyword", "VAR_KEYWORD": "keywords"}.get(each.kind.name, position)
        label = "/" if each.kind == each.POSITIONAL_ONLY else each.name
        yield f"{name}({place}: {label}{'' if each.default is each.empty else f'={each.default!r}'})"


def describe(name: str, thing: Any) -> Iterator[str]:
    if not inspect.isclass(thing):
        yield from parameters(name, thing) if callable(thing) else [name]
        return
    yield from parameters(name, thing.__init__) if "__init__" in vars(thing) else [name]
    if issubclass(thing, BaseException):
        yield f"{name} is a {thing.__bases__[0].__name__}"
    for member in vars(thing):
        if not member.startswith("_"):
            yield from describe(f"{name}.{member}", getattr(thing, member))


def test_nothing_recorded_is_removed_or_changed() -> None:
    public = [(module, name) for module in (bermudan, bermudan.dask) for name in module.__all__]
    current = [line for module, name in public for line in describe(f"{module.__name__}.{name}", getattr(module, name))]
    recorded = RECORD.read_text().splitlines()
    assert [line for line in recorded if line not in current] == [], "these were released, and must stay"
    if os.environ.get("BERMUDAN_WRITE"):
        RECORD.write_text("\n".join(current) + "\n")
    else:
        assert [line for line in current if line not in recorded] == [], "record these with BERMUDAN_WRITE=1"


def test_nothing_else_looks_public() -> None:
    assert {name for name in vars(bermudan) if not name.startswith("_")} == {*bermudan.__all__, "dask"}


def test_the_package_is_typed_and_has_the_librarys_version() -> None:
    assert metadata.version("bermudan") == bermudan.__version__
    assert os.path.exists(os.path.join(bermudan.__path__[0], "py.typed"))
