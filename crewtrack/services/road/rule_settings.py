"""The readings of the rule book that a railway may change. They apply to all records, past ones too."""

from collections.abc import Callable
from contextlib import closing

from sqlalchemy import func, select

from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _, ngettext
from crewtrack.rules.dates import MINUTES_A_DAY
from crewtrack.rules.settings import Settings
from crewtrack.services import checks
from crewtrack.services.access import Actor, Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.installation import Installation
from crewtrack.services.job_runner import Progress, Result
from crewtrack.services.replaying import replay_everyone
from crewtrack.services.transactions import change
from crewtrack.store import settings as stored
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.staff import Person
from crewtrack.store.railway import RULE_SETTINGS

LONGEST_LEARNING_MONTHS = 24
_VERSION = "road_learning_version"


def settings_version(ctx: Context) -> int:
    return int(stored.get(ctx.db, _VERSION, 1))


def people_to_replay(ctx: Context) -> int:
    return ctx.db.scalar(select(func.count(Person.id))) or 0


def check_settings(ctx: Context, settings: Settings, reason: str, version: int | None) -> bool:
    """Refuses the settings that `save_settings` would refuse, without replaying anyone.

    Returns False if they are the settings already in force.
    """
    ctx.require(Permission.ADMINISTER)
    if settings.readings == ctx.railway.settings.readings:
        return False
    if version not in (None, settings_version(ctx)):
        raise Conflict(
            _("Someone else changed this while you were editing it. Open it again to see their change.")
        )
    night = (settings.night_ends - settings.night_starts) % MINUTES_A_DAY
    if not night:
        raise Invalid(_("The night cannot end when it starts."), "night_ends")
    for field, low, high in (
        ("least_night_minutes", 0, night),
        ("learning_run_months", 1, LONGEST_LEARNING_MONTHS),
    ):
        if not low <= getattr(settings, field) <= high:
            raise Invalid(_("Give a number from %(low)s to %(high)s.", low=low, high=high), field)
    checks.text(reason, "reason", longest=1000)
    return True


@change
def save_settings(
    ctx: Context,
    settings: Settings,
    reason: str,
    version: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> int:
    """Saves the settings, replays everyone, and returns how many people that was. The book is not changed."""
    if not check_settings(ctx, settings, reason, version):
        return 0
    before, after = ctx.railway.settings.readings, settings.readings
    why = checks.text(reason, "reason", longest=1000)
    ctx.audit(Entry(Action.RULE_SETTINGS_CHANGED, ctx.book.rule, before=before, after=after, reason=why))
    stored.put(ctx.db, RULE_SETTINGS, after)
    stored.put(ctx.db, _VERSION, settings_version(ctx) + 1)
    ctx.railway_changed()
    return replay_everyone(ctx, progress)


def save_in_background(
    installation: Installation,
    actor: Actor,
    settings: Settings,
    reason: str,
    version: int | None,
    progress: Progress,
) -> Result:
    with closing(installation), Context(installation, actor) as ctx:
        return Result(saved_message(save_settings(ctx, settings, reason, version, progress)))


def saved_message(people: int) -> str:
    return ngettext(
        "The settings are saved. The standing of %(num)s person has been worked out afresh.",
        "The settings are saved. The standing of %(num)s people has been worked out afresh.",
        people,
    )
