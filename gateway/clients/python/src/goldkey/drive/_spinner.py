"""Polls a pipe for a moment before a read sleeps on it, for as long as that pays.

Waking a process on an idle core can take longer than most replies do. `goldkey drive` waits for
calls and for its host by the same rule.
"""

from __future__ import annotations

import os
import select
from time import perf_counter

_LONGEST_SPIN = 250e-6
# A spin that took this long gave its core to other work, which costs far more than a miss.
_CORE_LOST = 1e-3
# With a slow host or a busy machine, only one wait in so many begins with a spin.
_MOST_RESTS = 255


class Spinner:
    def __init__(self, descriptor: int) -> None:
        self._poller = select.poll()
        self._poller.register(descriptor, select.POLLIN)
        # The waits to sit out after a miss. Each miss doubles it, and each hit lessens it.
        self._penalty = 0
        self._rests_left = 0

    def spin(self) -> None:
        """Returns when there is something to read, or it is better to sleep."""
        if self._rests_left:
            self._rests_left -= 1
            return
        start = perf_counter()
        while (taken := perf_counter() - start) < _LONGEST_SPIN:
            if self._poller.poll(0):
                self._penalty = self._penalty * 7 // 8
                return
            # The writer may be waiting for this very core.
            os.sched_yield()
        self._rests_left = _MOST_RESTS if taken > _CORE_LOST else self._penalty
        self._penalty = min(_MOST_RESTS, 2 * self._penalty + 1)
