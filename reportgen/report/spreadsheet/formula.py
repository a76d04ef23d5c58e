"""Expression trees as cell formulas, each with the value that a spreadsheet program will find for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from reportgen.formulas.expression import EQUATIONS, OPERATIONS, PI, Constant, Node
from reportgen.units import Unit

_NEGATION, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_BINDING = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}


@dataclass(frozen=True)
class Term:
    """Formula text, without the leading =. No text of a user's ever enters one.

    `value` is a number or text, or an array where the formula is filled down a column.
    """

    text: str
    value: Any
    binding: int = _ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def __add__(self, other: "Term") -> "Term":
        return operate("+", self, other)

    def __sub__(self, other: "Term") -> "Term":
        return operate("-", self, other)

    def __mul__(self, other: "Term") -> "Term":
        return operate("*", self, other)

    def __truediv__(self, other: "Term") -> "Term":
        return operate("/", self, other)


def literal(number: float) -> Term:
    text = repr(float(number) + 0.0).removesuffix(".0").upper()
    return Term(text, float(number), _NEGATION if number < 0 else _ATOM)


def constant(number: Constant) -> Term:
    return Term("PI()", float(PI)) if number.symbol == PI.symbol else literal(number)


def operate(operation: str, *parts: Term) -> Term:
    value = OPERATIONS[operation](*(part.value for part in parts))
    if operation == "negate":
        # A spreadsheet reads -A^2 as (-A)^2, so nothing about a negation is left to precedence.
        return Term(f"-{parts[0].within(_ATOM)}", value, _NEGATION)
    if operation not in _BINDING:
        return Term(f"{operation.upper()}({','.join(part.text for part in parts)})", value)
    binding = _BINDING[operation]
    left = parts[0].within(_ATOM if operation == "^" else binding)
    return Term(f"{left}{operation}{parts[1].within(binding + 1)}", value, binding)


def from_tree(tree: Node, operands: Sequence[Term], named: Callable[[Constant], Term] = constant) -> Term:
    if tree.operation == "operand":
        return operands[tree.value]
    if tree.operation == "constant":
        return named(tree.value)
    if tree.operation == "number":
        return literal(tree.value)
    parts = [from_tree(part, operands, named) for part in tree.parts]
    if tree.operation in ("in", "out"):
        scale = tree.value.scale
        return (
            parts[0]
            if scale == 1
            else operate("/" if tree.operation == "in" else "*", parts[0], literal(scale))
        )
    return operate(tree.operation, *parts)


def apply(equation: Callable[..., Any], *operands: Term) -> Term:
    return from_tree(EQUATIONS[equation].tree, operands)


def in_unit(term: Term, unit: Unit) -> Term:
    shifted = term - literal(unit.offset) if unit.offset else term
    return shifted if unit.scale == 1 else shifted / literal(unit.scale)


def choice(test: str, is_true: bool, yes: str, no: str) -> Term:
    """One of two words. A test that cannot be worked out gives the second."""
    return Term(f'IFERROR(IF({test},"{yes}","{no}"),"{no}")', yes if is_true else no)
