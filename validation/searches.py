"""The augmentation search of Paradip-Haldia-Barauni, beside the works that the study chose."""

from reportgen.design.searches import run_searches
from reportgen.report.searches.augmentation import AugmentationAccount
from reportgen.workbook import load
from validation.studies import EXAMPLES
from validation.tables import Row, Table


def phbpl_augmentation() -> Table:
    result = run_searches(load(EXAMPLES / "phbpl")).augmentation
    (sites,) = result.spans[0].booster_sites
    (loop,) = next(one for one in result.spans[1].options if one.measures == ("loop",)).works.loops
    rows = [
        Row("First site for one booster, Paradip to Haldia (km)", sites.start_m / 1000, "97.8"),
        Row("Last site for it (km)", sites.end_m / 1000, "229.4"),
        Row("Cheapest loop alone, Haldia to Bolpur: start (km)", loop.start_m / 1000, "170", "170"),
        Row("Its end (km)", loop.end_m / 1000, "207", "207"),
    ]
    account = AugmentationAccount(result)
    ranking = account.ranking().table
    life_cost = [column.head for column in ranking.columns].index("Life cost")
    designs = (
        f"{'Not acceptable' if row.style == 'fail' else f'Rank {row.cells[0]}'}, at a life cost of "
        f"{row.cells[life_cost]} {account.money_unit}. {row.cells[1].rstrip('.')}."
        for row in ranking.rows
    )
    introduction = (
        "The booster's range is recomputed from the figures above: 1,034.64 m of friction in 328 km, an MAOP of "
        "777.7 m, 50 m of suction, and ground that rises 4 m by km 158. The study's booster, Balasore, is at km 158. "
        "The loop is the study's own. The ranking below the table rests on the example's illustrative rates, and "
        "has no outside check."
    )
    return Table("Paradip-Haldia-Barauni: the augmentation search", introduction, rows, tuple(designs))
