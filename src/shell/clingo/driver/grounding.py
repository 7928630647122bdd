"""Grounds a program, and says whether it has an output. This is all of the driver that a verdict trusts."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import NoReturn, TypedDict

from clingo import Backend, Control, Function, Number, Observer, Symbol, SymbolType, TruthValue, parse_term

INCMODE = r"#include\s*<\s*incmode\s*>\s*\."


class Declined(Exception):
    """clingo cannot run the program, or would not run it as its author does."""


class View(TypedDict):
    """Where the outputs are read. A signature is as in `-p/2`."""

    atoms: list[str]
    terms: list[str]
    # If set, every shown term counts that has none of these signatures.
    terms_except: list[str] | None


class Program(TypedDict):
    files: list[str]
    view: View
    # The predicates whose external atoms are the claim's to set: `__set(p)` makes `p` true if it is declared.
    inputs: list[str]
    # The constant that names the last step, if the program is run in steps.
    horizon: str | None


def signature(symbol: Symbol) -> str:
    if symbol.type != SymbolType.Function:
        return ""
    return f"{'-' * symbol.negative}{symbol.name}/{len(symbol.arguments)}"


class Watcher(Observer):
    """Hears what the grounder tells the solver."""

    def __init__(self) -> None:
        self.shown: list[tuple[Symbol, Sequence[int]]] = []
        self.has_externals = False
        self.weights: dict[int, list[tuple[int, int]]] = {}

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        self.weights.setdefault(priority, []).extend(literals)

    def output_term(self, symbol: Symbol, condition: Sequence[int]) -> None:
        self.shown.append((symbol, condition))

    def external(self, atom: int, value: TruthValue) -> None:
        self.has_externals = True


class NoFunctions:
    """Without this, clingo would take a call of a script's function as undefined, and go on."""

    def __getattr__(self, name: str) -> NoReturn:
        raise Declined(f"it calls @{name}")


def refuse_directives(text: str) -> None:
    """Misspelt, these are syntax errors unless they stand in a comment or a string. So clingo's own lexer decides."""
    misspelt = text.replace("#script", "#?script").replace("#include", "#?include")
    if misspelt != text:
        try:
            Control(logger=lambda _code, _message: None).add(misspelt)
        except RuntimeError:
            raise Declined("it has a script, or includes a library") from None


def sum_is(backend: Backend, weighted: Sequence[tuple[int, int]], value: int) -> list[int]:
    """Literals that hold just where the weights of the true literals add up to the value."""
    positive = [(literal, weight) if weight > 0 else (-literal, -weight) for literal, weight in weighted if weight]
    bound = value - sum(weight for _, weight in weighted if weight < 0)
    reached, exceeded = backend.add_atom(), backend.add_atom()
    backend.add_weight_rule([reached], bound, positive)
    backend.add_weight_rule([exceeded], bound + 1, positive)
    return [reached, -exceeded]


class Grounding:
    """A ground program, with an atom for each output that it might have."""

    def __init__(self, program: Program, added: str, watcher: Watcher | None = None) -> None:
        watcher = watcher or Watcher()
        errors: list[str] = []
        options = ["--opt-mode=ignore", "--warn=none"]
        self.control = Control(options, logger=lambda _code, message: errors.append(message))
        self.control.register_observer(watcher)
        try:
            for text in [added, *program["files"]]:
                own = re.sub(INCMODE, "", text) if program["horizon"] else text
                refuse_directives(own)
                self.control.add(own)
            horizon = self.control.get_const(program["horizon"]) if program["horizon"] else None
            query = self.ground_steps(-1 if horizon is None else horizon.number)
        except RuntimeError as error:
            raise Declined(errors[0] if errors else str(error)) from None
        if watcher.has_externals:
            self.set_externals(program, query)
        self.visible = self.read(program["view"], watcher)
        self.weights = watcher.weights
        self.program, self.added, self.is_amended = program, added, False

    def ground_steps(self, horizon: int) -> Symbol | None:
        """As `<incmode>` does. Returns the last `query`; below the horizon 0 there is only `base`."""
        if horizon >= 0:
            self.control.add("check", ["t"], "#external query(t).")
        self.ground([("base", []), ("check", [Number(0)])] if horizon >= 0 else [("base", [])])
        for step in range(1, horizon + 1):
            # Only a solve ends a step, after which no rule may define its atoms again.
            self.limit(1)
            self.control.solve()
            self.control.release_external(Function("query", [Number(step - 1)]))
            self.ground([("step", [Number(step)]), ("check", [Number(step)])])
        return Function("query", [Number(horizon)]) if horizon >= 0 else None

    def ground(self, parts: Sequence[tuple[str, Sequence[Symbol]]]) -> None:
        self.control.ground(parts, context=NoFunctions())
        if any(True for _ in self.control.theory_atoms):
            raise Declined("its theory atoms get their meaning from outside")

    def set_externals(self, program: Program, query: Symbol | None) -> None:
        """Each becomes false, or gets a rule."""
        externals = [(atom.symbol, atom.literal) for atom in self.control.symbolic_atoms if atom.is_external]
        settings = {symbol.arguments[0]: atom for symbol, atom in self.atoms("__set/1").items()}
        with self.control.backend() as backend:
            for symbol, atom in externals:
                is_query = bool(program["horizon"]) and symbol.match("query", 1)
                if symbol == query:
                    backend.add_rule([atom])
                elif not is_query and signature(symbol) not in program["inputs"]:
                    raise Declined(f"the external atom {symbol} is no input")
                elif symbol in settings:
                    backend.add_rule([atom], [settings[symbol]])
                else:
                    backend.add_external(atom, TruthValue.False_)

    def amend(self) -> AbstractContextManager[Backend]:
        """The only way to add rules. From here on, it is no longer the user's program."""
        self.is_amended = True
        return self.control.backend()

    def limit(self, conflicts: int | None) -> None:
        self.control.configuration.solve.solve_limit = str(conflicts or "umax")  # type: ignore[union-attr]

    def atoms(self, of_signature: str) -> dict[Symbol, int]:
        name, _, arity = of_signature.rpartition("/")
        found = self.control.symbolic_atoms.by_signature(name.lstrip("-"), int(arity), not name.startswith("-"))
        return {atom.symbol: literal for atom in found if (literal := atom.literal)}

    def read(self, view: View, watcher: Watcher) -> dict[Symbol, int]:
        visible = {symbol: atom for own in view["atoms"] for symbol, atom in self.atoms(own).items()}
        excepted = view["terms_except"]
        with self.control.backend() as backend:
            for symbol, condition in watcher.shown:
                own = signature(symbol)
                if own in view["terms"] or (excepted is not None and own not in excepted):
                    either = backend.add_atom()
                    backend.add_rule([either], condition)
                    if symbol in visible:
                        backend.add_rule([either], [visible[symbol]])
                    visible[symbol] = either
        return visible

    def exactly(self, output: set[Symbol]) -> list[int] | None:
        """The literals that hold just where this is the output. None if no rule could give one of its atoms."""
        if not output <= self.visible.keys():
            return None
        return [atom if symbol in output else -atom for symbol, atom in self.visible.items()]

    def paying(self, costs: dict[int, int]) -> list[int]:
        """The literals that hold just where these are the costs at their priorities."""
        if not costs:
            return []
        with self.amend() as backend:
            return [own for at, cost in costs.items() for own in sum_is(backend, self.weights.get(at, []), cost)]


# Grounding is the slow part, and a search is followed by questions about what it has found.
latest: list[Grounding] = []


def ground(program: Program, added: str) -> Grounding:
    latest[:] = [own for own in latest if own.added == added and not own.is_amended]
    return next((own for own in latest if own.program == program), None) or Grounding(program, added)


def has(program: Program, added: str, output: list[str], costs: dict[int, int]) -> bool:
    """Whether some answer set has exactly this output, at these costs. The solver runs to its end."""
    grounding = ground(program, added)
    literals = grounding.exactly({parse_term(text) for text in output})
    if literals is None:
        return False
    literals += grounding.paying(costs)
    with grounding.amend() as backend:
        for literal in literals:
            backend.add_rule([], [-literal])
    grounding.limit(None)
    result = grounding.control.solve()
    if result.unknown:
        raise Declined("the solver was stopped")
    return bool(result.satisfiable)
