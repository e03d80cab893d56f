"""The results. Their attributes are the keys of the command line's JSON, with numbers as ints."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Union

Element = Union[int, str]
"""An int in a prime field, and otherwise a polynomial as text."""


class _Readable:
    """Prints only the attributes that have a value."""

    def __repr__(self) -> str:
        names = (each.name for each in fields(self) if each.repr)  # type: ignore[arg-type]
        shown = (f"{name}={getattr(self, name)!r}" for name in names if getattr(self, name) is not None)
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class Verdict(_Readable):
    """Whether a claim holds, and why. It is true if the claim is."""

    holds: bool
    reason: str
    argument: str
    name: str | None
    p: int
    q: int
    claim: int
    order: int | None
    cofactor: int | None
    seed_holds: bool | None
    warning: str | None = None

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True, repr=False)
class _Counted(_Readable):
    p: int
    q: int
    order: int
    trace: int
    algorithm: str


@dataclass(frozen=True, repr=False)
class Twist(_Readable):
    """The quadratic twist."""

    order: int
    factors: list[tuple[int, int]]
    unfactored: int


@dataclass(frozen=True)
class SafeCurves:
    """SafeCurves' criteria. None stands where nothing was proved."""

    field: bool | None
    equation: bool | None
    base: bool | None
    rho: bool | None
    transfer: bool | None
    disc: bool | None
    ladder: bool | None
    twist: bool | None
    complete: bool | None
    ind: bool | None


@dataclass(frozen=True, repr=False)
class Subgroup(_Readable):
    """The subgroup in use, on which the verdict is."""

    order: int
    cofactor: int
    embedding_degree: int | None
    embedding_degree_at_least: int | None


@dataclass(frozen=True, repr=False)
class Endomorphism(_Readable):
    """The constants of the GLV method. `lambda` is a keyword, so it is `lambda_` here."""

    beta: Element
    lambda_: int


@dataclass(frozen=True, repr=False)
class Inspection(_Counted):
    """The facts by which a curve is judged. Whatever factoring has left open is None."""

    name: str | None
    j: Element
    group: list[int] | None
    factors: list[tuple[int, int]]
    unfactored: int
    cofactor: int | None
    generator: tuple[Element, Element] | None
    generator_modulus: str | None
    twist: Twist
    embedding_degree: int | None
    embedding_degree_at_least: int | None
    cm_discriminant: int | None
    cm_discriminant_at_least: int | None
    supersingular: bool
    anomalous: bool
    point_order: int | None
    safecurves: SafeCurves | None
    modulus: str | list[str] | None = None
    base_q: int | None = None
    base_trace: int | None = None
    fit: bool | None = None
    weaknesses: list[str] = field(default_factory=list)
    frobenius: list[int] = field(default_factory=list)
    subgroup: Subgroup | None = None
    standard: str | None = None
    endomorphism: Endomorphism | None = None


@dataclass(frozen=True, repr=False)
class Found(_Counted):
    """A curve that a search has found. `value` is what was walked, and is also there under its letter."""

    value: int
    letter: str | None
    modulus: str | list[str] | None
    form: str
    ainvs: list[Element]
    a: Element | None = field(default=None)
    b: Element | None = field(default=None)
    d: Element | None = field(default=None)
    name: str | None = None
    degree: int | None = None

    def __getattr__(self, name: str) -> int:
        if name == self.__dict__.get("letter"):
            return self.value
        raise AttributeError(name)


@dataclass(frozen=True, repr=False)
class Generated(_Counted):
    """A curve y^2 = x^3 + ax + b that ANSI X9.62 derives from `seed`, which is in hex."""

    a: int
    b: int
    seed: str
    generator: tuple[int, int]
    cofactor: int
    name: str | None = None


@dataclass(frozen=True, repr=False)
class Constructed(_Counted):
    """A curve y^2 = x^3 + ax + b that was made to have its order. For p = 2 or 3 it may have `ainvs` instead."""

    a: int | None
    b: int | None
    ainvs: list[int] | None
    cm_discriminant: int
    generator: tuple[int, int] | None
    cofactor: int
    name: str | None


@dataclass(frozen=True, repr=False)
class Isogeny(_Readable):
    """An isogeny of degree l onto y^2 = x^3 + ax + b. `from_` is the j of its source.

    Its map is (x, y) -> (x_num/x_den, y * y_num/y_den). Each polynomial has its highest power first.
    """

    l: int
    p: int
    modulus: str | list[str] | None
    a: Element
    b: Element
    j: Element
    kernel: list[Element]
    eigenvalue: int
    from_: Element | None = None
    x_num: list[Element] | None = None
    x_den: list[Element] | None = None
    y_num: list[Element] | None = None
    y_den: list[Element] | None = None


@dataclass(frozen=True, repr=False)
class TwistedCurve(_Readable):
    """A curve y^2 = x^3 + ax + b from one of the classes that share its j."""

    p: int
    modulus: str | list[str] | None
    a: Element
    b: Element
    j: Element
    order: int
    trace: int


@dataclass(frozen=True, repr=False)
class Converted(_Readable):
    """A curve in a new form. Edwards' has `d` in place of `b`. An image that lies at infinity is None."""

    form: str
    p: int
    modulus: str | list[str] | None
    a: Element
    b: Element | None = None
    d: Element | None = None
    complete: bool | None = None
    generator: tuple[Element, Element] | None = None
    point: tuple[Element, Element] | None = None


@dataclass(frozen=True, repr=False)
class Point(_Readable):
    """A point of the curve that has this equation, and its order. At infinity, x and y are None."""

    x: Element | None
    y: Element | None
    order: int
    name: str | None
    p: int
    modulus: str | list[str] | None
    equation: str
    generator: tuple[Element, Element] | None = field(repr=False)


@dataclass(frozen=True, repr=False)
class Steps(_Readable):
    """The work of Schoof's algorithm for one prime. Only l = 2 has the last two.

    Each polynomial has its highest power first. A pair (a, b) is the map (x, y) -> (a(x), b(x) * y).
    """

    division_polynomial: list[Element] | None = None
    frobenius: tuple[list[Element], list[Element]] | None = None
    frobenius_squared: tuple[list[Element], list[Element]] | None = None
    factor: list[Element] | None = None
    q: tuple[list[Element], list[Element]] | None = None
    sum: tuple[list[Element], list[Element]] | None = None
    x_to_the_q: list[Element] | None = None
    gcd: list[Element] | None = None


@dataclass(frozen=True, repr=False)
class Residue(_Readable):
    """What the prime l says about the trace: it is `t[0]` mod `modulus`. For l = p there are no steps."""

    l: int
    modulus: int
    t: list[int]
    method: str
    degree: int
    split: bool
    steps: Steps | None
