"""What the codes and words in lobbies' files mean, once a user has said."""

from collections.abc import Mapping

from crewtrack.errors import Conflict
from crewtrack.i18n import N_, _
from crewtrack.rules.routing import find_station
from crewtrack.rules.terms import Duty, Term
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.network.stations import save_stations, sections_at
from crewtrack.services.network.stops import Stop
from crewtrack.services.transactions import change
from crewtrack.store import settings
from crewtrack.store.audit_actions import Action

NO_CREDIT = "none"
_DUTY_CODES = "duty_codes"
_REGISTER_WORDS = "register_words"


class WordMeaning(Term):
    """What a word such as NA means in a register's cell. Neither meaning gives any credit."""

    NOT_KNOWN = "not-known", N_("Does not know the road")
    NOT_WORKED = "not-worked", N_("Does not work this section")


def register_words(ctx: Context) -> dict[str, str]:
    """The remembered meaning of each word that has stood in a register's cells."""
    return dict(settings.get(ctx.db, _REGISTER_WORDS, {}))


@change
def remember_words(ctx: Context, meanings: Mapping[str, str]) -> None:
    """Remembers the words that mean "does not know the road", so that no later file asks about them.

    The other meaning takes a section off a roster, so it is asked about every time.
    """
    ctx.require(Permission.MANAGE_STAFF)
    known = register_words(ctx)
    if new := sorted(
        word for word, meaning in meanings.items() if meaning == WordMeaning.NOT_KNOWN and word not in known
    ):
        ctx.audit(Entry(Action.REGISTER_WORDS_EXPLAINED, ", ".join(new)))
        settings.put(ctx.db, _REGISTER_WORDS, known | dict.fromkeys(new, WordMeaning.NOT_KNOWN))


def duty_codes(ctx: Context) -> dict[str, Duty | None]:
    """The duty that each mapped code means. None means that the code earns no credit."""
    return {
        code: Duty(duty) if duty else None for code, duty in settings.get(ctx.db, _DUTY_CODES, {}).items()
    }


@change
def map_duty(ctx: Context, code: str, meaning: str) -> None:
    """Says what a duty code means: a duty, or `NO_CREDIT`. It applies to every lobby, so needs an admin."""
    ctx.require(Permission.ADMINISTER)
    duty = None if meaning == NO_CREDIT else Duty(meaning)
    code = checks.text(code, "duty")
    known = duty_codes(ctx)
    before = {"duty": known[code]} if code in known else None
    ctx.audit(Entry(Action.DUTY_CODE_MAPPED, code, before=before, after={"duty": duty}))
    settings.put(ctx.db, _DUTY_CODES, known | {code: duty})


@change
def map_station(ctx: Context, typed: str, station: str) -> None:
    """Makes `typed` another code for a station that one of the user's lobbies works."""
    ctx.require(Permission.MANAGE_STAFF)
    network = ctx.railway.network
    alias = checks.text(typed, "station").upper()
    code = find_station(network, station, "station")
    sections = sections_at(network, code)
    if not any(
        ctx.actor.may(Permission.MANAGE_STAFF, lobby) for section in sections for lobby in section.lobbies
    ):
        ctx.require(Permission.ADMINISTER)
    meaning = alias if alias in network.names else network.aliases.get(alias)
    if meaning not in (None, code):
        raise Conflict(_("%(alias)s already stands for %(code)s.", alias=alias, code=meaning), "station")
    if meaning is None:
        ctx.audit(Entry(Action.STATION_CODE_MAPPED, code, after={"alias": alias}))
        save_stations(ctx, [Stop(code, aliases=(alias,))], rename=False)
        ctx.railway_changed()
