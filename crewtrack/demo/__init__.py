"""A made-up division, generated from a seed and loaded through the real services."""

import importlib
import pkgutil
from random import Random

from crewtrack import clock
from crewtrack.demo import geography, records
from crewtrack.demo.division import Division
from crewtrack.demo.sign_ins import add_sign_ins
from crewtrack.demo.staffing import add_staff
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.transactions import bookkeeping
from crewtrack.services.upkeep.upgrading import upgrade
from crewtrack.store import settings

SEED = 3783


def build_demo(installation: Installation, password: str, address: str = "http://127.0.0.1") -> Division:
    """Fills an empty installation with two years that end today."""
    upgrade(installation)
    with Context(installation, OPERATOR) as ctx:
        division = Division(ctx, clock.today(), Random(SEED), password)
        with bookkeeping(ctx):
            settings.put(ctx.db, "base_url", address)
        geography.lay_out(ctx, division.today)
        add_staff(ctx, division)
        add_sign_ins(division)
        for module in pkgutil.iter_modules(records.__path__, f"{records.__name__}."):
            ctx.start_afresh()
            importlib.import_module(module.name).add(division)
    return division
