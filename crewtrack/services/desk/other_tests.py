"""The earlier place of `services.other_tests`, for programs that import it from here."""

from crewtrack.services.other_tests import *  # noqa: F403
