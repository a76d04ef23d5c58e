"""What the tests of the design searches share."""

from functools import cache

from reportgen.design.searches import run_searches
from reportgen.workbook import load
from tests.support import ROOT, make_project

KG_CM2 = 98066.5
INCH = 0.0254

PRICED = {
    "project": "Key,Value\nTitle,Test line\nProject life,20",
    "costs": """Item,Type,Basis,Rate
        Steel,capital,steel,1200 USD/t
        Station,capital,pump stations,8 M USD
        Pumps,capital,installed power,1000 USD/kW
        Power,operating,energy,0.08 USD/kWh
        Drag reducer,operating,DRA,20 USD/gal""",
}
# The plain line with a limit that its flow breaks: it needs about 43 bar.
DERATED = PRICED | {
    "pipes": "From (km),To (km),Outside diameter (mm),Wall (mm),Grade,MAOP (bar)\n0,100,508,8,X65,32"
}


def keys(**values):
    """A Key/Value sheet. An underscore in a key is a space."""
    return "\n".join(["Key,Value", *(f"{key.replace('_', ' ')},{value}" for key, value in values.items())])


def search(**sheets):
    return run_searches(make_project(**sheets))


@cache
def example(name):
    """An example project and its searches' results."""
    project = load(ROOT / "projects" / name)
    return project, run_searches(project)
