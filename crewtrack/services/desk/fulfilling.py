"""The earlier place of `services.road.fulfilling`, for programs that import it from here."""

from crewtrack.services.road.fulfilling import *  # noqa: F403
