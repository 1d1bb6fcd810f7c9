"""`python -m benchmarks [MODULE...]` prints every figure beside its target."""

from __future__ import annotations

import argparse
import pkgutil
from importlib import import_module

import benchmarks

NOT_BENCHMARKS = ("__main__", "country", "process_cost", "timing")


def main() -> None:
    known = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if m.name not in NOT_BENCHMARKS]
    parser = argparse.ArgumentParser("python -m benchmarks", description="Speed, as ratios within one run.")
    parser.add_argument("modules", nargs="*", metavar="MODULE", help=f"{', '.join(known)} (default: all)")
    chosen = parser.parse_args().modules or known
    if unknown := [name for name in chosen if name not in known]:
        parser.error(f"there is no benchmark {unknown[0]}. Choose from: {', '.join(known)}.")
    for name in chosen:
        print(name, flush=True)
        for what, value, target in import_module(f"benchmarks.{name}").figures():
            print(f"  {what:<76} {value:>9,.2f}  {target}", flush=True)


if __name__ == "__main__":
    main()
