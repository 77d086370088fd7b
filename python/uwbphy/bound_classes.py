"""What the compiled modules add to their classes as they load: a lock, and a repr."""
import functools
import threading
import weakref
from collections.abc import Callable
from types import ModuleType
from typing import Any

_locks: weakref.WeakKeyDictionary[object, threading.RLock] = weakref.WeakKeyDictionary()


def _locked(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def call(self: object, *arguments: Any, **keywords: Any) -> Any:
        with _locks.get(self) or _locks.setdefault(self, threading.RLock()):
            return method(self, *arguments, **keywords)
    return call


def lock_methods(*classes: type) -> None:
    """Lets one thread at a time into each object of these classes. The core's objects are not
    thread-safe, so a class needs this once any of its methods releases the GIL."""
    for bound in classes:
        for name, member in list(vars(bound).items()):
            if not name.startswith("_") and type(member).__name__ == "instancemethod":
                setattr(bound, name, _locked(member))


def _describe(self: Any) -> str:
    """A block shows its name in the flowgraph, and any other object its entries or properties."""
    name = type(self).__name__
    if hasattr(self, "to_basic_block"):
        return f"<uwbphy block {self.alias()}>"
    values = self.to_dict() if hasattr(self, "to_dict") else {
        key: getattr(self, key) for key, member in vars(type(self)).items()
        if isinstance(member, property)}
    return f"{name}({', '.join(f'{key}={value!r}' for key, value in values.items())})"


def describe_all(module: ModuleType) -> None:
    """Gives a repr to each class of the module that has none of its own."""
    for bound in vars(module).values():
        if (isinstance(bound, type) and not issubclass(bound, Exception)
                and "__repr__" not in vars(bound)):
            setattr(bound, "__repr__", _describe)
