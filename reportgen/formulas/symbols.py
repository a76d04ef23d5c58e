"""The nomenclature: symbols that more than one family of equations uses."""

from reportgen import units as u
from reportgen.formulas.expression import Symbol

OUTSIDE_DIAMETER = Symbol("D", "o", "Outside diameter", u.DIAMETER)
BORE = Symbol("D", "", "Bore", u.DIAMETER)
WALL = Symbol("t", "", "Wall thickness", u.WALL)
LENGTH = Symbol("L", "", "Length", u.CHAINAGE)
CHAINAGE = Symbol("x", "", "Chainage", u.CHAINAGE)
START = Symbol("x", "1", "Chainage at the start", u.CHAINAGE)
END = Symbol("x", "2", "Chainage at the end", u.CHAINAGE)
ELEVATION = Symbol("z", "", "Elevation", u.HEAD)
START_ELEVATION = Symbol("z", "1", "Elevation at the start", u.HEAD)
END_ELEVATION = Symbol("z", "2", "Elevation at the end", u.HEAD)

DENSITY = Symbol("ρ", "", "Density", u.DENSITY)
VISCOSITY = Symbol("ν", "", "Kinematic viscosity", u.VISCOSITY)
BULK_MODULUS = Symbol("K", "b", "Bulk modulus", u.STRESS)
VAPOUR_PRESSURE = Symbol("P", "v", "Vapour pressure, absolute", u.PRESSURE)
ATMOSPHERE = Symbol("P", "atm", "Atmospheric pressure", u.PRESSURE)

FLOW = Symbol("Q", "", "Volume flow", u.FLOW)
OPERATING_TIME = Symbol("T", "op", "Operating time", u.YEARLY_TIME)
YEARLY_VOLUME = Symbol("V", "y", "Volume carried in a year", u.YEARLY_VOLUME)
YEARLY_MASS = Symbol("M", "y", "Mass carried in a year", u.YEARLY_MASS)
VELOCITY = Symbol("v", "", "Mean velocity", u.VELOCITY)
REYNOLDS = Symbol("Re", "", "Reynolds number", u.COUNT)
FRICTION_FACTOR = Symbol("f", "", "Darcy friction factor", u.FRICTION_FACTOR)
HEAD_LOSS = Symbol("h", "", "Head lost in a section", u.HEAD)
FRICTION_HEAD = Symbol("H", "f", "Friction head", u.HEAD)
REDUCTION = Symbol("DR", "", "Drag reduction", u.REDUCTION)

HEAD = Symbol("H", "", "Head of the flowing liquid", u.HEAD)
PRESSURE = Symbol("P", "", "Pressure", u.PRESSURE)
SUCTION = Symbol("P", "s", "Suction or arrival pressure", u.PRESSURE)
DISCHARGE = Symbol("P", "d", "Discharge pressure", u.PRESSURE)
MINIMUM_PRESSURE = Symbol("P", "min", "Least pressure allowed", u.PRESSURE)
MAOP = Symbol("MAOP", "", "Maximum allowable operating pressure", u.PRESSURE)
ELECTRIC_POWER = Symbol("W", "e", "Electric power", u.ELECTRIC_POWER)
