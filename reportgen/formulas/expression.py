"""How an equation is written once and used three ways.

An equation is a plain function. The solver calls it on floats or arrays at no extra cost. Called on `Node`s
instead, it returns its own expression tree, which the report prints as symbols, numbers and cell formulas.
"""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import BuiltinFunctionType, FunctionType
from typing import Any, Self, TypeVar

from reportgen import units
from reportgen.units import Kind, Unit

Term = Any  # a float, an array or a Node
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Symbol:
    letter: str
    subscript: str
    meaning: str
    kind: Kind

    def __str__(self) -> str:
        return f"{self.letter}_{self.subscript}" if self.subscript else self.letter


@dataclass(frozen=True)
class Reference:
    short: str
    citation: str = ""  # empty for a definition or plain arithmetic, which needs no literature


class Constant(float):
    """A named number. An equation that uses one prints its symbol."""

    symbol: Symbol

    def __new__(cls, value: float, symbol: Symbol) -> Self:
        constant = super().__new__(cls, value)
        constant.symbol = symbol
        return constant

    def __reduce__(self) -> tuple[Any, ...]:
        return Constant, (float(self), self.symbol)


def _binary(operation: str, swap: bool = False) -> Callable[["Node", Term], "Node"]:
    def apply(self: "Node", other: Term) -> "Node":
        other = other if isinstance(other, Node) else Node("number", value=other)
        return Node(operation, (other, self) if swap else (self, other))

    return apply


@dataclass(frozen=True)
class Node:
    """An operation on `parts`, or a leaf: "operand" (value is its position), "constant" or "number".

    "in" takes an operand as a bare number in the unit `value`; "out" gives a bare number that unit.
    """

    operation: str
    parts: tuple["Node", ...] = ()
    value: Any = None

    __add__, __radd__ = _binary("+"), _binary("+", swap=True)
    __sub__, __rsub__ = _binary("-"), _binary("-", swap=True)
    __mul__, __rmul__ = _binary("*"), _binary("*", swap=True)
    __truediv__, __rtruediv__ = _binary("/"), _binary("/", swap=True)
    __pow__, __rpow__ = _binary("^"), _binary("^", swap=True)

    def __neg__(self) -> "Node":
        return Node("negate", (self,))


def operands(count: int) -> tuple[Node, ...]:
    return tuple(Node("operand", value=position) for position in range(count))


# The solver gets the bare functions, for speed. `Equation.tree` puts nodes in their place.
sqrt, exp, ln, log10 = math.sqrt, math.exp, math.log, math.log10
_FUNCTION_NAMES: dict[object, str] = {sqrt: "sqrt", exp: "exp", ln: "ln", log10: "log10"}


def _symbolic(value: object) -> object:
    if isinstance(value, Constant):
        return Node("constant", value=value)
    if isinstance(value, BuiltinFunctionType) and value in _FUNCTION_NAMES:
        name = _FUNCTION_NAMES[value]
        return lambda term: Node(name, (term if isinstance(term, Node) else Node("number", value=term),))
    return value


def in_unit(term: Term, unit: Unit) -> Term:
    """For an empirical formula that holds in one unit only."""
    return Node("in", (term,), unit) if isinstance(term, Node) else term / unit.scale


def out_of_unit(term: Term, unit: Unit) -> Term:
    return Node("out", (term,), unit) if isinstance(term, Node) else term * unit.scale


OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negate": operator.neg,
    "sqrt": sqrt,
    "exp": exp,
    "ln": ln,
    "log10": log10,
    "sum": lambda *terms: sum(terms),
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
}

PI = Constant(math.pi, Symbol("π", "", "", units.NUMBER))
G = Constant(units.STANDARD_GRAVITY, Symbol("g", "", "Standard gravity", units.ACCELERATION))
WATER = Constant(1000.0, Symbol("ρ", "w", "Density of water", units.DENSITY))


@dataclass(frozen=True, eq=False)
class Equation:
    title: str
    result: Symbol
    symbols: tuple[Symbol, ...]
    source: Reference
    function: Callable[..., Any]
    valid: tuple[tuple[Symbol, float, float], ...] = ()  # use outside these ranges raises a finding

    @cached_property
    def tree(self) -> Node:
        # Python would fold `2 * G` to a bare float, so the function runs with nodes for its constants.
        scope = {name: _symbolic(value) for name, value in self.function.__globals__.items()}
        return FunctionType(self.function.__code__, scope)(*operands(len(self.symbols)))


EQUATIONS: dict[Callable[..., Any], Equation] = {}


def equation(
    title: str,
    result: Symbol,
    symbols: Sequence[Symbol],
    source: Reference,
    valid: Sequence[tuple[Symbol, float, float]] = (),
) -> Callable[[Function], Function]:
    """Declares a function as an equation, with one symbol for each argument. The function is unchanged."""

    def declare(function: Function) -> Function:
        EQUATIONS[function] = Equation(title, result, tuple(symbols), source, function, tuple(valid))
        return function

    return declare
