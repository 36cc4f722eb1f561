"""The earlier place of `services.registers.inquiry`, for programs that import it from here."""

from crewtrack.services.registers.inquiry import *  # noqa: F403
