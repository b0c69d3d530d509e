#!/usr/bin/env python3
"""Hold whnf against GHC -O on a corpus that build.py unpacked.

usage: score.py WHNF CORPUS [missed|beyond|contradicted|unreadable]

  recall        of the arguments that GHC proves strict or absent, those whnf proves too
  beyond        whnf proves what GHC does not: each is a gain or a bug, so read them
  contradicted  one says strict and the other absent: a bug
  unreadable    modules with a syntax-error finding

The last word lists the cases of that kind.
"""
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Row = dict[str, Any]


def ask(whnf: str, command: str, package: Path) -> list[Row]:
    run = subprocess.run([whnf, command, "--format", "json", package], capture_output=True, text=True, check=False)
    if run.returncode not in ((0, 1) if command == "check" else (0,)):
        sys.exit(f"whnf {command} {package.name} ended with {run.returncode}: {run.stderr.strip()[-150:]}")
    return [json.loads(line) for line in run.stdout.splitlines()]


def outcome(letter: str, arg: Row) -> str:
    claims = {mark for mark, key in (("S", "strict"), ("A", "absent")) if arg.get(key)}
    if letter == "L":
        return "beyond" if claims else "lazy"
    return "found" if letter in claims else "contradicted" if claims else "missed"


def judge(whnf: str, package: Path) -> Iterator[tuple[str, str]]:
    rows = {(row["module"], row["name"]): row for row in ask(whnf, "signatures", package) if not row.get("instance")}
    for line in (package / "ghc.tsv").read_text(encoding="utf8").splitlines():
        module, name, letters, signature = line.split("\t")
        row = rows.get((module, name), {"args": [], "signature": "nothing"})
        for i, letter in enumerate(letters):
            if letter != "-":
                arg = row["args"][i] if i < len(row["args"]) else {}
                yield outcome(letter, arg), f"{module}.{name} argument {i + 1}: GHC {signature}, whnf {row['signature']}"
    broken = {row["file"]: row["line"] for row in ask(whnf, "check", package) if row["code"] == "syntax-error"}
    for file, line in broken.items():
        yield "unreadable", f"{file}:{line}"
    for _ in package.rglob("*.hs"):
        yield "modules", ""


def summary(counts: Counter[str]) -> str:
    proved = counts["found"] + counts["missed"] + counts["contradicted"]
    return (
        f"recall {100 * counts['found'] / max(proved, 1):.1f}% of {proved}, beyond {counts['beyond']}, "
        f"contradicted {counts['contradicted']}, unreadable {counts['unreadable']} of {counts['modules']}"
    )


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    total: Counter[str] = Counter()
    for table in sorted(Path(sys.argv[2]).glob("*/ghc.tsv")):
        results = list(judge(sys.argv[1], table.parent))
        counts = Counter(kind for kind, _ in results)
        total += counts
        print(f"{table.parent.name}: {summary(counts)}")
        print("".join(f"  {detail}\n" for kind, detail in results if [kind] == sys.argv[3:]), end="")
    if not total:
        sys.exit(f"no packages in {sys.argv[2]}")
    print(f"total: {summary(total)}")


if __name__ == "__main__":
    main()
