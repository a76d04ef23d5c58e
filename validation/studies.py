"""Four real pipelines: our results, each study's own, and the study recomputed without its slips."""

from dataclasses import replace
from pathlib import Path

from reportgen import units as u
from reportgen.analysis.scenario import solve_scenario
from reportgen.design.searches import run_searches
from reportgen.model.hydraulics import SpanResult
from reportgen.model.results import ScenarioResult
from reportgen.workbook import load
from tests.support import CASES, ROOT, first_span
from validation.tables import Row, Table

EXAMPLES = ROOT / "projects"
KG_CM2 = 98_066.5
ATMOSPHERE = 101_325

# Scenario, station, then as recomputed: flow, friction, discharge, margin; then as printed: friction, discharge.
_PHBPL_SPANS = [
    ("Before", "Paradip", "1,617.65", "556.92", "610.92", "194.3", "556.13", "608.13"),
    ("Before", "Haldia", "1,102.94", "891.45", "983.45", "91.8", "889.39", "981.39"),
    ("Before", "Bolpur", "", "1,075.10", "1,119.10", "34.1", "1,060.17", "1,104.17"),
    ("No works", "Paradip", "2,159.09", "1,034.64", "1,088.64", "−310.9", "1,031.08", "1,083.86"),
    ("No works", "Haldia", "1,306.82", "1,344.34", "1,436.34", "−397.7", "", ""),
    ("No works", "Bolpur", "", "1,623.07", "1,667.07", "−510.4", "", ""),
    ("After", "Paradip", "", "498.39", "552.39", "225.3", "497.05", "549.05"),
    ("After", "Balasore", "", "536.25", "586.25", "191.5", "534.80", "584.80"),
    ("After", "Haldia", "", "942.68", "1,034.68", "3.9", "940.65", "1,032.65"),
    ("After", "Bolpur", "", "1,329.96", "1,373.96", "−217.3", "1,327.83", "1,371.83"),
    ("After with DRA", "Bolpur", "", "847.86", "891.86", "", "", ""),
]
# Scenario, inlet, arrival, then the life cost of steel, station, energy and line fill, and the total.
_BOMMIDI_SIZES = [
    ("NPS 14", "69.74", "3.00", "252.8", "176.1", "2,150.0", "652.1", "3,231.1"),
    ("NPS 16", "19.73", "3.99", "289.6", "49.8", "608.1", "859.7", "1,807.2"),
    ("NPS 18", "10.93", "18.87", "326.3", "27.6", "337.1", "1,095.8", "1,786.9"),
]


def _solved(folder: Path) -> dict[str, ScenarioResult]:
    project = load(folder)
    return {scenario.name: solve_scenario(project, scenario) for scenario in project.scenarios}


def _span(result: ScenarioResult, station: str) -> SpanResult:
    return next(span for line in result.lines for span in line.spans if span.origin == station)


def phbpl() -> Table:
    results, rows = _solved(CASES / "phbpl"), []
    for scenario, station, flow, friction, discharge, margin, *printed in _PHBPL_SPANS:
        span, name = _span(results[scenario], station), f"{scenario}, {station}"
        rows += [
            Row(f"{name}: flow (m³/h)", span.flow_m3_s * u.HOUR, flow),
            Row(f"{name}: friction (m)", span.friction_head_m, friction, printed[0]),
            Row(f"{name}: discharge (m)", span.discharge_head_m, discharge, printed[1]),
            Row(f"{name}: least MAOP margin (m)", span.maop.margin_head_m, margin),
        ]
    trunk = _span(results["After"], "Paradip")
    bolpur, treated = (_span(results[name], "Bolpur") for name in ("After", "After with DRA"))
    rows += [
        Row("MAOP of 30 × 0.312 in (m)", trunk.maop.maop_head_m, "777.7"),
        Row("MAOP of 18 × 0.25 in (m)", bolpur.maop.maop_head_m, "1,038.6"),
        Row("After, Bolpur: place of the least margin (km)", bolpur.maop.chainage_m / 1000, "232"),
        Row("Drag reduction required at Bolpur (%)", 100 * bolpur.required_drag_reduction, "17.93"),
        Row(
            "The same by the conservative rule (%)", 100 * bolpur.conservative_drag_reduction, "27.7", "27.76"
        ),
        Row("Dose that `auto` chooses (ppm)", treated.dra_ppm, "11.5"),
        Row("Drag reduction at that dose (%)", 100 * treated.drag_reduction, "36.25"),
    ]
    notes = (
        "The study's friction is 0.1% to 0.4% lower than ours in every span but one. The cause is not known.",
        "The exception is Bolpur before the works, where the study has 260.57 m for the stretch from Dumri to "
        "Barauni. Its own inputs give 276.94 m.",
        "From Paradip to Haldia the study takes 2 m of static head in every span. Its station table gives 4 m from "
        "Paradip and none from Balasore.",
        "The study's MAOP heads are 0.17% higher, because it converts at 14.2 psi to the kg/cm² rather than 14.223.",
        "Bolpur's limit is at km 232, where the thin wall starts, and friction has already lowered the pressure "
        "there. The study holds the station's own discharge to the thin wall's MAOP and credits only the thin pipe. "
        "reportgen gives that conservative figure beside the exact one. The study also quotes 24.3% for it.",
        "The correlation is valid from 11.5 ppm, so `auto` gives more reduction than is required.",
    )
    introduction = (
        "An augmentation of two crude lines with a booster, loops and drag reducer. Heads are m of crude."
    )
    return Table("Paradip-Haldia-Barauni", introduction, [row for row in rows if row.expected], notes)


def _meleiha_hydraulics() -> list[Row]:
    project = load(CASES / "meleiha")
    loops, full, treated = (solve_scenario(project, one).lines[0].spans[0] for one in project.scenarios)
    first = project.scenarios[0]
    explicit = replace(first, settings=replace(first.settings, friction_method="swamee-jain"))
    by_swamee_jain = solve_scenario(project, explicit).lines[0].spans[0]
    trials = [("11.5", "36.2", "37"), ("20", "37.6", "40.4"), ("21", "37.7", "35.4")]
    return [
        Row("Loops: friction (m)", loops.friction_head_m, "680.05", "675"),
        Row("Loops: friction by Swamee-Jain (m)", by_swamee_jain.friction_head_m, "678.04"),
        Row("Loops: discharge (m)", loops.discharge_head_m, "491.15", "486.1"),
        Row("Full rate: friction (m)", full.friction_head_m, "1,154.80", "1,199"),
        Row("Full rate: discharge (m)", full.discharge_head_m, "965.90", "1,010"),
        Row("With DRA: drag reduction (%)", 100 * treated.drag_reduction, "37.53"),
        Row("With DRA: friction (m)", treated.friction_head_m, "721.38", "715, measured"),
        Row("With DRA: discharge (m)", treated.discharge_head_m, "532.48", "526, measured"),
        *(
            Row(
                f"Drag reduction at {ppm} ppm (%)",
                100 * first_span(dra=f"Station,Dose (ppm)\nA,{ppm}").drag_reduction,
                expected,
                f"{measured}, measured",
            )
            for ppm, expected, measured in trials
        ),
    ]


def _friction_cost(result: ScenarioResult, head_m: float) -> float:
    """What pumping against another friction head would cost. Power is in proportion to head."""
    return result.economics.yearly_friction_energy_cost * head_m / result.lines[0].spans[0].friction_head_m


def meleiha() -> Table:
    results = _solved(EXAMPLES / "meleiha")
    before, after = results["Booster stopped"], results["Loops and DRA"]
    (fit,) = results["DRA alone"].lines[0].correlations
    reading = after.field_tests[0].readings[0]
    motors = zip((36, 42), reading.motors, ("735.5", "858.1"), strict=True)
    dra_cost = results["365 days"].economics.yearly_dra_cost
    power = _friction_cost(before, 675), _friction_cost(after, 609)
    barrels = [result.economics.yearly_volume_m3 / u.BARREL for result in (before, after)]
    added_cost = (dra_cost + power[1] - power[0]) / (barrels[1] - barrels[0])
    rows = [
        *_meleiha_hydraulics(),
        Row("Exponential fit to three tests: A", fit.constant_a, "34.524", "34.524"),
        Row("Exponential fit to three tests: B", fit.constant_b, "0.004336", "0.00424"),
        *(Row(f"Motor at {amps} A (hp)", m.electric_power_w / u.HORSEPOWER, hp) for amps, m, hp in motors),
        Row("Discharge from the motor readings (psi)", reading.outlet_from_motors_pa / u.PSI, "603.1"),
        Row("Drag reducer for 365 days ($)", dra_cost, "1,253,775"),
        Row("Power against 675 m of friction at 104,145 bbl/d ($ million)", power[0] / 1e6, "0.611"),
        Row("Power against 609 m of friction at 139,000 bbl/d ($ million)", power[1] / 1e6, "0.735"),
        Row("Yearly volume before (million bbl)", barrels[0] / 1e6, "36.49"),
        Row("Yearly volume after (million bbl)", barrels[1] / 1e6, "48.71"),
        Row("Cost of an added barrel on those figures ($)", added_cost, "0.113"),
    ]
    notes = (
        "With drag reducer, the calculated discharge is 1.2% above the measured one. Of the four studies, this "
        "and the three dose trials are the only comparisons with field measurements.",
        "The trials scatter by up to 2.8 points about the correlation, even in the crude that it was made for.",
        "For the loops alone the study's calculation is 0.7% below Colebrook-White. Swamee-Jain accounts for 0.3%; "
        "the rest is not explained. Its full-rate figures are read from field curves, not calculated.",
        "The study's table of doses continues along the fit with B = 0.004336, but its text gives 0.00424. "
        "The default correlation keeps 0.00424, which claims less.",
        "The motor and cost figures in the *Recomputed* column are the study's own. Its motor powers take 746 W "
        "to the horsepower, where we take 745.7.",
        "The study costs its power at 675 m and 609 m of friction, so those two rows are scaled to its heads. "
        "The 609 m contradicts its own measured 715 m; `projects/meleiha` uses the calculated heads.",
    )
    return Table("Meleiha to El-Hamra", "A crude line upgraded with two loops and drag reducer.", rows, notes)


def bommidi() -> Table:
    results, rows = _solved(EXAMPLES / "bommidi"), []
    project = load(EXAMPLES / "bommidi")
    for name, inlet, arrival, *costs, total in _BOMMIDI_SIZES:
        span, economics = results[name].lines[0].spans[0], results[name].economics
        amounts = {item.name: item.amount for item in economics.items}
        amounts["Energy"] *= project.settings.life_years
        items = zip(("Steel", "Pump station", "Energy", "Line fill"), costs, strict=True)
        rows += [
            Row(f"{name}: inlet (kg/cm²)", span.discharge_pressure_pa / KG_CM2, inlet),
            Row(f"{name}: arrival (kg/cm²)", span.arrival_pressure_pa / KG_CM2, arrival),
            *(Row(f"{name}: {item.lower()} (₹ million)", amounts[item] / 1e6, cost) for item, cost in items),
            Row(f"{name}: life cost (₹ million)", economics.life_cost / 1e6, total),
        ]
    search = run_searches(project).diameter
    needed = results["Published"].lines[0].spans[0].discharge_pressure_pa
    rows += [
        Row("Best outside diameter (mm)", search.continuous_m * 1000, "432.3", "363.2"),
        Row("Its inlet (kg/cm²)", search.continuous.inlet_pressure_pa / KG_CM2, "13.35"),
        Row("Its life cost (₹ million)", search.continuous.design.life_cost / 1e6, "1,730.5", "about 800"),
        Row("Best standard size (mm)", search.standard_m * 1000, "457.2"),
        Row("Inlet that the study's 363.2 mm needs (kg/cm²)", needed / KG_CM2, "59.18", "4.267"),
        Row("Arrival from Hassan (kg/cm²)", search.upstream.arrival_pressure_pa / KG_CM2, "10.94", "10.95"),
    ]
    notes = (
        "The study's pipe cannot deliver. Its constraint divides the flow by the square of the transmission factor "
        "where it should square their ratio, which makes friction 640 times too small.",
        "From NPS 16 up, high ground near the start sets the inlet pressure, so the diesel arrives with more than "
        "the 3 kg/cm² minimum.",
    )
    return Table(
        "Devanagonthi to Bommidi", "A new diesel line, sized for least cost over 30 years.", rows, notes
    )


def alaska() -> Table:
    project = load(EXAMPLES / "alaska")
    section = solve_scenario(project, project.scenario("Level ground")).lines[0].spans[0].sections[0]
    searches = {search.scenario: search.pipes for search in run_searches(project).stations}
    limits = {pipe.grade: pipe.min_maop_pa for pipe in searches["Route"] if pipe.wall_m < 0.5 * u.INCH}
    counts = zip(searches["Level ground"], ("5", "4", "4", "3"), strict=True)
    rows = [
        Row("Reynolds number at 2 m/s", section.legs[0].reynolds, "371,752"),
        Row("Fanning friction factor", section.legs[0].friction_factor / 4, "0.003538", "0.0035736"),
        Row("Gradient (m/km)", 1000 * section.head_loss_m / section.length_m, "2.3666"),
        Row("Limit of 0.462 in X65 (atm)", limits["X65"] / ATMOSPHERE, "61.3", "80.6"),
        Row("Limit of 0.462 in X70 (atm)", limits["X70"] / ATMOSPHERE, "66.0", "85.6"),
        *(
            Row(
                f"Stations on level ground at {pipe.min_maop_pa / ATMOSPHERE:.2f} atm",
                pipe.pump_stations,
                count,
            )
            for pipe, count in counts
        ),
    ]
    notes = (
        "The study's friction factor is 1% above what its own formula, 0.046 Re^−0.2, gives.",
        "The recomputed gradient takes g as 9.81 m/s².",
        "The study's limits rest on stresses of 551.6 and 585.5 MPa, which are above the yield strength of those "
        "grades. reportgen uses the specified minimum yield strength and a design factor of 0.72.",
        "The example's route is approximate, so it validates no pressure on the real line.",
    )
    return Table("Trans-Alaska", "Pump stations placed along a 48 in crude line.", rows, notes)
