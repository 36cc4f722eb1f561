"""The earlier place of `services.registers.person_page`, for programs that import it from here."""

from crewtrack.services.registers.person_page import *  # noqa: F403
