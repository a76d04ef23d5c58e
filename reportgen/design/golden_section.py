"""The least of a function of one value. It needs no slope: the least cost is often at a kink or on a limit."""

from collections.abc import Callable
from typing import TypeVar

Merit = TypeVar("Merit", float, tuple[float, ...])

_GOLDEN = (5**0.5 - 1) / 2


def refine(merit: Callable[[float], Merit], low: float, best: float, high: float, precision: float) -> float:
    """Narrows the bracket about the best value so far, so the result is never worse than `best`."""
    least = merit(best)
    while high - low > precision:
        far = high if high - best > best - low else low
        value = best + (1 - _GOLDEN) * (far - best)
        if (tried := merit(value)) < least:
            low, high = (best, high) if value > best else (low, best)
            best, least = value, tried
        else:
            low, high = (low, value) if value > best else (value, high)
    return best
