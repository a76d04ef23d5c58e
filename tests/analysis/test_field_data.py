import pytest
from pytest import approx

from reportgen import units as u
from reportgen.design.study import calculate
from reportgen.report.tables.stations import measured
from tests.operation_support import FIXED_FRICTION, lift, solve_both_ways
from tests.support import WEIGHT, codes, finding, make_project

# With f = 0.02, 1200 m³/h through 100 km of 492 mm bore loses this much, by Darcy-Weisbach.
FRICTION_M = 0.02 * 100_000 / 0.492 * (1200 / 3600 / 0.190117) ** 2 / (2 * 9.80665)
PRESSURES = "Test,Station,Flow,Inlet pressure (m),Outlet pressure (m),Dose"
MOTORS = "Test,Station,Inlet pressure (psi),Voltage (kV),Current (A),Power factor,Motor rating (hp)"


def readings(result):
    return result.field_tests[0].readings


def test_motor_readings_give_the_meleiha_discharge():
    result = solve_both_ways(
        flows="Station,Flow (bbl/d)\nA,139000",
        measurements=f"{MOTORS}\nT,A,123,11,36,0.8,831\nT,A,,11,42,0.8,831",
    )
    (reading,) = readings(result)
    first, second = reading.motors
    assert [m.electric_power_w / u.HORSEPOWER for m in (first, second)] == approx([735.5, 858.1], rel=1e-3)
    assert [m.pressure_rise_pa / u.PSI for m in (first, second)] == approx([221.6, 258.5], rel=1e-3)
    assert reading.outlet_from_motors_pa / u.PSI == approx(603.1, rel=1e-3)
    assert [m.input_against_rating for m in (first, second)] == approx([0.885, 1.033], abs=1e-3)
    assert second.load == approx(1.033 * 0.95, abs=1e-3)
    assert "measured-motor-overload" not in codes(result)


def test_one_motor_of_two_gives_no_discharge():
    curves = "Pump,Flow (m3/h),Head (m)\nP,0,200\nP,300,80"
    pumps = "Station,Pump,Running,Arrangement\nA,P,2,series"
    sheets = lift(100, 200, pumps=pumps, pump_curves=curves, measurements=f"{MOTORS}\nT,A,,0.4,200,0.8,100")
    result = solve_both_ways(**sheets)
    assert readings(result)[0].outlet_from_motors_pa is None
    assert {"motors-not-all-read", "measured-motor-overload"} <= codes(result)


def test_a_missing_suction_is_said_to_be_predicted():
    assert "suction-not-measured" in codes(solve_both_ways(measurements=f"{MOTORS}\nT,A,,11,36,0.8,"))


@pytest.mark.parametrize("arrival", [0, 35])
def test_the_reduction_achieved_comes_from_the_measured_drop(arrival):
    discharge = 0.7 * FRICTION_M + arrival
    rows = f"{PRESSURES}\nT,A,,,{discharge},20 ppm\nT,Z,,{arrival},,"
    reading = readings(solve_both_ways(project=FIXED_FRICTION, measurements=rows))[0]
    assert reading.achieved_drag_reduction == approx(0.3, abs=1e-4)
    assert reading.predicted_drag_reduction == approx(0.376, abs=5e-4)
    assert reading.outlet_error == approx((1 - 0.37579) * FRICTION_M / discharge - 1, abs=1e-4)


def test_a_line_that_may_have_run_slack_gives_no_reduction():
    result = solve_both_ways(
        profile="Chainage (km),Elevation (m)\n50,700", measurements=f"{PRESSURES}\nT,A,,,900,20 ppm\nT,Z,,5,,"
    )
    assert readings(result)[0].achieved_drag_reduction is None
    assert "slack" in finding(result, "reduction-not-measurable").message


def test_a_test_flow_keeps_the_blend_at_the_inlet():
    result = solve_both_ways(
        project=FIXED_FRICTION,
        scenarios="Scenario,Fluid\nBase,Light",
        fluids="Fluid,Specific gravity,Viscosity (cSt)\nLight,0.8,5\nHeavy,0.9,5",
        flows="Station,Flow (m3/h),Fluid\nA,600,Light\nA,600,Heavy",
        measurements=f"{PRESSURES}\nT,A,510 t/h,,100,",
    )
    assert result.field_tests[0].flow_m3_s * 3600 == approx(600)
    assert readings(result)[0].predicted_outlet_pa == approx(850 * 9.80665 * FRICTION_M / 4, rel=1e-4)


def test_a_test_dose_is_on_the_basis_of_the_station():
    result = solve_both_ways(dra="Station,Dose\nA,30 ppmw", measurements=f"{PRESSURES}\nT,A,,,400,40 ppmw")
    assert readings(result)[0].dra_ppm == approx(40 * 0.85)


def test_a_test_does_not_use_a_default_or_leave_a_range_in_silence():
    (result,) = calculate(make_project(measurements=f"{PRESSURES}\nTrial 4,A,,,400,5 ppm")).scenarios
    assert finding(result, "dra-out-of-range").message.startswith("Trial 4: ")
    assert "DRA constant A" in {origin.label for origin in result.assumptions}


def test_a_measured_arrival_makes_the_drop_the_judge_of_the_friction():
    # The outlet is above the prediction only because the line was held at 200 m.
    rows = f"{PRESSURES}\nT,A,,,{0.8 * FRICTION_M + 200},\nT,Z,,200,,"
    result = solve_both_ways(project=FIXED_FRICTION, measurements=rows)
    reading = readings(result)[0]
    assert reading.outlet_error < 0
    assert reading.drop.measured_pa == approx(0.8 * FRICTION_M * WEIGHT)
    assert reading.drop.predicted_pa == approx(FRICTION_M * WEIGHT, rel=1e-4)
    table = measured([result, result], u.Units("metric"))
    assert table.columns[0].head == "Scenario"
    errors = {row.cells[2]: row.cells[-1] for row in table.rows if row.cells[-1] != "–"}
    assert errors == {"Drop, A to Z": "+25.0"}


def test_a_drop_may_end_at_a_gauge_along_the_span():
    result = solve_both_ways(
        project=FIXED_FRICTION,
        stations="Station,Chainage (km),Elevation (m),Type\nA,0,0,pump\nM,25,0,point\nZ,100,0,terminal",
        measurements=f"{PRESSURES}\nT,A,,,700,\nT,M,,600,,",
    )
    drop = readings(result)[0].drop
    assert (drop.to, drop.error) == ("M", approx(FRICTION_M / 4 / 100 - 1, rel=1e-4))


def test_a_line_that_may_have_run_slack_gives_no_drop():
    result = solve_both_ways(
        profile="Chainage (km),Elevation (m)\n50,700", measurements=f"{PRESSURES}\nT,A,,,900,\nT,Z,,5,,"
    )
    assert readings(result)[0].drop is None
    assert "slack" in finding(result, "drop-not-comparable").message
