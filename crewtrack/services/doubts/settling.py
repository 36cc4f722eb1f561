"""The supervisor's word on a doubt."""

from sqlalchemy import select

from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import N_, _
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.doubts.listing import OPEN_REPEATS, lobby_doubts
from crewtrack.services.doubts.reported_runs import waiting_reports
from crewtrack.services.doubts.restoring import restore_held_back
from crewtrack.services.other_tests import weighed_tests, withdraw_test
from crewtrack.services.road.runs import add_runs
from crewtrack.services.rulings import note_ruling
from crewtrack.services.transactions import change
from crewtrack.store.models.derived import RepeatRow
from crewtrack.store.models.desk import OtherTestRow, ReportedRunRow
from crewtrack.store.models.staff import Lobby, Person


@change
def settle(
    ctx: Context, lobby: Lobby, kind: DoubtKind, number: int, ruling: Ruling, reason: str | None = None
) -> None:
    """Records the supervisor's ruling on a doubt (R17). Only restoring needs a reason."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    doubt = next((one for one in lobby_doubts(ctx, lobby) if (one.kind, one.number) == (kind, number)), None)
    if doubt is None:
        raise NotFound(_("That has been settled already, or the records have changed."))
    if ruling not in doubt.rulings:
        raise Invalid(_("Choose one of the answers that are offered."), "ruling")
    reason = checks.text(reason, "reason", longest=1000, required=ruling is Ruling.RESTORE) or None
    _settle(ctx, lobby, doubt, ruling, reason)


@change
def settle_journeys_as_one(ctx: Context, lobby: Lobby, up_to: int) -> int:
    """Upholds what was assumed of every journey in doubt, up to the last run seen. Gives how many."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    doubts = [
        one for one in lobby_doubts(ctx, lobby) if one.kind is DoubtKind.SAME_JOURNEY and one.number <= up_to
    ]
    for doubt in doubts:
        _settle(ctx, lobby, doubt, Ruling.ONE_RUN, None)
    return len(doubts)


def _settle(ctx: Context, lobby: Lobby, doubt: Doubt, ruling: Ruling, reason: str | None) -> None:
    person = ctx.db.get_one(Person, doubt.member.id) if doubt.member else None
    subject = person.crew_id if person else lobby.code
    after = {"ruling": ruling, "text": doubt.text}
    entry = ctx.audit(Entry(N_("Settled a doubt"), subject, person, lobby, after=after, reason=reason))
    pairs = [(doubt.number, doubt.number)]
    if doubt.kind is DoubtKind.SAME_JOURNEY:
        repeats = ctx.db.scalars(OPEN_REPEATS.where(RepeatRow.run_id == doubt.number))
        pairs = [(repeat.run_id, repeat.standing_id) for repeat in repeats]
    elif person and ruling is Ruling.EARLIER_DATE:
        withdraw_test(ctx, person, doubt.number, _("A later report brought the due date forward."))
        # A file that still has the later date asks no second question.
        gone = select(OtherTestRow.withdrawn_in).filter_by(id=doubt.number)
        withdrawal = ctx.db.scalar(gone) or 0
        note_ruling(ctx, DoubtKind.HELD_BACK, Ruling.KEEP_OUT, [(withdrawal, withdrawal)], person, entry)
        return
    elif person and ruling is Ruling.LATER_DATE:
        doubts = weighed_tests(ctx, Person.id == person.id)[person.id].doubts
        pairs = [(later.id, earlier.id) for earlier, later in doubts if later.id == doubt.number]
    elif person and ruling is Ruling.WAS_MADE:
        if ctx.actor.person_id == person.id:
            raise Conflict(_("This is your own report, so another supervisor must confirm it."))
        ((_person, run),) = waiting_reports(ctx, ReportedRunRow.id == doubt.number)
        add_runs(ctx, [(person, [run._replace(id=0)])])  # a file may have brought it since
    elif ruling is Ruling.RESTORE:
        restore_held_back(ctx, doubt.number, person, reason or "")
    note_ruling(ctx, doubt.kind, ruling, pairs, person, entry)
