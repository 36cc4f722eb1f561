"""Results kept in memory between requests."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar, cast

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")


class Memo:
    """A cache of the latest results.

    A key must change whenever its result could. Then nothing is lost if the cache is emptied.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._slots: OrderedDict[Hashable, tuple[threading.Lock, list[Any]]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, work_out: Callable[[], T]) -> T:
        with self._lock:
            turn, result = self._slots.setdefault(key, (threading.Lock(), []))
            self._slots.move_to_end(key)
            if len(self._slots) > self._size:
                self._slots.popitem(last=False)
        # Twenty people opening one page wait for one calculation rather than making twenty.
        with turn:
            if not result:
                result.append(work_out())
        return cast(T, result[0])

    def get_many(self, keys: Iterable[K], work_out: Callable[[list[K]], Mapping[K, T]]) -> dict[K, T]:
        """The result for each key. Those that are not in the cache are worked out in one call."""
        with self._lock:
            slots = {key: self._slots.get(key) for key in keys}
        found = {key: slot[1][0] for key, slot in slots.items() if slot and slot[1]}
        if missing := [key for key in slots if key not in found]:
            found |= work_out(missing)
        return {key: self.get(key, partial(found.__getitem__, key)) for key in slots}
