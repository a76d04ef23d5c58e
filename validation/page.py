"""The text of docs/validation.md."""

from functools import cache

import numpy as np

from tests.support import ROOT
from validation import published, pumps, searches, studies
from validation.epanet import differences, random_line
from validation.tables import Table

PAGE = ROOT / "docs" / "validation.md"
COMPARISONS = (
    published.handbooks,
    pumps.operating_points,
    studies.phbpl,
    searches.phbpl_augmentation,
    studies.meleiha,
    studies.bommidi,
    studies.alaska,
)
_RANDOM_LINES = 25

_OPENING = """# Validation

<!-- Generated: python -m validation -->

reportgen's results beside published examples, EPANET and four pipeline studies. `python -m validation`, run in a
checkout with the `dev` extra installed, writes this page. The tests fail if the page is stale, or if a row differs
by more than 0.2% (0.1% for the published examples) and by more than the rounding of the outside figure.

Each study has slips. *Recomputed* is what the study's inputs give by the [methods](methods.md), worked outside
reportgen. It checks our arithmetic, not the methods. *The study's* is the figure that the study printed,
where we have it. The studies' figures are taken at second hand. A difference with no note is rounding."""


@cache
def tables() -> tuple[Table, ...]:
    return tuple(compare() for compare in COMPARISONS)


def _looped_lines() -> str:
    lines = [random_line(seed) for seed in range(_RANDOM_LINES)]
    same, colebrook = (
        np.max([differences(line, method) for line in lines], axis=0)
        for method in ("swamee-jain", "colebrook")
    )
    names = ("Pressure at a node", "Loss from a node to the terminal", "Flow in the main")
    rows = "\n".join(
        f"| {name} | {a:.2%} | {b:.2%} |" for name, a, b in zip(names, same, colebrook, strict=True)
    )
    return f"""## EPANET: looped lines

{_RANDOM_LINES} seeded random lines of 30 points, with unequal loops, receipts, deliveries and minor losses, solved by
EPANET 2.2. Each figure is the worst at any node or pipe of any line.

| Greatest difference in | With Swamee-Jain, as in EPANET | With Colebrook-White, our default |
| --- | --: | --: |
{rows}

- With the same friction method, EPANET loses about 0.08% less, because it takes g as 32.2 ft/s².
- The last column adds the error of Swamee-Jain, which is an explicit approximation to Colebrook-White."""


def text() -> str:
    handbooks, *others = (table.markdown() for table in tables())
    return "\n\n".join([_OPENING, handbooks, _looped_lines(), *others]) + "\n"
