"""Speed against memory: under a cap that a peer's size sets, and at several budgets."""

from collections.abc import Sequence

from benchmarks.session import Session
from benchmarks.shapes import Job, Memory, Rows
from benchmarks.timing import Clocked, check, medians

CURVE_QUERIES = 500


def cap(session: Session, rows: Rows, peer: str) -> int:
    """Three times the peer's size, in bytes."""
    return round(3e6 * session.peer(rows, peer).megabytes)


def capped(session: Session, job: Job, peer: str) -> None:
    standings = session.measure(job.rows, job.task, [peer], memory=cap(session, job.rows, peer))
    session.lead(standings, [peer], at_least=1.5)


def curve(session: Session, job: Job, peer: str, others: Sequence[str], budgets: Sequence[Memory]) -> None:
    """Each budget is entered as one more contender, beside the default index."""
    task = job.task.head(CURVE_QUERIES)
    session.measure(job.rows, task, [peer], others=others, singly=False)
    default = session.ours(job.rows).contender.batch(task)
    for memory in budgets:
        built = session.ours(job.rows, memory)
        search = built.contender.batch(task)
        check(f"a budget of {memory} beside the default", default(), search())
        usual, seconds = medians(Clocked(default), Clocked(search))
        budget = f"{memory / 1e6:.3g} MB" if isinstance(memory, int) else memory
        session.enter(
            built._replace(name=f"orthoset in {budget}"), len(task.queries), seconds, seconds / usual, None
        )
