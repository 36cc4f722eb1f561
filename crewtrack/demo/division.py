"""The demo's division, as the modules that add records to it see it."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random

from crewtrack.services.accounts.credentials import actor_for, named_user
from crewtrack.services.context import Context
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.staff import Person


@dataclass
class Division:
    ctx: Context  # the operator's
    today: date
    rng: Random
    password: str  # of every sign-in
    # Crew IDs by story (demo/stories.py, and "steady", "branch", "station"); lobby AMG's come first.
    cast: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def ago(self, days: int) -> date:
        return self.today - timedelta(days=days)

    def person(self, story: str, number: int = 0, ctx: Context | None = None) -> Person:
        return find_person(ctx or self.ctx, self.cast[story][number])

    def acting_as(self, user_name: str) -> Context:
        """A context for one of the users in demo/sign_ins.py.

        Use it in a `with`, and find people through it.
        """
        self.ctx.start_afresh()
        user = named_user(self.ctx, user_name)
        if user is None:
            raise LookupError(user_name)
        return Context(self.ctx.installation, actor_for(user))
