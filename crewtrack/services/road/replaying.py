"""The earlier place of `services.replaying`, for programs that import it from here."""

from crewtrack.services.replaying import *  # noqa: F403
