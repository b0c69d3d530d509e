#!/usr/bin/env python3
"""Measure how often whnf's modern notation and its `returns` are what GHC 9.6 -O has.

usage: agreement.py WHNF CORPUS [cardinality|returns|actions|passed]

CORPUS has a folder for each package, with a ghc.tsv in modern notation. An argument counts unless
whnf's verdict on it is `unknown`, and a function counts if all of its arguments do.

  cardinality  the first letter of an argument's demand: 1, S, M, L or A
  returns      whether the result is unboxed, where GHC has a constructed result (CPR)
  actions      the same, for IO and ST actions. GHC's mark is then often about the tuple that holds
               the token and the result, while whnf speaks of the result, so these are kept apart.
  passed       whether a strict argument is unboxed, where GHC has a `!`

The last word lists the disagreements of that kind.
"""
import json
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Row = dict[str, Any]

KINDS = ("cardinality", "returns", "actions", "passed")
ACTION = re.compile(r"(?:::|->|=>)\s*(?:[A-Z]\w*\.)*(?:IO|ST)\s(?:(?!->).|\([^()]*\))*$")


@dataclass
class Fact:
    """One line of ghc.tsv."""

    module: str
    name: str
    letters: str
    signature: str


@dataclass
class Comparison:
    kind: str
    subject: str
    ghc: str
    whnf: str


def ask(whnf: str, command: str, path: Path) -> list[Row]:
    arguments = [whnf, command, "--format", "json", "--notation", "modern", str(path)]
    run = subprocess.run(arguments, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        sys.exit(f"whnf {command} {path} ended with {run.returncode}: {run.stderr.strip()[-150:]}")
    rows: list[Row] = [json.loads(line) for line in run.stdout.splitlines()]
    return [row for row in rows if not row.get("instance")]


def explanations(whnf: str, package: Path, modules: set[str]) -> dict[tuple[str, str], Row]:
    """The rows of `whnf explain` for these modules, by module and name."""
    files = {row["file"] for row in ask(whnf, "signatures", package) if row["module"] in modules}
    rows = (row for file in sorted(files) for row in ask(whnf, "explain", Path(file)))
    return {(row["module"], row["name"]): row for row in rows}


def demands_of(signature: str) -> list[str]:
    return re.findall(r"<([^>]*)>", signature)


def strictness_letter(demand: str) -> str:
    return {"A": "A", "1": "S", "S": "S"}.get(demand[0], "L")


def is_action(row: Row) -> bool:
    """Whether the type signature of a function ends in IO or ST."""
    text = Path(row["file"]).read_text(encoding="utf8", errors="replace")
    name = re.escape(row["name"])
    declared = re.search(rf"^(?:\S+,\s*)*\(?{name}\)?(?:,\s*\S+)*\s*(::(?:.|\n[\s-])*)", text, re.MULTILINE)
    if not declared:
        return False
    without_comments = re.sub(r"--.*|\{-(?:.|\n)*?-\}", "", declared[1])
    return bool(ACTION.search(" ".join(without_comments.split())))


def visible_demands(fact: Fact, has_token: bool) -> list[str] | None:
    """GHC's demands on the arguments that the type shows. Dictionaries come before them, and an
    action's token may come after. `None` if they cannot be lined up with the letters."""
    demands = demands_of(fact.signature)
    ends = [len(demands) - 1, len(demands)] if has_token else [len(demands), len(demands) - 1]
    for end in ends:
        start = end - len(fact.letters)
        chosen = demands[start:end]
        if start >= 0 and all(want in ("-", strictness_letter(it)) for want, it in zip(fact.letters, chosen)):
            return chosen
    return None


def compare(fact: Fact, row: Row) -> Iterator[Comparison]:
    runs = is_action(row)
    theirs = visible_demands(fact, runs)
    if theirs is None:
        return
    subject = f"{fact.module}.{fact.name} (GHC {fact.signature}, whnf {row['signature']})"
    for position, (ghc, ours, arg) in enumerate(zip(theirs, demands_of(row["signature"]), row["args"])):
        if arg["verdict"] == "unknown" or fact.letters[position] == "-":
            continue
        argument = f"{subject} argument {position + 1}"
        yield Comparison("cardinality", argument, ghc[0], ours[0])
        if arg["strict"] and fact.letters[position] == "S":
            passed = "unboxed" if ghc[1:2] == "!" else "by-value"
            yield Comparison("passed", argument, passed, arg["passed"])
    if all(arg["verdict"] != "unknown" for arg in row["args"]):
        returns = "unboxed" if fact.signature.endswith("CPR") else "boxed"
        yield Comparison("actions" if runs else "returns", subject, returns, row["returns"])


def judge(whnf: str, package: Path) -> Iterator[Comparison]:
    lines = (package / "ghc.tsv").read_text(encoding="utf8").splitlines()
    facts = [Fact(*line.split("\t")) for line in lines]
    rows = explanations(whnf, package, {fact.module for fact in facts})
    for fact in facts:
        if row := rows.get((fact.module, fact.name)):
            yield from compare(fact, row)


def summary(comparisons: list[Comparison], kind: str) -> str:
    chosen = [it for it in comparisons if it.kind == kind]
    differences = Counter(f"{it.whnf} for {it.ghc}" for it in chosen if it.ghc != it.whnf)
    share = 100 * (len(chosen) - differences.total()) / max(len(chosen), 1)
    commonest = ", ".join(f"{count} {what}" for what, count in differences.most_common(8))
    return f"{kind}: {share:.1f}% of {len(chosen)} agree ({commonest})"


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    whnf, corpus, *listed = sys.argv[1:]
    tables = sorted(Path(corpus).resolve().glob("*/ghc.tsv"))
    if not tables:
        sys.exit(f"no packages in {corpus}")
    comparisons = [it for table in tables for it in judge(whnf, table.parent)]
    for it in comparisons:
        if it.kind in listed and it.ghc != it.whnf:
            print(f"{it.whnf} for {it.ghc}: {it.subject}")
    for kind in KINDS:
        print(summary(comparisons, kind))


if __name__ == "__main__":
    main()
