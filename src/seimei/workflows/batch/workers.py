"""Builds on every core. Only the calling process writes, so a worker can be stopped at any moment."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from seimei.errors import Option, Remedy, SeimeiError
from seimei.text import tr
from seimei.workflows.batch.outcome import Outcome, build_group
from seimei.workflows.gather import PreparedInputs

Done = tuple[Outcome, bytes | None]
_MOST_ON_WINDOWS = 61
_QUEUED_FOR_EACH = 4


def cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def build_all(
    jobs: Iterable[tuple[int, PreparedInputs]], write: bool, workers: int
) -> Iterator[tuple[int, Done]]:
    """Build the groups in order. Only a few are queued at a time, so that memory stays small."""
    if workers < 2:
        yield from ((number, build_group(prepared, write)) for number, prepared in jobs)
        return
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(workers, _MOST_ON_WINDOWS), context, _serve, gc.get_threshold())
    waiting: deque[tuple[int, PreparedInputs, Future[Done]]] = deque()
    try:
        for number, prepared in jobs:
            waiting.append((number, prepared, pool.submit(build_group, prepared._replace(series={}), write)))
            if len(waiting) > workers * _QUEUED_FOR_EACH:
                yield _finished(*waiting.popleft())
        while waiting:
            yield _finished(*waiting.popleft())
    except BrokenProcessPool:
        raise SeimeiError(
            tr("a worker was stopped, perhaps for want of memory."),
            remedies=[Remedy(tr("Try one core."), Option("--jobs", value=1))],
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _finished(number: int, prepared: PreparedInputs, future: Future[Done]) -> tuple[int, Done]:
    done = future.result()
    # A worker does not know the cells that the numbers came from, so a refusal is worded here.
    return number, (build_group(prepared, False)[0], None) if done[0].refusal else done


def _serve(*threshold: int) -> None:
    gc.set_threshold(*threshold)
    gc.freeze()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_parent, daemon=True).start()


def _end_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
