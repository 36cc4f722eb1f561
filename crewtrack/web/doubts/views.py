from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling
from crewtrack.services.access import Permission
from crewtrack.services.doubts import settling
from crewtrack.services.doubts.listing import lobby_doubts
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.web.current import ctx
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of

blueprint = Blueprint("doubts", __name__, url_prefix="/lobbies/<lobby>/to-check")

# Each of these is a finding about one person, which nobody should give for many at a stroke.
_ONLY_ONE_BY_ONE = (Ruling.RESTORE, Ruling.WAS_MADE, Ruling.CAME_BACK, Ruling.WAS_ABSENT)


class _Alike(NamedTuple):
    """Doubts that one answer can settle together."""

    doubts: list[Doubt]
    rulings: list[Ruling]


@blueprint.get("")
@needs(Permission.READ)
def index(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    shows_rest = request.args.get("show") == "rest"
    doubts = [doubt for doubt in lobby_doubts(ctx(), found, shows_rest) if doubt.matters != shows_rest]
    page = page_of(doubts, {"kind": lambda _doubt: 0}, _searched, size=25)
    return render_template(
        "doubts/index.html",
        lobby=found,
        page=page,
        shows_rest=shows_rest,
        groups={} if request.args.get("q") else _groups_by_first(doubts),
        settled=settling.settled_lately(ctx(), found) if shows_rest else [],
    )


@blueprint.post("/<kind>/<int:number>")
@needs(Permission.KEEP_REGISTER)
def settle(lobby: str, kind: str, number: int) -> ResponseReturnValue:
    """Settles one doubt, and with it any others whose numbers the form gives."""
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    try:
        doubt_kind = DoubtKind(kind)
        ruling = Ruling(request.form.get("ruling", ""))
        numbers = {number, *map(int, request.form.get("others", "").split())}
    except ValueError:
        raise Invalid(_("Choose one of the answers that are offered.")) from None
    try:
        count = settling.settle_together(
            ctx(), found, doubt_kind, numbers, ruling, request.form.get("reason")
        )
    except NotFound as gone:
        flash(gone.message, "warning")
        return index(lobby), 404
    except (Invalid, Conflict) as refusal:
        named = f"{_('Reason')}: " if refusal.field == "reason" else ""
        flash(f"{_('Nothing was saved.')} {named}{refusal.message}", "warning")
    else:
        if len(numbers) == 1:
            flash(_("Settled: %(answer)s.", answer=ruling.label))
        else:
            flash(
                _("Questions settled: %(count)s. Your answer: %(answer)s.", count=count, answer=ruling.label)
            )
    return redirect(url_for(".index", lobby=found.code, show=request.args.get("show")))


@blueprint.post("/one-run-each")
@needs(Permission.KEEP_REGISTER)
def settle_journeys(lobby: str) -> ResponseReturnValue:
    """The page now sends like questions to `settle`. This address is kept for earlier programs."""
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    count = settling.settle_journeys_as_one(ctx(), found, request.form.get("up_to", 0, type=int))
    flash(_("Settled as one run each: %(count)s.", count=count))
    return redirect(url_for(".index", lobby=found.code))


@blueprint.post("/answers/<int:entry>/take-back")
@needs(Permission.KEEP_REGISTER)
def take_back(lobby: str, entry: int) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    settling.take_answer_back(ctx(), found, entry)
    flash(_("The answer is taken back. The reading that gives less counts again."))
    return redirect(url_for(".index", lobby=found.code))


def _groups_by_first(doubts: Sequence[Doubt]) -> dict[Doubt, _Alike]:
    """The groups of two or more like doubts, each under its first."""
    alike = defaultdict(list)
    for doubt in doubts:
        alike[doubt.kind, doubt.rulings, doubt.import_id].append(doubt)
    groups = (
        _Alike(group, [ruling for ruling in group[0].rulings if ruling not in _ONLY_ONE_BY_ONE])
        for group in alike.values()
    )
    return {group.doubts[0]: group for group in groups if len(group.doubts) > 1 and group.rulings}


def _searched(doubt: Doubt) -> str:
    return f"{doubt.member.crew_id} {doubt.member.name} {doubt.text}" if doubt.member else doubt.text
