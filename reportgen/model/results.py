"""Results of a scenario and of a project. Field names are the keys of results.json."""

from dataclasses import dataclass, field

from reportgen.model.checks import INTERNAL, Check, Finding, concern
from reportgen.model.costs import CostItem
from reportgen.model.given import Origin
from reportgen.model.hydraulics import LineResult
from reportgen.model.operation import Operation
from reportgen.model.project import Project, Scenario
from reportgen.units import Kind


@dataclass(frozen=True, slots=True)
class CostLine:
    """Amounts are in the project's currency: once for capital, yearly for the rest."""

    item: CostItem = field(metadata=INTERNAL)
    name: str
    type: str
    basis: str
    quantity: float
    quantity_kind: Kind = field(metadata={"json": "quantity_unit"})
    rate: float
    rate_kind: Kind = field(metadata=INTERNAL)
    amount: float
    assumed: bool


@dataclass(frozen=True, slots=True)
class Swing:
    """The NPV with one input lowered and raised by the project's sensitivity."""

    input: str
    npv_low: float
    npv_high: float


@dataclass(frozen=True, slots=True)
class Investment:
    """A scenario against its baseline."""

    baseline: str
    added_volume_m3: float
    added_capital: float
    added_operating_cost: float
    added_revenue: float
    yearly_gain: float
    cost_per_added_m3: float | None
    levelised_tariff_per_added_m3: float | None
    npv: float | None
    irr: float | None
    payback_years: float | None
    notes: tuple[str, ...]  # why a figure is missing, or should be read with care
    cash_flow: tuple[float, ...]  # by year, from year 0
    cumulative_present_value: tuple[float, ...]
    sensitivity: tuple[Swing, ...]


@dataclass(frozen=True, slots=True)
class Economics:
    currency: str
    items: tuple[CostLine, ...]
    capital_cost: float
    yearly_operating_cost: float
    yearly_energy_cost: float | None
    yearly_friction_energy_cost: float | None  # what friction alone would cost to pump against
    yearly_dra_cost: float | None
    yearly_revenue: float
    yearly_volume_m3: float
    yearly_mass_kg: float
    operating_cost_per_m3: float | None
    operating_cost_per_kg: float | None
    life_cost: float | None
    levelised_tariff_per_m3: float | None
    investment: Investment | None = None


@dataclass(frozen=True, slots=True)
class MotorResult:
    name: str
    electric_power_w: float
    pressure_rise_pa: float
    load: float | None  # shaft output against the rating
    input_against_rating: float | None


@dataclass(frozen=True, slots=True)
class DropResult:
    """From a station's outlet to the furthest inlet that was measured in its span."""

    to: str
    measured_pa: float
    predicted_pa: float
    error: float | None  # predicted over measured, less one; None where the measured pressure does not fall


@dataclass(frozen=True, slots=True)
class ReadingResult:
    station: str
    measured_inlet_pa: float | None
    predicted_inlet_pa: float
    measured_outlet_pa: float | None
    predicted_outlet_pa: float
    measured_outlet_head_m: float | None
    predicted_outlet_head_m: float
    outlet_error: float | None  # predicted over measured, less one
    drop: DropResult | None  # where there is one, it judges the friction and `outlet_error` does not
    outlet_from_motors_pa: float | None
    motors: tuple[MotorResult, ...]
    dra_ppm: float | None  # these three for the span that starts here
    predicted_drag_reduction: float | None
    achieved_drag_reduction: float | None


@dataclass(frozen=True, slots=True)
class FieldResult:
    test: str
    line: str
    flow_m3_s: float
    readings: tuple[ReadingResult, ...]


@dataclass(frozen=True, slots=True)
class ScenarioResult:
    scenario: Scenario = field(metadata=INTERNAL)
    name: str
    based_on: str | None
    findings: tuple[Finding, ...]
    lines: tuple[LineResult, ...]
    economics: Economics | None
    field_tests: tuple[FieldResult, ...] = ()
    operation: Operation = field(default_factory=Operation)
    assumptions: tuple[Origin, ...] = field(default=(), metadata=INTERNAL)  # defaults, and rows marked so

    @property
    def acceptable(self) -> bool:
        return all(finding.severity != "error" for finding in self.findings)

    def line(self, name: str) -> LineResult:
        return next(line for line in self.lines if line.name == name)

    @property
    def governing(self) -> tuple[LineResult, Check]:
        """The limit that is most used, a broken one first."""
        checks = [(line, check) for line in self.lines for check in line.checks if check.severity == "error"]
        return max(checks, key=lambda pair: concern(pair[1]))


@dataclass(frozen=True)
class Results:
    project: Project
    scenarios: tuple[ScenarioResult, ...]

    def scenario(self, name: str) -> ScenarioResult:
        return next(scenario for scenario in self.scenarios if scenario.name == name)
