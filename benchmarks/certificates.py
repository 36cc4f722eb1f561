"""A whole course's certificates: issued, drawn and stored."""

from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import apart, milliseconds, report, seconds
from benchmarks.serving import PASSWORD
from crewtrack import clock
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.services.access import OPERATOR
from crewtrack.services.accounts.credentials import actor_for, add_user
from crewtrack.services.certificates.issuing import issue_course
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.staff.people import add_person
from crewtrack.services.upkeep.upgrading import upgrade


def main() -> None:
    print("\nCertificates")
    bare = f"a one-line WeasyPrint page {milliseconds(apart(_bare_page))}"
    for size in (5, 50):
        report(
            f"each, in a course of {size}, loading WeasyPrint included",
            milliseconds(apart(_course, size) / size),
            bare,
        )


def _course(size: int) -> float:
    with TemporaryDirectory() as home, closing(Installation(Path(home))) as installation:
        upgrade(installation)
        crew_ids = [f"STN{number:04}" for number in range(size)]
        with Context(installation, OPERATOR) as ctx:
            for crew_id in crew_ids:
                add_person(ctx, crew_id, "लक्ष्मी विश्वकर्मा", Grade.SM, "STN")
            principal = actor_for(add_user(ctx, "principal", PASSWORD, [Role.PRINCIPAL]))
        with Context(installation, principal) as ctx:
            return seconds(partial(issue_course, ctx, crew_ids, clock.today(), None, "http://127.0.0.1"))


def _bare_page() -> float:
    from weasyprint import HTML

    return min(seconds(HTML(string="<p>Certificate</p>").write_pdf) for _time in range(5))
