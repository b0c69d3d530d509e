#!/usr/bin/env python3
"""Compare whnf's thunks with those that GHC -O allocates.

usage: thunks.py [--list] WHNF PACKAGE...

Each PACKAGE is a folder that build.py made. It is compiled with -finfo-table-map by the `ghc` on
PATH, which must be 9.2 or later, and the map is kept in PACKAGE/thunks.tsv for later runs. A package
that does not compile is left out. --list prints each disagreement.

GHC gives a thunk the span of some expression in its code, which is often a part of the one that
was suspended. So a thunk of GHC's belongs to the smallest one of whnf's that contains its span.
Both shares are lower bounds: some thunks get the span of an enclosing expression or none, and
selectors and plain applications can share the runtime's info tables.
"""
import json
import re
import struct
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

INFO_TABLE_EVENT = 169
# THUNK to THUNK_0_2, and THUNK_SELECTOR. Static thunks are constants, which whnf does not mark.
THUNK_TYPES = {"15", "16", "17", "18", "19", "20", "22"}
BARE_NAME = r"[\w.']+|\([^\w\s]+\)"
END_OF_EVENTS = 0xFFFF
VARIABLE_SIZE = -1

Position = tuple[int, int]


class Span(NamedTuple):
    """Lines and columns count from 1, and `end` is one past the last character."""

    file: str
    start: Position
    end: Position

    def contains(self, other: "Span") -> bool:
        return self.file == other.file and self.start <= other.start and other.end <= self.end

    def __str__(self) -> str:
        return f"{self.file}:{self.start[0]}:{self.start[1]}-{self.end[0]}:{self.end[1]}"


def event_sizes(log: bytes) -> dict[int, int]:
    """The size of each kind of event, from the header of an eventlog."""
    sizes = {}
    at = len(b"hdrbhetb")
    while log[at : at + 4] == b"etb\0":
        kind, size, description = struct.unpack_from(">HhI", log, at + 4)
        sizes[kind] = size
        at += 12 + description
        (extra,) = struct.unpack_from(">I", log, at)
        at += 4 + extra + len(b"ete\0")
    return sizes


def info_tables(log: bytes) -> Iterator[list[str]]:
    """For each info table: its name, closure type, Haskell type, label, module and span."""
    sizes = event_sizes(log)
    at = log.index(b"datb") + 4
    while (kind := struct.unpack_from(">H", log, at)[0]) != END_OF_EVENTS:
        at += 10
        if kind == INFO_TABLE_EVENT:
            # Some versions declare this event a byte too long, so its strings are counted instead.
            at += 10
            fields = []
            for _ in range(6):
                end = log.index(b"\0", at)
                fields.append(log[at:end].decode(errors="replace"))
                at = end + 1
            yield fields
        elif sizes[kind] == VARIABLE_SIZE:
            at += 2 + struct.unpack_from(">H", log, at)[0]
        else:
            at += sizes[kind]


def parse_span(text: str) -> Span | None:
    """Reads `A.hs:14:31`, `A.hs:14:31-42` or `A.hs:(7,1)-(10,72)`."""
    if found := re.fullmatch(r"(.+):\((\d+),(\d+)\)-\((\d+),(\d+)\)", text):
        return Span(found[1], (int(found[2]), int(found[3])), (int(found[4]), int(found[5]) + 1))
    if found := re.fullmatch(r"(.+?):(\d+):(\d+)(?:-(\d+))?", text):
        line, first = int(found[2]), int(found[3])
        return Span(found[1], (line, first), (line, int(found[4] or first) + 1))
    return None


def modules_of(package: Path) -> list[str]:
    return sorted(str(path.relative_to(package)) for path in (package / "src").rglob("*.hs"))


def compile_map(package: Path) -> str | None:
    """The span of each thunk in the package's code, one a line. None if it does not compile."""
    cabal = next(package.glob("*.cabal")).read_text()
    listed = re.search(r"default-extensions:(.*)", cabal)
    extensions = [f"-X{name}" for name in re.findall(r"\w+", listed[1] if listed else "")]
    with tempfile.TemporaryDirectory() as folder:
        main, program, log = (Path(folder, name) for name in ("Main.hs", "main", "main.eventlog"))
        main.write_text("main :: IO ()\nmain = return ()\n")
        flags = ["-O", "-w", "-XHaskell2010", "-finfo-table-map", "-rtsopts", "-isrc", *extensions]
        command = ["ghc", *flags, "-outputdir", folder, "-o", str(program), str(main)]
        if subprocess.run([*command, *modules_of(package)], cwd=package, capture_output=True, check=False).returncode:
            return None
        subprocess.run([program, "+RTS", "-l-au", f"-ol{log}"], check=True)
        tables = list(info_tables(log.read_bytes()))
    return "".join(f"{table[5]}\n" for table in tables if table[1] in THUNK_TYPES)


def ghc_thunks(package: Path) -> set[Span] | None:
    kept = package / "thunks.tsv"
    if not kept.exists():
        if (text := compile_map(package)) is None:
            return None
        kept.write_text(text)
    modules = set(modules_of(package))
    return {span for line in kept.read_text().splitlines() if (span := parse_span(line)) and span.file in modules}


def whnf_thunks(whnf: Path, package: Path) -> set[Span]:
    found = set()
    for module in modules_of(package):
        run = subprocess.run([whnf, "explain", "--format", "json", module], cwd=package, capture_output=True, text=True, check=True)
        for row in map(json.loads, run.stdout.splitlines()):
            for thunk in row["thunks"]:
                found.add(Span(module, (thunk["line"], thunk["column"]), (thunk["end_line"], thunk["end_column"])))
    return found


def owner_of(span: Span, candidates: set[Span]) -> Span | None:
    """The smallest candidate that contains `span`."""
    around = [candidate for candidate in candidates if candidate.contains(span)]
    return next((inner for inner in around if all(outer.contains(inner) for outer in around)), None)


def without_wrapping(package: Path, span: Span) -> Span:
    """GHC's spans take in brackets, and the left side of a local binding. whnf's do not."""
    lines = lines_of(package / span.file)
    (first, start), (last, end) = span.start, span.end
    opening = lines[first - 1][start - 1 : end - 1 if first == last else None]
    if binding := re.match(r"[a-z_][\w']*\s*=(?![=<>])\s*(?=\S)", opening):
        return Span(span.file, (first, start + binding.end()), span.end)
    if opening.startswith("(") and lines[last - 1][end - 2 : end - 1] == ")":
        return Span(span.file, (first, start + 1), (last, end - 1))
    return span


@cache
def lines_of(path: Path) -> list[str]:
    return path.read_text(encoding="utf8").split("\n")


def excerpt(package: Path, span: Span) -> str:
    line = lines_of(package / span.file)[span.start[0] - 1]
    end = span.end[1] - 1 if span.end[0] == span.start[0] else len(line)
    return line[span.start[1] - 1 : end]


def summary(counts: Counter[str]) -> str:
    def share(part: str, whole: str) -> str:
        return f"{counts[part]} of {counts[whole]} ({counts[part] / max(counts[whole], 1):.0%})"

    return f"GHC confirms {share('confirmed', 'ours')} of whnf's thunks; whnf marks {share('found', 'theirs')} of GHC's"


def main() -> None:
    arguments = [argument for argument in sys.argv[1:] if argument != "--list"]
    if len(arguments) < 2:
        sys.exit(__doc__)
    whnf = Path(arguments[0]).resolve()
    total: Counter[str] = Counter()
    for package in (Path(argument).resolve() for argument in arguments[1:]):
        theirs = ghc_thunks(package)
        if theirs is None:
            print(f"{package.name}: does not compile")
            continue
        ours = whnf_thunks(whnf, package)
        owners = {span: owner_of(without_wrapping(package, span), ours) for span in theirs}
        confirmed = {owner for owner in owners.values() if owner}
        # A thunk at a bare name mostly selects from a dictionary or is derived code, with no expression to mark.
        written = [span for span in theirs if not re.fullmatch(BARE_NAME, excerpt(package, span))]
        missed = [span for span in written if not owners[span]]
        counts = Counter(ours=len(ours), confirmed=len(confirmed), theirs=len(written), found=len(written) - len(missed))
        total += counts
        print(f"{package.name}: {summary(counts)}")
        if "--list" in sys.argv:
            for kind, spans in (("only whnf", ours - confirmed), ("only GHC", set(missed))):
                for span in sorted(spans):
                    print(f"  {kind}\t{span}\t{excerpt(package, span)}")
    print(f"total: {summary(total)}")


if __name__ == "__main__":
    main()
