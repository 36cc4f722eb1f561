"""All that one person knows of the road. Stretches that they know equally well are kept as one group."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from crewtrack.rules.dates import MINUTES_A_DAY, Minute
from crewtrack.rules.knowledge import NOTHING, Knowledge
from crewtrack.rules.network import EVERYWHERE, Stretches

Groups = Mapping[Knowledge, Stretches]


@dataclass(frozen=True)
class Memory:
    groups: Groups = field(default_factory=dict)  # a stretch in none of them is not known at all
    through: Minute = 0  # when the last record behind it is dated
    passed: Stretches = 0  # every stretch that any of those records names

    def answers_for(self, day: date) -> bool:
        """Whether this memory is right for that day. It is not if it includes later records."""
        return self.through // MINUTES_A_DAY <= day.toordinal()


def groups_over(groups: Groups, stretches: Stretches) -> Iterator[tuple[Knowledge, Stretches]]:
    """Divides these stretches by what is known of them."""
    for knowledge, members in groups.items():
        if shared := members & stretches:
            stretches ^= shared
            yield knowledge, shared
    if stretches:
        yield NOTHING, stretches


def changed(groups: Groups, stretches: Stretches, change: Callable[[Knowledge], Knowledge]) -> Groups:
    """The groups once `change` is applied on these stretches."""
    elsewhere = ~stretches
    after = {knowledge: rest for knowledge, members in groups.items() if (rest := members & elsewhere)}
    touched = groups.items() if stretches == EVERYWHERE else groups_over(groups, stretches)
    for before, members in touched:
        knowledge = change(before)
        if knowledge != NOTHING:
            after[knowledge] = after.get(knowledge, 0) | members
    return after
