"""The kinds of iteration that the analysis needs."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from reportgen.errors import ReportgenError

_TURBULENT_EXPONENT = 1.8  # of loss against flow
_MOST_SECANTS = 8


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


def balanced_share(losses: Callable[[float], tuple[float, float]], ratio: float) -> float:
    """The first leg's share of a flow at which two legs lose the same. `ratio` guesses first flow over second.

    In logarithms the losses are nearly straight, so a few secants do. A kink that defeats them is bracketed.
    """
    slope, previous_step, previous_gap = _TURBULENT_EXPONENT, 0.0, 0.0
    for _ in range(_MOST_SECANTS):
        first, second = losses(ratio / (1 + ratio))
        if first <= 0 or second <= 0:
            break
        gap = math.log(first / second)
        if previous_step and abs(gap) > 1e-14:
            slope = (gap - previous_gap) / previous_step
        if slope < 0.1:
            break
        previous_step, previous_gap = -gap / slope, gap
        ratio *= math.exp(previous_step)
        if abs(gap) < 1e-11:
            return ratio / (1 + ratio)
    return root(lambda share: operator.sub(*losses(share)), 0, 1)
