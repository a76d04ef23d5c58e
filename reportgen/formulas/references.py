"""The sources that equations cite. Figures from standards are taken from secondary sources."""

from reportgen.formulas.expression import Reference

DEFINITION = Reference("Definition")
GEOMETRY = Reference("Geometry")
CONTINUITY = Reference("Continuity")
ENERGY_BALANCE = Reference("Energy balance")
HYDROSTATICS = Reference("Hydrostatics")
INTERPOLATION = Reference("Linear interpolation")
LEAST_SQUARES = Reference("Least squares")
AFFINITY = Reference("Affinity laws")
DISCOUNTING = Reference("Discounted cash flow")
CONVENTION = Reference("This program's convention")

MENON = Reference("Menon", "Menon, E. S. Liquid Pipeline Hydraulics. Marcel Dekker, 2004.")
CRANE = Reference("Crane TP-410", "Crane Co. Flow of Fluids Through Valves, Fittings and Pipe. TP-410.")
COLEBROOK = Reference(
    "Colebrook",
    "Colebrook, C. F. Turbulent flow in pipes, with particular reference to the transition region between "
    "the smooth and rough pipe laws. Journal of the Institution of Civil Engineers 11, 1939.",
)
SWAMEE_JAIN = Reference(
    "Swamee and Jain",
    "Swamee, P. K. and Jain, A. K. Explicit equations for pipe-flow problems. "
    "Journal of the Hydraulics Division, ASCE 102, 1976.",
)
MCADAMS = Reference("McAdams", "McAdams, W. H. Heat Transmission. McGraw-Hill, 1954.")
REFUTAS = Reference(
    "Refutas", "The Refutas blending index, in Maples, R. E. Petroleum Refinery Process Economics, 2000."
)
ASTM_D341 = Reference(
    "ASTM D341", "ASTM D341. Viscosity-Temperature Equations and Charts for Liquid Petroleum Products."
)
DESIGN_PRESSURE = Reference("49 CFR 195.106", "49 CFR 195.106. Internal design pressure.")
OPERATING_PRESSURE = Reference("49 CFR 195.406", "49 CFR 195.406. Maximum operating pressure.")
SURGE = Reference("Wylie and Streeter", "Wylie, E. B. and Streeter, V. L. Fluid Transients in Systems, 1993.")
VIRK = Reference("Virk", "Virk, P. S. Drag reduction fundamentals. AIChE Journal 21, 1975.")
BURGER = Reference(
    "Burger",
    "Burger, E. D., Munk, W. R. and Wahl, H. A. Flow increase in the Trans Alaska Pipeline through use of a "
    "polymeric drag-reducing additive. Journal of Petroleum Technology 34, 1982.",
)
DRA_CORRELATION = Reference("Product correlation")
HI_VISCOSITY = Reference(
    "ANSI/HI 9.6.7", "ANSI/HI 9.6.7. Rotodynamic Pumps: Effects of Liquid Viscosity on Performance."
)
