"""Checks a drop: imports its files in a rehearsal, and gathers the questions that they raise."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext

from crewtrack.i18n import _
from crewtrack.importing import effects
from crewtrack.importing._drop import sorting
from crewtrack.importing._drop.file_questions import kind_question, part_of, reading_questions
from crewtrack.importing._drop.saving import Runner, apply_codes, begin_lobby
from crewtrack.importing._drop.sorting import Bundle, OpenedFile
from crewtrack.importing._drop.station_questions import station_questions
from crewtrack.importing._drop.values import Drop, Outcome, Part, Question, in_each_language
from crewtrack.importing._drop.word_questions import word_questions
from crewtrack.importing._guessing import kinds_offered
from crewtrack.importing.rows.kinds import CREW, KINDS, SECTIONS
from crewtrack.importing.summary import MOST_LISTED
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.transactions import rehearsal

# An answer can uncover further questions: a grade lets a person in, whose runs then name a new station.
_MOST_ROUNDS = 4


def preview(ctx: Context, drop: Drop, runner: Runner) -> Outcome:
    """What importing the files would do, with the likely answer taken for each question. Saves nothing."""
    ctx.require(Permission.MANAGE_STAFF)
    files = sorting.open_files(ctx, drop)
    outcome = _Round(ctx, drop, files, runner).outcome()
    for _round in range(1, _MOST_ROUNDS):
        open_questions = (question for question in outcome.questions if question.key not in drop.answers)
        likely = {question.key: question.likely for question in open_questions if question.likely}
        if not likely:
            break
        drop = drop.answered(likely)
        outcome = _Round(ctx, drop, files, runner).outcome()
    return outcome


class _Round:
    """One check of all the files, with the answers as they stand."""

    def __init__(self, ctx: Context, drop: Drop, files: Sequence[OpenedFile], runner: Runner) -> None:
        self._ctx = ctx
        self._drop = drop
        self._files = files
        self._runner = runner
        self._outcome = Outcome(drop)
        self._kinds_offered = kinds_offered(ctx)
        self._own_lobbies = [lobby.code for lobby in visible_lobbies(ctx, Permission.MANAGE_STAFF)]

    def outcome(self) -> Outcome:
        ctx = self._ctx
        outcome = self._outcome
        bundles = sorting.bundles_of(ctx, self._drop, self._files)
        outcome.titles = [title for bundle in bundles for title in bundle.guess.titles]
        self._settle_lobby(bundles)
        self._runner.start(parts=sum(len(bundle.kinds) for bundle in bundles))
        # A lone file makes its own rehearsal after it is read, so other writers wait less.
        with nullcontext() if self._is_lone_file(bundles) else rehearsal(ctx):
            self._check_all(bundles)
            numbers = filter(None, (part.summary.number for part in outcome.parts))
            people = sorted({person for number in numbers for person in effects.people_touched(ctx, number)})
            after = effects.snapshot(ctx, people)
        changes = effects.differences(effects.snapshot(ctx, people), after)
        outcome.standing = changes[:MOST_LISTED]
        outcome.people_affected = len({change["crew_id"] for change in changes})
        for summary in outcome.summaries:
            summary.number = None
            outcome.standing += summary.standing
            outcome.people_affected += summary.people_affected
        return outcome

    def _is_lone_file(self, bundles: Sequence[Bundle]) -> bool:
        drop = self._drop
        maps_codes = any((drop.answers_on("station") | drop.answers_on("duty")).values())
        adds_lobby = self._outcome.lobby not in ("", *self._own_lobbies)
        return len(bundles) == 1 and len(bundles[0].kinds) == 1 and not (maps_codes or adds_lobby)

    def _check_all(self, bundles: Sequence[Bundle]) -> None:
        ctx = self._ctx
        outcome = self._outcome
        begin_lobby(ctx, outcome.lobby)
        of_sections = [bundle for bundle in bundles if SECTIONS.name in bundle.kinds]
        self._check(of_sections)
        if of_sections:
            done = {bundle.key for bundle in of_sections}
            bundles = [
                bundle
                for bundle in sorting.bundles_of(ctx, self._drop, self._files)
                if bundle.key not in done
            ]
        said = self._drop.answers_on("station")
        stations = in_each_language(station_questions, ctx, said)
        refusals = apply_codes(ctx, self._drop, stations)
        for question in stations:
            question.hint = refusals.get(question.key, question.hint)
        self._check(bundles)
        unknown = [typed for summary in outcome.summaries for typed in summary.unknown_stations]
        unasked = {typed: "" for typed in unknown if typed not in said}
        outcome.questions += in_each_language(word_questions, ctx, self._drop, outcome.parts)
        outcome.questions += stations + in_each_language(station_questions, ctx, unasked)

    def _check(self, bundles: Sequence[Bundle]) -> None:
        order = {kind: position for position, kind in enumerate(KINDS)}
        waiting = [(kind, bundle) for bundle in bundles for kind in bundle.kinds]
        for kind, bundle in sorted(waiting, key=lambda pair: order.get(pair[0], len(order))):
            part = part_of(self._ctx, self._drop, bundle, kind, self._lobby_for(kind))
            if not part.is_left_out:
                part.summary = self._runner.run(self._ctx, part)
            self._outcome.parts.append(part)
            self._outcome.questions += in_each_language(self._about_file, bundle, part)

    def _about_file(self, bundle: Bundle, part: Part) -> Iterator[Question]:
        if bundle.sheets and part.order.choices.kind == bundle.kinds[0]:
            yield kind_question(self._drop, bundle, part, self._kinds_offered)
        for question in reading_questions(self._drop, bundle, part):
            # An institute is not asked where the columns about roads are.
            is_about_roads = question.topic == "column" and question.hint in ("sections", "promoted_on")
            if SECTIONS.name in self._kinds_offered or not is_about_roads:
                yield question

    def _lobby_for(self, kind: str) -> str:
        only_lobby = self._own_lobbies[0] if len(self._own_lobbies) == 1 else ""
        is_asked = any(question.key == "lobby" for question in self._outcome.questions)
        if is_asked and kind in (SECTIONS.name, CREW.name):
            return self._outcome.lobby
        return self._drop.lobby or only_lobby

    def _settle_lobby(self, bundles: Sequence[Bundle]) -> None:
        """Asks whose the sections and staff are, if no column says and there is any doubt."""
        kinds = sorting.kinds_without_lobby(bundles)
        if not kinds:
            return
        own = self._own_lobbies
        may_add = self._ctx.actor.may(Permission.ADMINISTER)
        named = sorting.lobby_in_titles(bundles, own)
        if not named and len(own) != 1:
            named = self._drop.lobby or sorting.lobby_in_crew_ids(bundles)
        if len(own) == 1 and named in ("", own[0]) and "lobby" not in self._drop.answers:
            return
        answer = self._drop.answers.get("lobby", named if may_add or named in own else "")
        self._outcome.lobby = answer.upper()
        is_required = CREW.name in kinds or not own
        self._outcome.questions += in_each_language(_lobby_question, answer, own, may_add, is_required)


def _lobby_question(answer: str, own: Sequence[str], may_add: bool, is_required: bool) -> Iterator[Question]:
    yield Question(
        "lobby",
        _("Which lobby are these files for?"),
        answer,
        options=() if may_add else [("", _("Choose one")), *((code, code) for code in own)],
        is_required=is_required,
        hint=_("Type its code, such as BPL.") if may_add else "",
    )
