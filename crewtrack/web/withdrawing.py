"""The page that asks why a person's record is to be withdrawn."""

from collections.abc import Callable

from flask import flash, redirect
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.store.models.staff import Person
from crewtrack.web.forms import form_page
from crewtrack.web.records.forms import WithdrawForm


def withdrawal_page(
    person: Person, record: str, withdraw: Callable[[str], None], back: str
) -> ResponseReturnValue:
    """The page that asks for a reason and withdraws a record.

    `record` describes it, and `withdraw` takes the reason.
    """
    form = WithdrawForm()
    if form.validate_on_submit():
        with form.saving():
            withdraw(form.reason.data or "")
            flash(_("The record is withdrawn."))
            return redirect(back)
    intro = _(
        "%(record)s. It will stay in the audit trail, and no answer will count it any more.",
        record=record.rstrip(".।"),
    )
    return form_page(
        form, title=_("Withdraw a record"), submit=_("Withdraw"), intro=intro, person=person, back=back
    )
