"""WTForms' own complaints, in the product's words and the language in force."""

from crewtrack.i18n import N_, _

_NOT_OFFERED = N_("Choose from what is offered.")

_REWORDED = {
    "This field is required.": N_("This cannot be left empty."),
    "Not a valid integer value.": N_("Type a whole number."),
    "Not a valid float value.": N_("Type a number, such as 1234.5."),
    "Not a valid choice.": _NOT_OFFERED,
    "Invalid Choice: could not coerce.": _NOT_OFFERED,
    "Invalid choice(s): one or more data inputs could not be coerced.": _NOT_OFFERED,
    "'%(value)s' is not a valid choice for this field.": _NOT_OFFERED,
}


class FieldMessages:
    def gettext(self, message: str) -> str:
        return _(_REWORDED.get(message, message))

    def ngettext(self, singular: str, _plural: str, _number: int) -> str:
        return self.gettext(singular)
