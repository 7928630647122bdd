"""Reads a JSON list of programs and prints, for each, its answer sets or clingo's complaint."""

import json
import sys

import clingo

MOST_MODELS = 200


def atom(symbol):
    name = ("-" if symbol.negative else "") + symbol.name
    return {"name": name, "arguments": [str(argument) for argument in symbol.arguments]}


def costs(model):
    """An atom for each priority at which the model has a cost."""
    levels = zip(model.priority, model.cost, strict=True)
    return [{"name": "cost", "arguments": [str(priority), str(cost)]} for priority, cost in levels if cost]


def solve(program):
    has_costs = "% with costs" in program
    messages = []
    flags = [f"--models={MOST_MODELS}", "--opt-mode=enum" if has_costs else "--opt-mode=ignore", "--warn=none"]
    control = clingo.Control(flags, logger=lambda _, message: messages.append(message))
    try:
        control.add("base", [], program)
        control.ground([("base", [])])
    except RuntimeError as error:
        return {"Err": "".join(messages) + str(error)}
    with control.solve(yield_=True) as handle:
        models = [[*map(atom, model.symbols(shown=True)), *(costs(model) if has_costs else [])] for model in handle]
    return {"Ok": models if len(models) < MOST_MODELS else None}


json.dump([solve(program) for program in json.load(sys.stdin)], sys.stdout)
