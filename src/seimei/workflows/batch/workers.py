"""Builds on every core. Only the calling process writes, so a worker can be stopped at any moment."""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager

from seimei.errors import Option, Remedy, SeimeiError
from seimei.text import tr
from seimei.workflows.batch.like_workbooks import LikeWorkbooks
from seimei.workflows.batch.outcome import Done, Outcome, refused
from seimei.workflows.gather import PreparedInputs

_MOST_ON_WINDOWS = 61
_QUEUED_FOR_EACH = 4
_IN_THIS_WORKER = LikeWorkbooks()


def build_group(prepared: PreparedInputs, write: bool, like: LikeWorkbooks) -> Done:
    """Whatever goes wrong is the group's outcome, so that it cannot stop the rest."""
    try:
        built, content = like.build(prepared, write)
        outcome = Outcome(built.results, prepared.recipe.notes, built.checks("WARN"), built.checks("FAIL"))
        return outcome, content
    except Exception as error:
        return refused(error), None


def build_all(
    jobs: Iterable[tuple[int, PreparedInputs]], write: bool, workers: int
) -> Iterator[tuple[int, Done]]:
    """Build the groups in order. Only a few are queued at a time, so that memory stays small."""
    like = LikeWorkbooks()
    if workers < 2:
        yield from ((number, build_group(prepared, write, like)) for number, prepared in jobs)
        return
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(workers, _MOST_ON_WINDOWS), context, _serve, gc.get_threshold())
    waiting: deque[tuple[int, PreparedInputs, Future[Done]]] = deque()
    try:
        for number, prepared in jobs:
            with _interruption_held_back():
                future = pool.submit(_build_in_worker, prepared._replace(series={}), write)
            waiting.append((number, prepared, future))
            if len(waiting) > workers * _QUEUED_FOR_EACH:
                yield _finished(*waiting.popleft(), like)
        while waiting:
            yield _finished(*waiting.popleft(), like)
    except BrokenProcessPool:
        raise SeimeiError(
            tr("a worker was stopped, perhaps for want of memory."),
            remedies=[Remedy(tr("Try one core."), Option("--jobs", value=1))],
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _interruption_held_back() -> Iterator[None]:
    """Keep Ctrl+C from a worker that starts in this block, and from this process until the block ends.

    A worker spends its first second on imports, before it can ignore the signal itself. So it inherits that.
    """
    received: list[int] = []
    with ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                usual = signal.signal(number, lambda number, frame: received.append(number))
                undo.callback(signal.signal, number, usual)
        if sys.platform == "win32":
            ignore_ctrl_c = ctypes.windll.kernel32.SetConsoleCtrlHandler
            ignore_ctrl_c(None, True)
            undo.callback(ignore_ctrl_c, None, False)
        else:
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield
    if received:
        signal.raise_signal(received[0])


def _finished(
    number: int, prepared: PreparedInputs, future: Future[Done], like: LikeWorkbooks
) -> tuple[int, Done]:
    done = future.result()
    # A worker does not know the cells that the numbers came from, so a refusal is worded here.
    return number, (build_group(prepared, False, like)[0], None) if done[0].refusal else done


def _build_in_worker(prepared: PreparedInputs, write: bool) -> Done:
    return build_group(prepared, write, _IN_THIS_WORKER)


def _serve(*threshold: int) -> None:
    gc.set_threshold(*threshold)
    gc.freeze()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_parent, daemon=True).start()


def _end_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
