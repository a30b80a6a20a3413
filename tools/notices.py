"""Prints the notices that the licences of a binary's dependencies require it to carry.

Usage: notices.py [--target TRIPLE] PACKAGE...
"""

import argparse
import html
import json
import os
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
RULE = "=" * 79

INTRODUCTION = """\
Third-party notices

The binaries of bermudan contain the software below. Each component is listed
with its licence, and refers by number to the texts at the end of this file.
These notices apply to those components only, and not to bermudan itself."""

STANDARD_LIBRARY = """\
Copyright The Rust Project Developers (https://thanks.rust-lang.org)
Licence: Apache-2.0 OR MIT. Parts are under Unicode-3.0, BSD-2-Clause, and
Apache-2.0 WITH LLVM-exception. It includes the crates addr2line, adler2,
miniz_oxide and object under Apache-2.0, and memchr under the Unlicense."""

GCC_RUNTIME = """\
Copyright Free Software Foundation, Inc.
Licence: GPL-3.0-or-later WITH GCC-exception-3.1. The exception allows a
program that is linked with this library to be distributed on any terms."""

MINGW_COPYRIGHT = Path("/usr/share/doc/mingw-w64-common/copyright")


@dataclass(frozen=True)
class Component:
    """Something that is linked in, and the licence texts that go with it."""

    name: str
    summary: str
    texts: list[str]


def run(root: Path, *command: str) -> str:
    return subprocess.run(command, cwd=root, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def rustc(root: Path, *arguments: str) -> str:
    return run(root, os.environ.get("RUSTC", "rustc"), *arguments).strip()


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def linked_crates(root: Path, packages: list[str], target: str) -> list[dict[str, Any]]:
    """The metadata of the third-party crates that end up in the packages' binaries."""
    # `cargo metadata` alone would add the crates and features of the rest of the workspace.
    selection = [f"--package={package}" for package in packages]
    layout = ["--edges=normal,no-proc-macro", "--prefix=none", "--format={p}", "--color=never"]
    tree = run(root, "cargo", "tree", "--locked", f"--target={target}", *layout, *selection)
    linked = set(re.findall(r"(?m)^(\S+) v(\S+)", tree))
    metadata = json.loads(
        run(root, "cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={target}")
    )
    crates = [
        crate
        for crate in metadata["packages"]
        if (crate["name"], crate["version"]) in linked and crate["id"] not in metadata["workspace_members"]
    ]
    return sorted(crates, key=lambda crate: (crate["name"], crate["version"]))


def licence_files(crate: dict[str, Any]) -> list[Path]:
    folder = Path(crate["manifest_path"]).parent
    found = {path for path in folder.iterdir() if LICENCE_FILE.match(path.name)}
    found |= {inner for path in found if path.is_dir() for inner in path.rglob("*")}
    if crate["license_file"]:
        found.add(folder / crate["license_file"])
    return sorted(path for path in found if path.is_file())


def standard_texts(rust_docs: Path, description: str) -> list[str]:
    """The toolchain's copy of each licence whose SPDX name is in the description."""
    names = set(re.findall(r"[\w.-]*\w", description))
    return [read(path) for path in sorted(rust_docs.glob("licenses/*.txt")) if path.stem in names]


def crate_component(crate: dict[str, Any], rust_docs: Path) -> Component:
    name, licence = f"{crate['name']} {crate['version']}", crate["license"] or "see its text"
    texts = [read(path) for path in licence_files(crate)] or standard_texts(rust_docs, licence)
    if not texts:
        raise RuntimeError(f"{name} has no licence file, and the toolchain has no text for '{licence}'")
    facts = {"Licence": licence, "Authors": ", ".join(crate["authors"]), "Source": crate["repository"]}
    return Component(name, "\n".join(f"{label}: {fact}" for label, fact in facts.items() if fact), texts)


def plain_text(markup: str) -> str:
    lines = html.unescape(re.sub(r"<[^>]+>", "", markup)).splitlines()
    return "\n".join(line.strip() for line in lines if line.strip())


def standard_library(rust_docs: Path) -> Iterator[Component]:
    """Rust's standard library, and the crates that the toolchain's own notices list for it."""
    texts = standard_texts(rust_docs, STANDARD_LIBRARY)
    page = rust_docs / "COPYRIGHT-library.html"
    # Rustup installs this page. A distribution's Rust may lack it, and must still be able to build the wheel.
    own, *crates = read(page).split("<h3>") if page.is_file() else [""]
    if holders := re.search(r'(?s)<h2 id="in-tree-files">.*?</h2>(.*?)<h2', own):
        texts.append(plain_text(holders[1]))
    yield Component("The Rust standard library", STANDARD_LIBRARY, texts)
    for section in crates:
        heading, _, body = section.partition("</h3>")
        name = re.sub(r"^\W+", "", plain_text(heading))
        summary = plain_text(body.partition("<p><b>Notices:")[0])
        texts = [html.unescape(text) for text in re.findall(r"(?s)<pre>(.*?)</pre>", body)]
        yield Component(f"{name}, for the standard library", summary, texts or standard_texts(rust_docs, summary))


def mingw_runtime(rust_docs: Path) -> Iterator[Component]:
    """The start-up code and the unwinder that MinGW links statically into a DLL."""
    yield Component("The MinGW-w64 runtime", "Source: https://www.mingw-w64.org", [read(MINGW_COPYRIGHT)])
    yield Component("The GCC runtime library", GCC_RUNTIME, standard_texts(rust_docs, GCC_RUNTIME))


def render(components: list[Component]) -> str:
    """Lists the components, and then each distinct text once."""
    numbers: dict[tuple[str, ...], int] = {}
    entries, texts = [], []
    for component in components:
        cited = set()
        for text in component.texts:
            words = tuple(text.split())
            if words not in numbers:
                numbers[words] = len(numbers) + 1
                body = textwrap.dedent(text).strip("\n").rstrip()
                texts.append(f"{RULE}\nText {numbers[words]}\n{RULE}\n\n{body}")
            cited.add(numbers[words])
        references = f"\nTexts: {', '.join(map(str, sorted(cited)))}" if cited else ""
        entries.append(f"{component.name}\n{textwrap.indent(component.summary + references, '    ')}")
    return "\n\n".join([INTRODUCTION, *entries, *texts]) + "\n"


def notices(root: Path, packages: list[str], target: str | None = None) -> str:
    """The notices for packages of the workspace at `root`, built for `target` or else for this machine."""
    target = target or rustc(root, "--print=host-tuple")
    rust_docs = Path(rustc(root, "--print=sysroot")) / "share/doc/rust"
    components = [crate_component(crate, rust_docs) for crate in linked_crates(root, packages, target)]
    components += standard_library(rust_docs)
    # Releases for Windows are cross-compiled on Debian, whose package has MinGW's notices.
    if target.endswith("-windows-gnu") and sys.platform == "linux":
        components += mingw_runtime(rust_docs)
    return render(components)


def main() -> None:
    parser = argparse.ArgumentParser(description="Prints the third-party notices of Cargo packages.")
    parser.add_argument("--target", help="the target triple; by default, this machine's")
    parser.add_argument("packages", nargs="+", metavar="PACKAGE")
    arguments = parser.parse_args()
    root = Path(__file__).resolve().parent.parent
    sys.stdout.buffer.write(notices(root, arguments.packages, arguments.target).encode())


if __name__ == "__main__":
    main()
