"""The two kinds of iteration that the analysis needs."""

from collections.abc import Callable, Sequence
from typing import Any

from reportgen.errors import ReportgenError


def fixed_point(function: Callable[..., Any], guess: float, arguments: Sequence[float]) -> float:
    """The x for which function(x, *arguments) = x, by secants. SciPy's own takes 50 times as long a call."""
    previous, current = guess, function(guess, *arguments)
    previous_gap = current - previous
    for _ in range(100):
        image = function(current, *arguments)
        gap = image - current
        if abs(gap) <= 1e-13 * current or gap == previous_gap:
            return image
        following = current - gap * (current - previous) / (gap - previous_gap)
        previous, previous_gap, current = current, gap, following if following > 0 else image
    raise ReportgenError(f"The {function.__name__} equation did not converge for {tuple(arguments)}.")


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function that changes sign between two bounds is zero."""
    # SciPy's takes longer to import than a whole project takes to solve.
    from fluids.numerics import brenth

    solve: Callable[..., float] = brenth  # fluids has no annotations
    return float(solve(function, low, high, xtol=1e-14 * (high - low), rtol=1e-14, maxiter=500))
