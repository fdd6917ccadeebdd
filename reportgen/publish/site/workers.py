"""Runs the build's jobs in parallel.

The workers are fresh interpreters that import only this package. `multiprocessing` would import the caller's main
script again in each, and would lose every job when one worker runs out of memory.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")
_MAX_DEFAULT_WORKERS = 8


class JobFailure(Exception):
    """A job ended in something other than a result or a `StudyError`. Its text is Spanish."""


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MAX_DEFAULT_WORKERS)


def attempt(job: Callable[[], T]) -> T | Exception:
    """The job's result, or why it has none."""
    from reportgen.study.problems import StudyError

    try:
        return job()
    except StudyError as error:
        return error
    except MemoryError:
        return JobFailure("no alcanzó la memoria del equipo.")
    except Exception as error:
        return JobFailure(f"falló reportgen, no el estudio ({type(error).__name__}: {error}).")


def run_jobs(jobs: Sequence[Callable[[], T]], workers: int) -> Iterator[tuple[int, T | Exception]]:
    """Each job's index and outcome, as they finish. With more than one worker, jobs must be picklable."""
    count = min(workers, len(jobs))
    if count <= 1:
        yield from enumerate(map(attempt, jobs))
        return
    pool = [_Worker() for _ in range(count)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in pool:
        idle.put(worker)

    def delegate(job: Callable[[], T]) -> Any:
        worker = idle.get()
        try:
            return worker.run(job)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(count)
    try:
        futures = {threads.submit(delegate, job): index for index, job in enumerate(jobs)}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in pool:
            worker.stop()
        threads.shutdown()


class _Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, job: Callable[[], object]) -> object:
        message = pickle.dumps(job)
        process = self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import work; work()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
        assert process.stdin and process.stdout
        try:
            process.stdin.write(message)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            self.stop()
            return JobFailure("el proceso que lo calculaba terminó de golpe. Si faltó memoria, pruebe con -j 1.")

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            with suppress(OSError, ValueError), process:
                pass


def work() -> None:
    """A worker's life: it writes no file, and ends when the build does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), replies:
        while True:
            pickle.dump(attempt(pickle.load(sys.stdin.buffer)), replies)
            replies.flush()
