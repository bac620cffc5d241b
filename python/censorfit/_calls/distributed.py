"""A study as tasks for an executor."""

import math
import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from itertools import pairwise
from typing import Any

import numpy as np

from .. import _core
from .._base.validate import Doubles
from .._results.design import Design

# Long enough to hide a scheduler's overhead, short enough that a lost task costs little.
_NANOSECONDS_PER_TASK = 4e8
_FEWEST_TASKS = 8


def _run_parts(
    design: Design, group: int, parts: tuple[int, int], workers: int, instruction_set: str
) -> Doubles:
    # Instruction sets round differently, so every task uses the caller's.
    if instruction_set not in _core.instruction_sets():
        raise RuntimeError(
            f"a worker cannot run {instruction_set}; call "
            f"use_instruction_set({_core.instruction_sets()[0]!r}) before simulate"
        )
    return _core.StudyParts(design.native()).run(group, *parts, workers, instruction_set)


def _split(study: _core.StudyParts, group: int) -> list[tuple[int, int]]:
    wanted = max(study.nanoseconds(group) / _NANOSECONDS_PER_TASK, _FEWEST_TASKS / study.groups)
    count = min(math.ceil(wanted), study.parts)
    return list(pairwise(study.parts * i // count for i in range(count + 1)))


def _as_done(tasks: Sequence[Future[Doubles]]) -> Iterator[Future[Doubles]]:
    """Unlike as_completed, this hears of tasks that a shutdown cancels (CPython issue 87893)."""
    done: queue.SimpleQueue[Future[Doubles]] = queue.SimpleQueue()
    for task in tasks:
        task.add_done_callback(done.put)
    for _ in tasks:
        yield done.get()


def run(
    design: Design, executor: Executor, workers: int, report: Callable[[float], None] | None
) -> list[tuple[Any, ...]]:
    study = _core.StudyParts(design.native())
    tasks: dict[Future[Doubles], int] = {}
    try:
        for group in range(study.groups):
            for parts in _split(study, group):
                tasks[
                    executor.submit(
                        _run_parts, design, group, parts, workers, _core.instruction_set()
                    )
                ] = group
        for done, task in enumerate(_as_done(list(tasks)), start=1):
            task.result()
            if report:
                report(done / len(tasks))
    except BaseException:
        for task in tasks:
            task.cancel()
        raise
    rows = []
    for group in range(study.groups):
        sums = [task.result() for task, owner in tasks.items() if owner == group]
        rows += study.summarise(group, np.concatenate(sums))
    return rows
