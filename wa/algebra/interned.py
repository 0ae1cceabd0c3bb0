"""Values that exist once each, so that hashing and comparing them costs what it does for a pointer."""

from threading import Lock
from typing import Any, ClassVar, Self
from weakref import WeakValueDictionary

_CREATION = Lock()


class Interned:
    """An immutable value, identified by its constructor's arguments.

    A subclass stores them in `_fill`, and sets `order`: a sort key that is the same in every process.
    """

    __slots__ = ("__weakref__", "_fields", "order")
    _pool: ClassVar["WeakValueDictionary[tuple[Any, ...], Any]"]
    _fields: tuple[Any, ...]
    order: Any

    def __init_subclass__(cls) -> None:
        cls._pool = WeakValueDictionary()

    def __new__(cls, *fields: Any) -> Self:
        found = cls._pool.get(fields)
        if found is None:
            found = super().__new__(cls)
            found._fields = fields
            found._fill(*fields)
            with _CREATION:
                found = cls._pool.setdefault(fields, found)
        return found

    def _fill(self, *fields: Any, **unused: Any) -> None:
        raise NotImplementedError

    def __lt__(self, other: Self) -> bool:
        return self.order < other.order

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), self._fields

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._fields}"
