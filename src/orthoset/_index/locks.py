"""Locks that a fork waits for.

A fork in the middle of an update would leave the child half a codec and a lock that nobody will release.
"""

from __future__ import annotations

import os
import threading
import weakref

_LOCKS: weakref.WeakValueDictionary[int, threading.RLock] = weakref.WeakValueDictionary()
_forking = threading.local()


def fork_safe_lock() -> threading.RLock:
    lock = threading.RLock()
    _LOCKS[id(lock)] = lock
    return lock


def _acquire_all() -> None:
    _forking.held = []
    # Unlike iteration, `valuerefs` is safe while other threads make locks.
    for reference in _LOCKS.valuerefs():
        if (lock := reference()) is not None:
            lock.acquire()
            _forking.held.append(lock)


def _release_all() -> None:
    while _forking.held:
        _forking.held.pop().release()


os.register_at_fork(before=_acquire_all, after_in_parent=_release_all, after_in_child=_release_all)
