"""The roles that a user can have."""

from crewtrack.i18n import N_
from crewtrack.rules.terms import Term


class Role(Term):
    ADMIN = "admin", N_("Administrator")
    LOBBY_SUPERVISOR = "lobby_supervisor", N_("Lobby supervisor")
    BRANCH_OFFICER = "branch_officer", N_("Branch officer")
    PRINCIPAL = "principal", N_("Principal")
    TRAFFIC_INSPECTOR = "traffic_inspector", N_("Traffic Inspector")
    SIGNAL_SUPERVISOR = "signal_supervisor", N_("S&T supervisor")
    SAFETY_OFFICER = "safety_officer", N_("JGM or DGM (Safety)")
    AREA_OFFICER = "area_officer", N_("Manager, Dy.PM or Area Officer")
    OPERATING_OFFICER = "operating_officer", N_("Operating officer (AOM or above)")
    STAFF = "staff", N_("Staff")
    AUDITOR = "auditor", N_("Auditor")
