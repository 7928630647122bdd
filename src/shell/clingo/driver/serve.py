"""Answers questions, each a line of JSON, until its input ends."""

from __future__ import annotations

import json
import sys
from typing import Any

import clingo
from difference import compare, sample
from grounding import Declined, has

# Older versions give arithmetic on symbols a value.
OLDEST = (5, 8, 0)


def encoded(symbol: clingo.Symbol) -> object:
    kind = symbol.type
    if kind == clingo.SymbolType.Number:
        return {"integer": symbol.number}
    if kind == clingo.SymbolType.String:
        return {"text": symbol.string}
    if kind == clingo.SymbolType.Function:
        arguments = [encoded(argument) for argument in symbol.arguments]
        return {"function": {"negative": symbol.negative, "name": symbol.name, "arguments": arguments}}
    return "inf" if kind == clingo.SymbolType.Infimum else "sup"


def listed(output: set[clingo.Symbol]) -> list[object]:
    return [encoded(symbol) for symbol in sorted(output)]


def answer(question: dict[str, Any]) -> object:
    kind = question["kind"]
    if kind == "version":
        if clingo.version() < OLDEST:
            raise Declined(f"its version is {clingo.__version__}, and 5.8 is needed")
        return clingo.__version__
    if kind == "has":
        return has(question["program"], question["added"], question["output"], dict(question["costs"]))
    if kind == "sample":
        outputs = sample(question["program"], question["added"], question["count"], question["seconds"])
        return [listed(output) for output in outputs]
    result = compare(
        question["programs"],
        question["added"],
        question["holders"],
        question["costs"],
        question["effort"],
        question["seconds"],
    )
    found = result.difference
    return {**result._asdict(), "difference": found and {**found._asdict(), "output": listed(found.output)}}


def serve() -> None:
    for line in sys.stdin:
        try:
            reply = {"Ok": answer(json.loads(line))}
        except (Declined, RuntimeError) as reason:
            reply = {"Err": str(reason)}
        print(json.dumps(reply), "end-of-answer", sep="\n", flush=True)
