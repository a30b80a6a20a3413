"""Calls into the C API. cffi releases the GIL for each."""

import contextlib
import importlib
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from types import TracebackType
from typing import Any

from ._errors import Error

_NATIVE = Path(__file__).with_name("_native")

ffi: Any = importlib.import_module("._native.declarations", __package__).ffi
lib: Any = ffi.dlopen(str(next(_NATIVE.glob("library.*"))))
_STATUSES = {getattr(lib, name): name.removeprefix("BERM_").lower() for name in dir(lib) if name.startswith("BERM_")}


def _keep_exception(kind: type, exception: object, traceback: TracebackType | None) -> None:
    _thread.raised = exception if isinstance(exception, BaseException) else kind(exception)


def _report(done: float, context: object) -> int:
    """Running any Python lets a pending Ctrl-C raise, and an exception here stops the call."""
    if _thread.listener:
        _thread.listener(done)
    return 0


_HOOK = ffi.callback("berm_progress", _report, error=1, onerror=_keep_exception)


class _Thread(threading.local):
    def __init__(self) -> None:
        self.listener: Callable[[float], object] | None = None
        self.raised: BaseException | None = None
        self.listen(None)

    def listen(self, listener: Callable[[float], object] | None) -> None:
        self.listener = listener
        # Only the main thread gets signals. Others would wait for the GIL to no purpose.
        wanted = listener or threading.current_thread() is threading.main_thread()
        lib.berm_progress_set(_HOOK if wanted else ffi.NULL, ffi.NULL)


_thread = _Thread()


@contextlib.contextmanager
def progress(listener: Callable[[float], object] | None) -> Iterator[None]:
    """Within it, this thread's long calls tell `listener` the fraction that is done, from 0 to 1.

    An exception from `listener` stops the call, which raises it. None silences an outer listener.
    """
    outer = _thread.listener
    _thread.listen(listener)
    try:
        yield
    finally:
        _thread.listen(outer)


@contextlib.contextmanager
def own_progress() -> Iterator[Callable[[float], object] | None]:
    """For a job of many calls: gives it any listener, to which the calls then do not report."""
    listener = _thread.listener
    with progress(None):
        yield listener


def version() -> str:
    return _decode(lib.berm_version())


def call(function: str, *arguments: object) -> None:
    thread = _thread
    thread.raised = None
    status = getattr(lib, function)(*arguments)
    if thread.raised is not None:
        raised, thread.raised = thread.raised, None
        raise raised
    if status:
        raise Error(_decode(lib.berm_last_error()), _STATUSES[status])


def call_for_number(function: str, *arguments: object) -> float:
    out = ffi.new("double *")
    call(function, *arguments, out)
    return float(out[0])


def call_for_handle(kind: str, function: str, *arguments: object) -> Any:
    """A handle that frees itself. `kind` is as in "curve"."""
    out = ffi.new(f"berm_{kind} **")
    try:
        call(function, *arguments, out)
    finally:
        # Ctrl-C may come after the object has been made.
        handle = ffi.gc(out[0], getattr(lib, f"berm_{kind}_free"))
    return handle


def _decode(text: object) -> str:
    return str(ffi.string(text), "utf-8")
