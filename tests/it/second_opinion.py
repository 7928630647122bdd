"""Tests the driver in the directory given, on random ground programs and on what it must decline."""

import random
import sys

import clingo

sys.path.insert(0, sys.argv[1])
import difference  # noqa: E402
from grounding import Declined, has  # noqa: E402

SHOWN, HIDDEN = ["a", "b", "c", "d"], ["x", "y", "z"]
PAIRS = 400


def listing(text):
    view = {"atoms": [f"{name}/0" for name in SHOWN], "terms": [], "terms_except": None}
    return {"files": [text], "view": view, "inputs": [], "horizon": None}


def rule(dice):
    def atom():
        return dice.choice(SHOWN + HIDDEN)

    def literal():
        return dice.choice(["", "", "not ", "not not "]) + atom()

    total = f"#sum {{ 1,1: {literal()}; 2,2: {literal()}; -1,3: {literal()} }} {dice.choice(['>', '!=', '<'])} 1"
    body = [dice.choice([literal(), literal(), literal(), total]) for _ in range(dice.randint(0, 2))]
    head = dice.choice(
        [atom(), atom(), f"{{ {atom()}; {atom()} }}", f"{{ {atom()} }}", f"{atom()}; {atom()}", "#false"]
    )
    return f"{head} :- {', '.join(body or ['#true'])}."


def weak_constraint(dice, place):
    return f":~ {dice.choice(['', 'not '])}{dice.choice(SHOWN + HIDDEN)}. [{dice.randint(-2, 2)}@{place % 2},{place}]"


def outputs(text):
    """Each with its costs at the priorities 1 and 0."""
    control = clingo.Control(["0", "--warn=none", "--opt-mode=enum"], logger=lambda _code, _message: None)
    control.add(text + " #minimize { 0@0; 0@1 }.")
    control.ground()
    with control.solve(yield_=True) as models:
        return {
            (frozenset(str(atom) for atom in model.symbols(atoms=True) if atom.name in SHOWN), tuple(model.cost))
            for model in models
        }


def test_difference(found, texts, families):
    output, programs = frozenset(map(str, found.output)), [listing(text) for text in texts]
    own, other = ({cost for atoms, cost in families[at] if atoms == output} for at in (found.holder, 1 - found.holder))
    given = {cost.priority: cost.given for cost in found.costs}
    assert has(programs[found.holder], "", list(output), given)
    assert not has(programs[1 - found.holder], "", list(output), given)
    if found.costs:
        assert other and (given.get(1, 0), given.get(0, 0)) in own - other
        return
    assert own and not other
    for atoms, _ in families[1 - found.holder]:
        assert not all((told[4:] not in atoms) if " " in told else told in atoms for told in found.telling)


def test_pair(seed):
    """Says whether the programs are alike."""
    dice = random.Random(seed)
    costs = [weak_constraint(dice, place) for place in range(3 * (seed % 3 == 0))]
    rules = ["{ a; b; x }.", *costs, *(rule(dice) for _ in range(6))]
    changed = rules[:-1] + [weak_constraint(dice, 4) if seed % 6 == 0 else rule(dice)]
    texts = [" ".join(rules), " ".join(changed)]
    if seed % 2:
        texts[1] = texts[1].replace("x", "w")
    families = [outputs(text) for text in texts]
    for holders in [0], [1], [0, 1]:
        result = difference.compare([listing(text) for text in texts], "", holders, True, 10**6, 60)
        if result.difference:
            test_difference(result.difference, texts, families)
        else:
            assert result.is_complete and all(families[own] <= families[1 - own] for own in holders), (seed, texts)
    return families[0] == families[1]


def is_declined(text):
    try:
        has(listing(text), "", [], {})
    except Declined:
        return True
    return False


# With an imitation after the first match, most outputs are ruled out by one.
difference.SAMPLES = 1
alike = sum(test_pair(seed) for seed in range(PAIRS))
assert PAIRS // 10 < alike < PAIRS * 9 // 10, alike

for text in [
    "#script (python)\nraise SystemExit(3)\n#end.",
    "#script (lua)\nos.exit(3)\n#end.",
    f'#include "{__file__}".',
    "#include <incmode>.",
    "a :- 1 = @f(1).",
    "#external a.",
    "#theory t { e { }; &g/0 : e, any }. &g { }.",
    "p(X).",
]:
    assert is_declined(text), text
assert not is_declined('p("#script"). % #include "gone".')
