"""Progress bars on standard error."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_DELAY = 0.5  # Seconds before a bar appears.


@dataclass
class _Work:
    total: int | None
    done: int = 0

    def advance(self, steps: int) -> None:
        self.done += steps


_current: ContextVar[_Work | None] = ContextVar("work", default=None)


@contextmanager
def progress(label: str, total: int | None = None, *, shown: bool = True) -> Iterator[Callable[[int], None]]:
    """Yields a function that takes the steps just done. A bar appears only on a terminal, for long work.

    Work inside other work draws no second bar. It fills the outer one, if that has no total of its own.
    """
    work, outer = _Work(total), _current.get()
    if outer is not None and outer.total is None:
        work, outer.total = outer, total
    if outer is not None or not shown or sys.stderr is None or not sys.stderr.isatty():
        yield work.advance
        return
    finished, token = threading.Event(), _current.set(work)
    painter = threading.Thread(target=_draw, args=(label, work, finished), daemon=True)
    painter.start()
    try:
        yield work.advance
    finally:
        finished.set()
        painter.join()
        _current.reset(token)


def _draw(label: str, work: _Work, finished: threading.Event) -> None:
    if finished.wait(_DELAY):
        return
    from rich import console, progress

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task(label, total=work.total)
    with bar:
        while not finished.wait(0.1):
            bar.update(task, total=work.total, completed=work.done)


@contextmanager
def stream_progress(label: str, total: int, *, shown: bool) -> Iterator[Callable[[int], None]]:
    """`progress` for a generator, whose caller runs between the steps and may never ask for the last.

    It stands apart from other work, and is drawn wherever Rich can draw, as in a notebook.
    """
    if not shown:
        yield lambda _done: None
        return
    from rich.console import Console
    from rich.progress import Progress

    # Left to itself, Rich would send what the caller prints between chunks to standard error.
    bar = Progress(console=Console(stderr=True), redirect_stdout=False, transient=True)
    task, due = bar.add_task(label, total=total), time.monotonic() + _DELAY
    with ExitStack() as drawing:

        def advance(done: int) -> None:
            bar.advance(task, done)
            if not bar.live.is_started and time.monotonic() >= due:
                drawing.enter_context(bar)

        yield advance
