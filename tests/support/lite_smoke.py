"""Every example through Lite's main.py, which lies beside this file. It needs numpy and nothing of ours.

Lite's own decorators are not free to use outside Lite, so stand-ins record what main.py declares.
"""

import importlib.util
import inspect
import sys
import time
import timeit
import types
from unittest import mock

declared, options = {}, []


def func(function):
    declared[function.__name__] = function
    return function


def arg(name, **given):
    def decorate(function):
        assert name in inspect.signature(function).parameters
        options.append(given)
        return function

    return decorate


def check(function):
    from seimei.functions.cells import as_rows

    example = function.example
    given = [as_rows(example.arguments.get(argument.name)) for argument in function.arguments]
    answer = as_rows(declared[function.name](*given))
    for rows in zip(answer, as_rows(example.expected), strict=True):
        for got, wanted in zip(*rows, strict=True):
            near = isinstance(got, float) and isinstance(wanted, int | float)
            assert wanted in (None, got) or (near and abs(got - wanted) <= example.tolerance), function.name
    assert declared[function.name]([[None]], *given[1:]) == "#VALUE!", function.name


def run():
    sys.modules["xlwings"] = types.SimpleNamespace(func=func, arg=arg)
    start = time.perf_counter()
    importlib.import_module("numpy")
    numpy = time.perf_counter() - start
    importlib.import_module("main")
    table = [[[float(age)] for age in range(111)], [[0.0001 * 1.08**age] for age in range(111)], [["mx"]]]
    assert len(declared["LT_EX"](*table)) == 111
    first = time.perf_counter() - start
    call = min(timeit.repeat(lambda: declared["LT_EX"](*table), number=20, repeat=5)) / 20

    from seimei.functions import registry

    assert ".zip" in registry.__file__
    assert list(declared) == list(registry.registered())
    assert all(given["ndim"] == 2 and given["err_to_str"] for given in options)
    said = declared["SEIMEI_WHY_JA"]([["LT_EX"]], [["0+"]], [["x"]], [["mx"]])
    assert said.endswith("'x' は数値ではありません。"), said
    untried = []
    for function in registry.registered().values():
        try:
            with mock.patch("sys.excepthook") as unexpected:
                check(function)
        except (AssertionError, ValueError):
            # Lite has scipy, but there is no wheel of it for us to give Pyodide.
            if not (unexpected.called and getattr(unexpected.call_args[0][1], "name", None) == "scipy"):
                raise
            untried.append(function.name)
    print(f"{len(declared) - len(untried)} examples passed. Untried for want of scipy: {untried}")
    print(f"A call on 111 ages: {1000 * call:.2f} ms. First answer: {first / numpy:.2f} times import numpy.")


if __name__ == "__main__":
    run()
