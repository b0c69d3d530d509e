#!/usr/bin/env python3
"""Unpack Hackage packages as their authors ship them, with what GHC 9.6 -O proved about them.

usage: build_real.py LIST OUT

LIST names one Debian package a line, as in libghc-NAME-dev. OUT/NAME gets the package's own files,
and a ghc.tsv as build.py writes it, with GHC's signature in modern notation and any constructed
result (CPR). Debian's patches, which mostly loosen version bounds, are not applied.

Needs Debian 13, with ghc installed and source packages turned on. Packages already in OUT are kept.
"""
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from build import ACTION, HIDDEN_ARROW, shape_of

LETTERS = {"A": "A", "1": "S", "S": "S"}


def verdict(type_text: str, info: str) -> tuple[str, str] | None:
    """GHC's letters for the arguments that the type shows, where they are comparable."""
    shape = shape_of(type_text)
    found = re.search(r"Strictness: ((?:<[^>]*>)+)([bx]?)(, CPR: )?", info.split("Unfolding:")[0])
    if not shape or not found or found[2]:
        return None
    dictionaries, arguments, result = shape
    if HIDDEN_ARROW.match(result):
        arguments.append("String")
    demands = re.findall(r"<([^>]*)>", found[1])[dictionaries:]
    if len(demands) > len(arguments) + bool(ACTION.match(result)):
        return None
    letters = [
        "-" if argument.split(" ")[0].endswith("#") else LETTERS.get(demand[0], "L")
        for argument, demand in zip(arguments, demands)
    ]
    return ("".join(letters), found[1] + (" CPR" if found[3] else "")) if letters else None


def facts_of(interface: Path) -> Iterator[tuple[str, str, str, str]]:
    dump = subprocess.run(
        ["ghc", "--show-iface", interface, "-dppr-cols=1000000", "-dsuppress-unfoldings"],
        capture_output=True, encoding="utf8", errors="replace", check=True,
    ).stdout
    module = re.findall(r"^interface (\S+)", dump, re.MULTILINE)[0]
    exported = set(re.split(r"\n\S", dump.split("\nexports:")[1])[0].split())
    for name, type_text, info in re.findall(r"^[0-9a-f]{32}\n  (\S+) :: (.*)\n  (\[.*)$", dump, re.MULTILINE):
        name = name.removeprefix("(").removesuffix(")")
        if name in exported and (row := verdict(type_text, info)):
            yield module, name, *row


def is_written(package: Path, module: str, function: str) -> bool:
    """Leaves out record selectors, and what Template Haskell or a preprocessor generates."""
    pattern = re.compile(rf"^(> )?(\S+, *)*\(?{re.escape(function)}\)?[\s,]", re.MULTILINE)
    paths = [path for end in (".hs", ".lhs") for path in package.rglob(module.replace(".", "/") + end)]
    return any(pattern.search(path.read_text(encoding="utf8", errors="replace")) for path in paths)


def unpack(name: str, target: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        source = root / "source"
        source.mkdir()

        def run(*command: str | Path) -> None:
            subprocess.run(command, cwd=root, check=True, capture_output=True)

        try:
            run("apt-get", "download", f"libghc-{name}-dev")
            run("apt-get", "source", "--tar-only", f"libghc-{name}-dev")
        except subprocess.CalledProcessError:
            return f"{name}: skipped, since apt cannot get it"
        run("dpkg-deb", "-x", next(root.glob("*.deb")), "compiled")
        run("tar", "xf", next(root.glob("*.orig.tar.*")), "-C", source, "--strip-components=1")
        rows = sorted(
            row
            for interface in (root / "compiled").rglob("*.hi")
            for row in facts_of(interface)
            if is_written(source, row[0], row[1])
        )
        (source / "ghc.tsv").write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf8")
        shutil.move(source, target)
        return f"{name}: {len(rows)} functions"


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    out = Path(sys.argv[2])
    out.mkdir(parents=True, exist_ok=True)
    missing = [name for name in Path(sys.argv[1]).read_text().split() if not (out / name).exists()]
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(lambda name: unpack(name, out / name), missing):
            print(line, file=sys.stderr)


if __name__ == "__main__":
    main()
