"""The earlier place of `services.standing`, for programs that import it from here."""

from crewtrack.services.standing import *  # noqa: F403
