"""One ground program imitated inside the solver of another, to rule out the outputs that both have.

An imitation computes the least model of the program's reduct. The atoms that the reduct depends on are
*fixed*: a visible one by the host's atom, and a hidden guess by any atom at all. If that model agrees
with what was fixed and breaks no constraint, it is an answer set with the host's output. So the host may
be told to look only where the imitation fails, however the guesses were fixed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from clingo import Backend, Symbol
from grounding import Grounding, Program, Watcher, sum_is


class Rule(NamedTuple):
    is_choice: bool
    head: Sequence[int]
    body: Sequence[int]
    # For a weight rule, one for each literal of the body.
    weights: Sequence[int] | None = None
    bound: int = 0


class Recorder(Watcher):
    def __init__(self) -> None:
        super().__init__()
        self.rules: list[Rule] = []
        self.has_edges = False

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self.rules.append(Rule(choice, head, body))

    def weight_rule(self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]) -> None:
        literals, weights = [literal for literal, _ in body], [weight for _, weight in body]
        self.rules.append(Rule(choice, head, literals, weights, lower_bound))

    def acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        self.has_edges = True


def components(edges: dict[int, list[int]]) -> dict[int, int]:
    """The strongly connected component of each node, by Kosaraju's two passes."""
    finished: list[int] = []
    seen: set[int] = set()
    path = [(0, iter(edges))]
    while path:
        fresh = next((node for node in path[-1][1] if node not in seen), None)
        if fresh is None:
            finished.append(path.pop()[0])
        else:
            seen.add(fresh)
            path.append((fresh, iter(edges.get(fresh, ()))))

    sources = defaultdict(list)
    for node, targets in edges.items():
        for target in targets:
            sources[target].append(node)
    component: dict[int, int] = {}
    for root in reversed(finished):
        waiting = [root]
        while waiting:
            node = waiting.pop()
            if node not in component:
                component[node] = root
                waiting += sources[node]
    return component


class Original:
    """The program to imitate."""

    def __init__(self, program: Program, added: str) -> None:
        recorder = Recorder()
        grounding = Grounding(program, added, recorder)
        self.rules, self.visible, self.is_imitable = recorder.rules, grounding.visible, not recorder.has_edges

        self.weights = grounding.weights

        shown = set(self.visible.values())
        chosen = {atom for rule in self.rules if rule.is_choice or len(rule.head) > 1 for atom in rule.head}
        fixed = shown | chosen
        edges: dict[int, list[int]] = defaultdict(list)
        for rule in self.rules:
            for atom in rule.head:
                edges[atom] += [abs(literal) for literal in rule.body if -literal not in fixed]
        self.component = components(edges)

        # Negation on a loop is a guess too.
        negated = (
            (atom, -literal) for rule in self.rules for atom in rule.head for literal in rule.body if literal < 0
        )
        looping = {other for atom, other in negated if self.component[atom] == self.component.get(other)}
        self.guesses = sorted((chosen | looping) - shown)
        atoms = grounding.control.symbolic_atoms if self.guesses else ()
        self.names: dict[int, Symbol] = {atom.literal: atom.symbol for atom in atoms}

    def imitate(self, host: Grounding, guess: Callable[[int], int | bool], priorities: list[int]) -> int:
        """Adds an imitation to the host, and gives an atom that holds where it fails, or pays another cost."""
        guessed = {atom: guess(atom) for atom in self.guesses}
        with host.amend() as backend:
            true, false, fails = backend.add_atom(), backend.add_atom(), backend.add_atom()
            backend.add_rule([true])
            fixed = {atom: true if value is True else value or false for atom, value in guessed.items()}
            fixed.update((atom, host.visible.get(symbol, false)) for symbol, atom in self.visible.items())
            derived: dict[int, int] = defaultdict(backend.add_atom)

            for rule in self.rules:
                if not rule.head and not rule.is_choice:
                    backend.add_rule([fails], self.body(backend, rule, None, fixed, derived))
                for atom in rule.head:
                    shifted = (
                        [fixed[atom]] if rule.is_choice else [-fixed[other] for other in rule.head if other != atom]
                    )
                    body = self.body(backend, rule, self.component[atom], fixed, derived)
                    backend.add_rule([derived[atom]], body + shifted)

            wanted = [(atom, host.visible.get(symbol, false)) for symbol, atom in self.visible.items()]
            for atom, value in wanted + [(atom, fixed[atom]) for atom in self.guesses]:
                backend.add_rule([fails], [derived[atom], -value])
                backend.add_rule([fails], [-derived[atom], value])
            for symbol, atom in host.visible.items():
                if symbol not in self.visible:
                    backend.add_rule([fails], [atom])

            for priority in priorities:
                own = self.weights.get(priority, [])
                literals = self.body(backend, Rule(False, (), [literal for literal, _ in own]), None, fixed, derived)
                refunds = [(literals[at], -weight) for at, (_, weight) in enumerate(own)]
                for literal in sum_is(backend, host.weights.get(priority, []) + refunds, 0):
                    backend.add_rule([fails], [-literal])
        return fails

    def body(
        self, backend: Backend, rule: Rule, loop: int | None, fixed: dict[int, int], derived: dict[int, int]
    ) -> list[int]:
        """A fixed atom must be derived again only on a positive loop with the head."""
        literals = []
        for literal in rule.body:
            atom = abs(literal)
            is_derived = atom not in fixed or (literal > 0 and loop is not None and self.component[atom] == loop)
            own = derived[atom] if is_derived else fixed[atom]
            literals.append(own if literal > 0 else -own)
        if rule.weights is None:
            return literals
        reached = backend.add_atom()
        backend.add_weight_rule([reached], rule.bound, [(own, rule.weights[at]) for at, own in enumerate(literals)])
        return [reached]
