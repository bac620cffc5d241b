"""A study as tasks for an executor."""

import math
from collections.abc import Callable
from concurrent.futures import Executor, Future, as_completed
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from . import _core
from ._design import Design
from ._validate import Doubles

# Long enough to hide a scheduler's overhead, short enough that a lost task costs little.
_SECONDS_PER_TASK = 0.4
_FEWEST_TASKS = 8


def _run_parts(
    design: Design, first: int, last: int, workers: int, instruction_set: str
) -> Doubles:
    # Instruction sets round differently, so every worker must use the caller's.
    if instruction_set not in _core.instruction_sets():
        raise RuntimeError(
            f"a worker cannot run {instruction_set}; call "
            f"use_instruction_set({_core.instruction_sets()[0]!r}) before simulate"
        )
    _core.use_instruction_set(instruction_set)
    return design.native().run(0, first, last, workers)


def _task_count(design: Design, observed: int) -> int:
    nanoseconds = 2 + 6 * design.methods.count("mle")
    if ("shape", None) in design.targets and not design.family._native.is_logarithmic:
        nanoseconds *= 50
    seconds = 1e-9 * nanoseconds * observed * design.replications
    return math.ceil(max(seconds / _SECONDS_PER_TASK, _FEWEST_TASKS / len(design.schemes)))


def run(
    design: Design, executor: Executor, workers: int, report: Callable[[float], None] | None
) -> list[tuple[Any, ...]]:
    native = design.native()
    parts = native.parts
    tasks: list[list[Future[Doubles]]] = []
    try:
        for scheme in design.schemes:
            count = min(parts, _task_count(design, len(scheme)))
            one = replace(design, schemes=(scheme,))
            tasks.append([])
            for first, last in pairwise(parts * i // count for i in range(count + 1)):
                tasks[-1].append(
                    executor.submit(_run_parts, one, first, last, workers, _core.instruction_set())
                )
        everything = [task for group in tasks for task in group]
        for done, task in enumerate(as_completed(everything), start=1):
            task.result()
            if report:
                report(done / len(everything))
    except BaseException:
        for group in tasks:
            for task in group:
                task.cancel()
        raise
    sums = [np.concatenate([task.result() for task in group]) for group in tasks]
    return [row for index, totals in enumerate(sums) for row in native.summarise(index, totals)]
