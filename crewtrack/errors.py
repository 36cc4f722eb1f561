"""The ways in which a request is refused, each with a message for the person who made it."""


class Refusal(Exception):
    """A request that was refused, with nothing saved.

    `field` names the form field or the file's column that is at fault, if one is.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field


class Invalid(Refusal):
    """The input is wrong in itself or against the rules."""


class Conflict(Refusal):
    """The input disagrees with what is already on record."""


class Forbidden(Refusal):
    """This person may not do that."""


class NotFound(Refusal):
    """The thing named does not exist."""


class Unavailable(Refusal):
    """The machine cannot do it now: a full disk, a busy database, a missing system library."""
