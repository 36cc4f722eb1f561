"""A person's further numbers and addresses. None of them bears on fitness."""

import re

from crewtrack.errors import Invalid
from crewtrack.i18n import N_, _
from crewtrack.rules.terms import Term


class ContactKind(Term):
    PF_NUMBER = "pf_number", N_("PF number")
    HRMS_ID = "hrms_id", N_("HRMS ID")
    MOBILE = "mobile", N_("Mobile")
    EMAIL = "email", N_("Mail address")


_SHAPES = {
    ContactKind.PF_NUMBER: r"[\w/.-]{1,30}",
    ContactKind.HRMS_ID: r"[\w/.-]{1,30}",
    ContactKind.MOBILE: r"\+?\d{10,13}(?:[,/]\+?\d{10,13})?",
    ContactKind.EMAIL: r"[\w.+'-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,5}",
}


def checked_contact(kind: ContactKind, typed: str) -> str:
    """The typed value without spaces, and without dashes if it is a mobile number.

    A wrong shape is refused.
    """
    tidy = re.sub(r"[ ()-]" if kind is ContactKind.MOBILE else " ", "", typed)
    if not re.fullmatch(_SHAPES[kind], tidy, re.ASCII):
        raise Invalid(_("'%(text)s' will not do as: %(kind)s.", text=typed[:60], kind=kind.label), kind.value)
    return tidy
