"""The first-run guide: from a lobby's code to its first due list."""

from flask import flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.importing.rows.kinds import KINDS
from crewtrack.importing.typed_sections import import_typed_sections
from crewtrack.services.access import Permission
from crewtrack.services.files import first_run
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.store.models.staff import Lobby
from crewtrack.web.current import ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.imports.forms import LobbyForm, TypedSectionsForm, UploadForm
from crewtrack.web.imports.uploading import upload
from crewtrack.web.navigation import lobby_in_view


@needs(Permission.MANAGE_STAFF)
def guide() -> ResponseReturnValue:
    """With `step`, that step; with `after`, the first that is still to do after that one."""
    lobbies = {lobby.code: lobby for lobby in visible_lobbies(ctx(), Permission.MANAGE_STAFF)}
    lobby = lobbies.get(request.args.get("lobby", "")) or lobbies.get(lobby_in_view(list(lobbies)) or "")
    done = first_run.steps_done(ctx(), lobby)
    step = request.args.get("step", "") if lobby else "lobby"
    step = step if step in done else first_run.next_step(done, request.args.get("after"))
    if lobby and step == "survey":
        return redirect(url_for("sections.survey", lobby=lobby.code, guide="yes"))
    values = {
        "done": done,
        "step": step,
        "lobby": lobby,
        "lobbies": list(lobbies),
        "kinds": KINDS,
        "titles": first_run.STEPS,
    }
    if lobby is None or step == "lobby":
        new = LobbyForm()
        return _begin(new) or form_page(new, "imports/guide.html", **values)
    is_typed = "ends" in request.form
    form = UploadForm(kind=step, **_unsent(is_typed))
    typed = TypedSectionsForm(**_unsent(not is_typed))
    onward = url_for(".guide", lobby=lobby.code, after=step)
    sent = (
        _add_typed(typed, lobby, onward)
        if is_typed
        else upload(form, onward, lobby=lobby.code, or_workbook=True)
    )
    return sent or form_page(
        typed if is_typed else form, "imports/guide.html", upload=form, typed=typed, onward=onward, **values
    )


def _unsent(is_so: bool) -> dict[str, None]:
    return {"formdata": None} if is_so else {}


def _begin(form: LobbyForm) -> ResponseReturnValue | None:
    if form.validate_on_submit():
        with form.saving(lobby="code"):
            lobby = first_run.begin_lobby(ctx(), form.code.data or "", form.name.data or "")
            return redirect(url_for(".guide", lobby=lobby.code))
    return None


def _add_typed(form: TypedSectionsForm, lobby: Lobby, onward: str) -> ResponseReturnValue | None:
    if form.validate_on_submit():
        with form.saving():
            flash(import_typed_sections(ctx(), form.ends.data or "", lobby.code).sentence)
            return redirect(onward)
    return None
