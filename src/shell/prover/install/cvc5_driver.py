"""A command line for cvc5's wheel, which has none: options as arguments, SMT-LIB on standard input.

The first argument is the directory that holds the wheel.
"""

import os
import sys

sys.path.insert(0, sys.argv[1])

import cvc5  # type: ignore[import-not-found]  # noqa: E402

# The library's defaults differ from the executable's in these.
DEFAULTS = {"incremental": "false", "output-language": "smt2"}


def options(arguments: list[str]) -> dict[str, str]:
    found = dict(DEFAULTS)
    words = iter(arguments)
    for word in words:
        if not word.startswith("--"):
            raise ValueError(f"{word} is no option; the problem is read from standard input")
        name, equals, value = word[2:].partition("=")
        if not equals:
            value = next(words, "") if name == "lang" else "true"
        found[name] = value
    return found


def answer(arguments: list[str]) -> int:
    """Stops at the first error, since what follows would be an answer to another problem."""
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    if arguments == ["--version"]:
        print("cvc5", cvc5.__version__)
        return 0
    for name, value in options(arguments).items():
        solver.setOption(name, value)

    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, sys.stdin.buffer.read().decode(), "<stdin>")
    while not (command := parser.nextCommand()).isNull():
        reply = command.invoke(solver, symbols)
        print(reply, end="", flush=True)
        if reply.startswith(("(error", "unsupported")):
            return 1
    # Freeing a solver can take longer than its proof did.
    os._exit(0)


try:
    sys.exit(answer(sys.argv[2:]))
except Exception as error:
    sys.exit(f"{type(error).__name__}: {error}")
