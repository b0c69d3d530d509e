#!/usr/bin/env python3
"""Unpack real Haskell packages, and what GHC -O proved about them, from Debian.

usage: build.py LIST OUT

LIST names one package a line, followed by any extensions that it turns on for all its
modules. For each, OUT/NAME/src holds its modules (recovered from the hyperlinked source
in libghc-NAME-doc), OUT/NAME/NAME.cabal names those extensions, and OUT/NAME/ghc.tsv
holds GHC's verdict on each exported function (read from the interfaces in
libghc-NAME-dev): module, name, one letter an argument, and GHC's own signature.

  S strict   A absent   L neither proved   - unlifted, so not compared

Needs `apt-get update` and `apt-get install ghc`. Packages already in OUT are kept.
"""
import html
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ACTION = re.compile(r"(GHC\.Types\.IO|GHC\.ST\.ST) ")
HIDDEN_ARROW = re.compile(r"GHC\.Show\.ShowS$|Text\.ParserCombinators\.ReadP\.ReadS ")


def source_of(page: Path) -> str:
    text = page.read_text(encoding="utf8")
    text = text[text.index("<pre>") + len("<pre>") : text.rindex("</pre>")]
    text = re.sub(r'<span class="annottext">.*?</span>', "", text, flags=re.DOTALL)
    return html.unescape(re.sub(r"<[^>]*>", "", text))


def split_outside_brackets(text: str, separator: str) -> list[str]:
    parts, depth, start = [], 0, 0
    for i, char in enumerate(text):
        depth += (char in "([{") - (char in ")]}")
        if depth == 0 and text.startswith(separator, i):
            parts.append(text[start:i])
            start = i + len(separator)
    return parts + [text[start:]]


def without_forall(text: str) -> str:
    return split_outside_brackets(text, ". ")[-1] if text.startswith("forall ") else text


def shape_of(type_text: str) -> tuple[int, list[str], str] | None:
    """(dictionaries, argument types, result type), or None for a nested context."""
    *contexts, body = split_outside_brackets(type_text, " => ")
    dictionaries = 0
    for context in map(without_forall, contexts):
        if len(split_outside_brackets(context, " -> ")) > 1:
            return None
        is_tuple = context.startswith("(") and len(split_outside_brackets(context, " ")) == 1
        dictionaries += len(split_outside_brackets(context[1:-1], ", ")) if is_tuple else 1
    *arguments, result = split_outside_brackets(without_forall(body), " -> ")
    return dictionaries, arguments, result


def verdict(type_text: str, info: str) -> tuple[str, str] | None:
    """GHC's letters for the arguments that the type shows, where they are comparable."""
    shape = shape_of(type_text)
    found = re.search(r"Strictness: ((?:<[^>]*>)+)([bx]?)", info.split("Unfolding:")[0])
    if not shape or not found or found[2]:
        return None
    dictionaries, arguments, result = shape
    if HIDDEN_ARROW.match(result):
        arguments.append("String")
    demands = re.findall(r"<([^,>]*),([^>]*)>", found[1])[dictionaries:]
    # A longer signature holds only once a newtype-wrapped function is run as well.
    if len(demands) > len(arguments) + bool(ACTION.match(result)):
        return None
    letters = [
        "-" if argument.split(" ")[0].endswith("#") else "A" if usage == "A" else "L" if strictness == "L" else "S"
        for argument, (strictness, usage) in zip(arguments, demands)
    ]
    return ("".join(letters), found[1]) if letters else None


def facts_of(interface: Path) -> Iterator[tuple[str, str, str, str]]:
    dump = subprocess.run(
        ["ghc", "--show-iface", interface, "-dppr-cols=1000000"],
        capture_output=True, encoding="utf8", errors="replace", check=True,
    ).stdout
    module = re.findall(r"^interface (\S+)", dump, re.MULTILINE)[0]
    exported = set(dump.split("\nexports:")[1].split("\nmodule dependencies:")[0].split())
    for name, type_text, info in re.findall(r"^[0-9a-f]{32}\n  (\S+) :: (.*)\n  (\[.*)$", dump, re.MULTILINE):
        name = name.removeprefix("(").removesuffix(")")
        if name in exported and (row := verdict(type_text, info)):
            yield module, name, *row


def cabal_file(name: str, modules: Iterable[str], extensions: list[str]) -> str:
    return (
        f"cabal-version: 2.0\nname: {name}\nversion: 0\n\nlibrary\n  hs-source-dirs: src\n"
        f"  default-language: Haskell2010\n  default-extensions: {', '.join(extensions)}\n"
        "  exposed-modules:\n" + "".join(f"    {module}\n" for module in sorted(modules))
    )


def unpack(name: str, extensions: list[str], target: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        packages = [f"libghc-{name}-doc", f"libghc-{name}-dev"]
        subprocess.run(["apt-get", "download", "-qq", *packages], cwd=root, check=True, stderr=subprocess.DEVNULL)
        for archive in root.glob("*.deb"):
            subprocess.run(["dpkg-deb", "-x", archive, root], check=True)
        sources = {page.stem: source_of(page) for page in root.glob("usr/share/doc/*/html/src/*.html")}
        for module, text in sources.items():
            path = target / "src" / (module.replace(".", "/") + ".hs")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf8")
        rows = sorted(
            (module, function, *rest)
            for interface in root.rglob("*.hi")
            for module, function, *rest in facts_of(interface)
            # Leaves out record selectors and what Template Haskell generates.
            if re.search(rf"^(\S+, *)*\(?{re.escape(function)}\)?[\s,]", sources.get(module, ""), re.MULTILINE)
        )
        target.mkdir(parents=True, exist_ok=True)
        (target / f"{name}.cabal").write_text(cabal_file(name, sources, extensions))
        (target / "ghc.tsv").write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf8")
        return f"{name}: {len(sources)} modules, {len(rows)} functions"


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    out = Path(sys.argv[2])
    rows = [line.split() for line in Path(sys.argv[1]).read_text().splitlines() if line.strip()]
    missing = [row for row in rows if not (out / row[0] / "ghc.tsv").exists()]
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(lambda row: unpack(row[0], row[1:], out / row[0]), missing):
            print(line, file=sys.stderr)


if __name__ == "__main__":
    main()
