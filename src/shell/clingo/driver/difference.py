"""Looks for an output that one program has and the other lacks. Nothing here is trusted.

One program proposes an answer set, and a second solve asks the other for the same output. Effort is
counted in conflicts, so that the same question gets the same answer; the clock only ends a search early.
"""

from __future__ import annotations

import time
from collections.abc import Generator, Sequence
from contextlib import suppress
from threading import Thread
from typing import NamedTuple

from clingo import Model, Symbol
from grounding import Declined, Grounding, Program, latest
from imitation import Original

FIRST_SLICE = 500
# What a solve that ends within its slice is counted as.
EASY_SOLVE = 100
# Outputs that are compared one by one before an imitation is built.
SAMPLES = 3
IMITATIONS = 12
IMITATED_RULES = 100_000
MOST_TELLING = 12


class Answer(NamedTuple):
    # None if the slice was too short.
    is_satisfiable: bool | None
    true: set[int]
    core: list[int]


def solve(grounding: Grounding, assumed: list[int], conflicts: int, watched: Sequence[int] = ()) -> Answer:
    true: set[int] = set()
    core: list[int] = []

    def read(model: Model) -> None:
        true.update(atom for atom in watched if model.is_true(atom))

    grounding.limit(conflicts)
    result = grounding.control.solve(assumed, on_model=read, on_core=core.extend)
    return Answer(result.satisfiable, true, core)


def persist(grounding: Grounding, assumed: list[int], watched: Sequence[int]) -> Generator[int, None, Answer]:
    """Solves in growing slices, and yields what each has cost."""
    conflicts = FIRST_SLICE
    while (answer := solve(grounding, assumed, conflicts, watched)).is_satisfiable is None:
        yield conflicts
        conflicts += conflicts // 4
    if answer.is_satisfiable:
        yield EASY_SOLVE
    return answer


class Cost(NamedTuple):
    priority: int
    given: int
    wanted: int


class Lack(NamedTuple):
    output: set[Symbol]
    # If the other program has the output, but not at these costs.
    costs: list[Cost]


def paid(grounding: Grounding, priorities: list[int], true: set[int]) -> dict[int, int]:
    def total(priority: int) -> int:
        return sum(weight for own, weight in grounding.weights.get(priority, []) if (abs(own) in true) == (own > 0))

    return {priority: total(priority) for priority in priorities}


class Hunt:
    """One direction: what `host` has and `other` lacks. Costs count at the `priorities`."""

    def __init__(self, host: Grounding, other: Grounding, priorities: list[int]) -> None:
        self.host, self.other, self.priorities = host, other, priorities
        self.original: Original | None = None
        self.matched = self.imitations = 0
        # The host also answers for the opposite hunt, so what is ruled out here is ruled out only under this atom.
        self.active: list[int] = []

    def weighed(self, grounding: Grounding) -> list[int]:
        return [abs(literal) for priority in self.priorities for literal, _ in grounding.weights.get(priority, [])]

    def run(self) -> Generator[int, None, Lack | None]:
        """Yields the effort as it is spent. Returns None if the other program lacks nothing."""
        host, other = self.host, self.other
        while True:
            proposed = yield from persist(host, self.active, [*host.visible.values(), *self.weighed(host)])
            if not proposed.is_satisfiable:
                return None
            output = {symbol for symbol, atom in host.visible.items() if atom in proposed.true}
            literals = other.exactly(output)
            if literals is None:
                return Lack(output, [])
            watched = (self.original.guesses if self.original else []) + self.weighed(other)
            match = yield from persist(other, literals, watched)
            if not match.is_satisfiable:
                return Lack(output, [])

            given, wanted = paid(host, self.priorities, proposed.true), paid(other, self.priorities, match.true)
            if given != wanted:
                match = yield from persist(other, literals + other.paying(given), watched)
                if not match.is_satisfiable:
                    return Lack(output, [Cost(own, given[own], wanted[own]) for own in self.priorities])
            self.matched += 1
            self.rule_out((host.exactly(output) or []) + host.paying(given))
            self.learn(match.true)

    def rule_out(self, literals: list[int]) -> None:
        with self.host.amend() as backend:
            if not self.active:
                self.active = [backend.add_atom()]
                backend.add_rule(self.active, choice=True)
            backend.add_rule([], self.active + literals)

    def learn(self, guessed: set[int]) -> None:
        """The first imitation guesses as the host's atoms of the same names do, and later ones as the last match."""
        if self.matched == SAMPLES and self.other.control.statistics["problem"]["lp"]["rules"] > 2 * IMITATED_RULES:
            self.imitations = IMITATIONS
        if self.matched < SAMPLES or self.imitations == IMITATIONS:
            return
        is_first = self.original is None
        original = self.original = self.original or Original(self.other.program, self.other.added)
        has_room = self.imitations * len(original.rules) < IMITATED_RULES
        if not original.is_imitable or not (is_first or (original.guesses and has_room)):
            return

        def namesake(atom: int) -> int:
            own = self.host.control.symbolic_atoms[original.names[atom]] if atom in original.names else None
            return own.literal if own else 0

        self.imitations += 1
        self.rule_out([-original.imitate(self.host, namesake if is_first else guessed.__contains__, self.priorities)])


def telling(grounding: Grounding, output: set[Symbol]) -> list[str] | None:
    """A few literals of the output that no answer set has together. None if it takes many."""
    foreign = sorted(output - grounding.visible.keys())
    names = {atom: symbol for symbol, atom in grounding.visible.items()}
    if solve(grounding, [], FIRST_SLICE).is_satisfiable is False:
        return []
    if foreign:
        return [str(foreign[0])]

    literals = sorted(grounding.exactly(output) or [], key=lambda literal: literal < 0)
    answer = solve(grounding, literals, 4 * FIRST_SLICE)
    kept = set(answer.core)
    if answer.is_satisfiable is not False or len(kept) > 20 * MOST_TELLING:
        return None
    needed = 0
    for dropped in reversed(literals):
        if dropped in kept:
            answer = solve(grounding, [own for own in literals if own in kept and own != dropped], FIRST_SLICE // 5)
            if answer.is_satisfiable is False:
                kept = set(answer.core)
            elif (needed := needed + 1) > MOST_TELLING:
                return None
    in_order = sorted(kept, key=lambda literal: (literal < 0, names[abs(literal)]))
    return [f"{'not ' * (literal < 0)}{names[abs(literal)]}" for literal in in_order]


def prepared(program: Program, added: str) -> Grounding:
    grounding = Grounding(program, added)
    solve(grounding, [], 1)
    return grounding


def prepared_both(programs: list[Program], added: str) -> list[Grounding]:
    """Side by side, since clingo lets go of Python's lock."""
    second: list[Grounding] = []

    def prepare_second() -> None:
        # The error comes again below, where it can be reported.
        with suppress(Declined, RuntimeError):
            second.append(prepared(programs[1], added))

    thread = Thread(target=prepare_second, daemon=True)
    thread.start()
    try:
        first = prepared(programs[0], added)
    finally:
        thread.join()
    return [first, second[0] if second else prepared(programs[1], added)]


class Difference(NamedTuple):
    holder: int
    output: set[Symbol]
    costs: list[Cost]
    telling: list[str] | None


class Comparison(NamedTuple):
    difference: Difference | None
    is_complete: bool
    matched: int


def compare(
    programs: list[Program], added: str, holders: list[int], with_costs: bool, effort: int, seconds: float
) -> Comparison:
    """The hunts take turns, so that a hard one does not hide an easy one."""
    latest.clear()
    groundings = prepared_both(programs, added)
    latest.extend(groundings)
    deadline = time.process_time() + seconds
    priorities = sorted({priority for own in groundings for priority in own.weights if with_costs}, reverse=True)
    hunts = {holder: Hunt(groundings[holder], groundings[1 - holder], priorities) for holder in holders}
    runs = {holder: hunt.run() for holder, hunt in hunts.items()}
    spent = dict.fromkeys(runs, 0)
    difference = None
    while spent and not difference:
        holder = min(spent, key=spent.__getitem__)
        if spent[holder] >= effort or (spent[holder] >= FIRST_SLICE and time.process_time() >= deadline):
            break
        try:
            spent[holder] += next(runs[holder])
        except StopIteration as end:
            del spent[holder]
            if lack := end.value:
                reason = None if lack.costs else telling(groundings[1 - holder], lack.output)
                difference = Difference(holder, lack.output, lack.costs, reason)
    return Comparison(difference, not spent, sum(hunt.matched for hunt in hunts.values()))


def sample(program: Program, added: str, count: int, seconds: float) -> list[set[Symbol]]:
    """Different outputs: at first with few atoms, and then at random."""
    grounding = prepared(program, added)
    deadline = time.process_time() + seconds
    outputs: list[set[Symbol]] = []
    while len(outputs) < count and time.process_time() < deadline:
        if len(outputs) == count // 4:
            solver = grounding.control.configuration.solver
            solver.sign_def, solver.forget_on_step = "rnd", "signs"  # type: ignore[union-attr]
        answer = solve(grounding, [], 10 * FIRST_SLICE, list(grounding.visible.values()))
        if not answer.is_satisfiable:
            break
        outputs.append({symbol for symbol, atom in grounding.visible.items() if atom in answer.true})
        with grounding.amend() as backend:
            backend.add_rule([], grounding.exactly(outputs[-1]) or [])
    return outputs
