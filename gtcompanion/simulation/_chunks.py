"""Running trials in fixed chunks, each with its own seed, serially or on an executor."""

import pickle
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from itertools import islice

import numpy as np

from ._progress import progress

#: Called with a number of trials and a generator, it returns how many failed.
Trials = Callable[[int, np.random.Generator], int]

MOST_PENDING = 256


def count_failures(
    job: Trials, trials: int, chunk: int, rng: np.random.Generator, executor: Executor | None
) -> int:
    """The failures in so many trials. They depend on `rng` and `chunk`, and not on `executor`."""
    entropy = rng.integers(2**32, size=4).tolist()
    chunks = enumerate(min(chunk, trials - start) for start in range(0, trials, chunk))
    failures = 0
    pending: dict[Future[int], int] = {}
    with progress(trials) as advance:
        if executor is None:
            for index, size in chunks:
                failures += _run_chunk(job, size, entropy, index)
                advance(size)
            return failures
        try:
            while True:
                for index, size in islice(chunks, MOST_PENDING - len(pending)):
                    pending[executor.submit(_run_chunk, job, size, entropy, index)] = size
                if not pending:
                    return failures
                # The timeout lets Ctrl-C through on Windows, where a bare wait blocks it.
                for future in wait(pending, timeout=1, return_when=FIRST_COMPLETED).done:
                    failures += future.result()
                    advance(pending.pop(future))
        finally:
            for future in reversed(pending):  # last first, so that workers find nothing to start
                future.cancel()


def check_executor(executor: object, **sent: object) -> None:
    """Refuse what is not an executor, and arguments that a process pool cannot be sent."""
    if executor is not None and not isinstance(executor, Executor):
        raise ValueError(
            "executor must be None or a concurrent.futures.Executor (for Dask, pass "
            f"client.get_executor()); got {type(executor).__name__}"
        )
    if isinstance(executor, ProcessPoolExecutor):
        for name, value in sent.items():
            try:
                pickle.dumps(value)
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                raise ValueError(
                    f"{name} cannot be pickled for a process pool. Define it at the top level of "
                    "a module, not as a lambda or inside a function, or use threads or Dask"
                ) from error


def _run_chunk(job: Trials, size: int, entropy: list[int], index: int) -> int:
    return job(size, np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(index,))))
