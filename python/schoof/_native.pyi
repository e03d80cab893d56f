from typing import Any, Optional, final

from typing_extensions import Self, TypeAlias

__all__ = ["VERSION", "Worker", "count", "generate", "inspect", "search", "traces", "verify"]

# The first argument or None, and the keywords.
_Curve: TypeAlias = tuple[object, object]
# The algorithm, the threads and the timeout.
_Running: TypeAlias = tuple[str, Optional[int], Optional[float]]

VERSION: str

@final
class Worker:
    def __iter__(self) -> Self: ...
    def __next__(self) -> list[Any]: ...

def count(curve: _Curve, running: _Running) -> int: ...
def verify(curve: _Curve, running: _Running) -> dict[str, Any]: ...
def inspect(
    curve: _Curve, running: _Running, effort: float, factors: list[int], point: Optional[str]
) -> dict[str, Any]: ...
def search(
    curve: _Curve,
    running: _Running,
    letter: Optional[str],
    range: tuple[int, Optional[int], int],
    cofactors: tuple[int, Optional[int]],
) -> Worker: ...
def traces(curve: _Curve, running: _Running, start: int, stop: int) -> Worker: ...
def generate(
    running: _Running,
    field: tuple[Optional[int], Optional[int]],
    a: int,
    cofactor: int,
    twist: bool,
    seed: Optional[bytes],
) -> dict[str, Any]: ...
