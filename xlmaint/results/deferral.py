"""Put off a costly field of a result until somebody reads it."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import TYPE_CHECKING, TypeVar, cast

Value = TypeVar("Value")


class _Pending(partial[object]):
    pass


def deferred(work: Callable[..., Value], *arguments: object) -> Value:
    """Stand in for what `work` returns, as a field of a class that is `Deferring`."""
    return cast(Value, _Pending(work, *arguments))


class Deferring:
    """A dataclass with this base works out a `deferred` field once, when it is first read.

    It still compares, copies and pickles as if it had held the value all along.
    """

    def __getstate__(self) -> dict[str, object]:
        return vars(self)

    def __setstate__(self, state: dict[str, object]) -> None:
        object.__setattr__(self, "__dict__", state)

    # A type checker would take this method to mean that every attribute exists.
    if not TYPE_CHECKING:

        def __getattribute__(self, name):
            if name == "__dict__":
                return {each.name: getattr(self, each.name) for each in fields(self)}
            value = super().__getattribute__(name)
            if isinstance(value, _Pending):
                object.__setattr__(self, name, value := value())
            return value
