"""What the scripts share: the binary, the rows of a corpus, and a run of `verify`."""

import csv
import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent

# The answers that allow more than one verdict.
VERDICTS = {
    "unverified": ("open", "refuted", "vacuous", "error", "trusted"),
    "unrefuted": ("verified", "open"),
    "decided": ("verified", "refuted"),
}


def binary() -> str:
    """The workbench named by ANTHEM_TUI, or else a release build of this checkout."""
    if named := os.environ.get("ANTHEM_TUI"):
        return named
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    return str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "anthem-tui")


@dataclass(frozen=True)
class Case:
    folder: Path
    group: str
    answer: str
    flags: tuple[str, ...]

    @property
    def label(self) -> str:
        return " ".join([self.folder.name, *self.flags])

    def accepts(self, verdict: str) -> bool:
        """Under `--strict`, a `verified` that trusts something counts as `trusted`."""
        return verdict in VERDICTS.get(self.answer, (self.answer,))


def cases(corpus: Path, groups: list[str]) -> list[Case]:
    """The rows of cases.tsv in the groups, or all rows if no group is named."""
    with (corpus / "cases.tsv").open(encoding="utf-8", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    if unknown := set(groups) - {row["group"] for row in rows}:
        raise SystemExit(f"no such group: {', '.join(sorted(unknown))}")
    return [
        Case(
            corpus / row["name"],
            row["group"],
            row["answer"],
            tuple(row["flags"].split()) if row["flags"] != "-" else (),
        )
        for row in rows
        if not groups or row["group"] in groups
    ]


@dataclass(frozen=True)
class Run:
    report: dict[str, Any]
    code: int
    seconds: float

    @property
    def verdict(self) -> str:
        return str(self.report["verdict"])


def verify(workbench: str, folder: Path, *flags: str, patience: float | None = None) -> Run:
    """A run that takes more than `patience` seconds is ended, and counts as open."""
    started = time.perf_counter()
    command = [workbench, "verify", str(folder), "--json", "--no-cache", *flags]
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=patience)
    except subprocess.TimeoutExpired:
        return Run({"verdict": "open", "trusted": []}, 1, time.perf_counter() - started)
    seconds = time.perf_counter() - started
    if not done.stdout:
        raise SystemExit(f"{' '.join(command)} printed no report:\n{done.stderr}")
    return Run(json.loads(done.stdout), done.returncode, seconds)
