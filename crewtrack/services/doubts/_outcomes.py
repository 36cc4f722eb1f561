"""Saying in words what an answer would do to a person's roads."""

from crewtrack import clock
from crewtrack.i18n import _, ngettext
from crewtrack.rules.journeys._what_if import Result
from crewtrack.rules.network import Section, Stretches
from crewtrack.rules.reasons import in_brief
from crewtrack.rules.standing import Member
from crewtrack.rules.verdicts import portions
from crewtrack.services.context import Context


def describe_outcome(
    ctx: Context, member: Member, stretches: Stretches, assumed: Result, answered: Result
) -> str:
    """How the person would stand today on these stretches' sections, and any change in breaches."""
    sentences = []
    for section in _sections_over(ctx, member, stretches):
        found = portions(answered.memory, section, clock.today(), ctx.railway)
        for _name, start, end, verdict in found:
            road = section.name if len(found) == 1 else f"{start}–{end}"
            sentences.append(f"{road}: {in_brief(verdict)}.")
    if more := len(answered.breaches - assumed.breaches):
        sentences.append(ngettext("%(num)s more run is a breach.", "%(num)s more runs are breaches.", more))
    if fewer := len(assumed.breaches - answered.breaches):
        sentences.append(
            ngettext("%(num)s run is no longer a breach.", "%(num)s runs are no longer breaches.", fewer)
        )
    if (answered.memory.groups, answered.breaches) == (assumed.memory.groups, assumed.breaches):
        sentences.insert(0, _("As now."))
    return " ".join(sentences)


def _sections_over(ctx: Context, member: Member, stretches: Stretches) -> list[Section]:
    """As few sections as cover the stretches, with the person's own lobby's first."""
    sections = sorted(
        (section for section in ctx.railway.network.sections.values() if section.path.stretches & stretches),
        key=lambda section: (
            member.lobby not in section.lobbies,
            -(section.path.stretches & stretches).bit_count(),
        ),
    )
    chosen = []
    for section in sections:
        if section.path.stretches & stretches:
            chosen.append(section)
            stretches &= ~section.path.stretches
    return chosen
