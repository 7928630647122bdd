"""Loads the driver's modules from standard input, so that none is ever looked for on a disk."""

import json
import sys
import types

sys.path[:0] = sys.argv[1:]
for name, text in json.loads(input()):
    module = sys.modules[name] = types.ModuleType(name)
    exec(compile(text, name + ".py", "exec"), vars(module))
sys.modules["serve"].serve()
