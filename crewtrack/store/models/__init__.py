"""The tables, a module for each subject."""

import importlib
import pkgutil

from sqlalchemy import MetaData

from crewtrack.store.models.base import Base


def whole_schema() -> MetaData:
    """Loads every model, and gives the description of all the tables."""
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        importlib.import_module(module.name)
    return Base.metadata
