"""Fills `bermudan/_native/` with the library, its declarations and the notices of its dependencies."""

import json
import re
import runpy
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import cffi
from cffi.recompiler import make_py_source
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def build_library(root: Path) -> Path:
    if not shutil.which("cargo"):
        raise RuntimeError("cargo was not found; install Rust, or install a wheel of bermudan, which needs none")
    command = "cargo build --release --locked --package bermudan --message-format=json-render-diagnostics"
    output = subprocess.run(command.split(), cwd=root, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    messages = [json.loads(line) for line in output.splitlines()]
    own = [message for message in messages if message.get("target", {}).get("name") == "bermudan"]
    files = [Path(name) for message in own for name in message.get("filenames", [])]
    return next(file for file in files if file.suffix in (".so", ".dylib", ".dll"))


def declarations(header: str) -> cffi.FFI:
    """cffi has no preprocessor, and needs none but for the statuses."""
    header = re.sub(r"(?s)#ifdef __cplusplus.*?#endif[^\n]*", "", header)
    ffi = cffi.FFI()
    ffi.cdef(re.sub(r"(?m)^#(?!define BERM_).*", "", header))
    return ffi


class NativeFiles(BuildHookInterface):  # type: ignore[type-arg]  # Its parameters differ between versions.
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        library, native = build_library(root), root / "python/bermudan/_native"
        shutil.rmtree(native, ignore_errors=True)
        native.mkdir()
        shutil.copy(library, native / f"library{library.suffix}")
        header = (root / "include/bermudan.h").read_text(encoding="utf-8")
        make_py_source(declarations(header), "declarations", str(native / "declarations.py"))
        notices = runpy.run_path(str(root / "tools/notices.py"))["notices"](root, ["bermudan"])
        (native / "THIRD-PARTY-NOTICES.txt").write_text(notices, encoding="utf-8")
        # The library does not link to Python, so one wheel serves every version.
        build_data["tag"] = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
        build_data["pure_python"] = False
