"""`python -m benchmarks.process_cost ARGUMENTS` runs Python, and prints its seconds and peak memory.

It is a small process of its own, since a child's peak memory is at least that of its parent.
"""

import subprocess
import sys
import time


def peak_memory_of_children() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss


if __name__ == "__main__":
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    subprocess.run([sys.executable, *sys.argv[1:]], stdout=quiet, stderr=quiet, check=True)
    print(time.perf_counter() - start, peak_memory_of_children())
