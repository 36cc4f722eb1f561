"""What each answer to a question about runs would change, so that nobody is asked in vain (R17)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import chain
from typing import NamedTuple

from crewtrack.rules.breaches import Breach
from crewtrack.rules.dates import MINUTES_A_DAY
from crewtrack.rules.debt import Debt
from crewtrack.rules.doubts import Ruling
from crewtrack.rules.editions import LAST_DAY
from crewtrack.rules.history import History, Run
from crewtrack.rules.journeys._evidence import Evidence
from crewtrack.rules.journeys._questions import RunQuestion
from crewtrack.rules.journeys.crediting import reconcile
from crewtrack.rules.memory import Memory, groups_over
from crewtrack.rules.network import EVERYWHERE, Stretches, union
from crewtrack.rules.railway import Railway
from crewtrack.rules.replay import Outcome, as_on, replay
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import State
from crewtrack.rules.verdicts import judge

Answers = Mapping[RunQuestion, Ruling]

_MAY_CHANGE = 3 * MINUTES_A_DAY  # an answer changes the credit of no record further away than this


class Result(NamedTuple):
    """How a person would stand on a day."""

    memory: Memory
    owed: Mapping[tuple[State, Debt], Stretches]
    breaches: frozenset[int]  # one number for each journey, whichever of its records counts

    def differs_from(self, other: "Result") -> bool:
        """Whether they differ in what the person owes or may work that day, or in a breach."""
        return (self.owed, self.breaches) != (other.owed, other.breaches)


def answers_to(question: RunQuestion, settings: Settings) -> tuple[Ruling, ...]:
    """The answers that are offered. There are none where the records differ in nothing that counts."""
    two_runs = (Ruling.TWO_RUNS,) if question.may_be_two else ()
    if question.other_may_be_right(settings):
        return Ruling.FIRST_RIGHT, Ruling.SECOND_RIGHT, *two_runs
    return (Ruling.ONE_RUN, *two_runs) if two_runs else ()


class WhatIf:
    """Replays one person's records as if some questions had been answered."""

    def __init__(
        self,
        history: History,
        records: Sequence[Run],
        evidence: Evidence,
        questions: Iterable[RunQuestion],
        railway: Railway,
    ) -> None:
        self._history = history
        self._records = records
        self._evidence = evidence
        self._railway = railway
        offered = {question: answers_to(question, railway.settings) for question in questions}
        self.offered = {question: answers for question, answers in offered.items() if answers}
        self._journey_of = {
            run.id: question.number
            for question in self.offered
            if not question.is_clash
            for run in (*question.counted, *question.others)
        }
        self._outcomes: dict[tuple[object, ...], Outcome] = {}

    def could_ever_matter(self) -> bool:
        """Whether any answer would alter what the whole history comes to. If not, none ever will."""

        def alters_the_end(answers: Answers) -> bool:
            stretches = _stretches_of(answers)
            assumed = self._replayed({}, (), LAST_DAY, stretches)
            answered = self._replayed(answers, (), LAST_DAY, stretches)
            same_breaches = self._numbers(assumed.breaches) == self._numbers(answered.breaches)
            return assumed.memory.groups != answered.memory.groups or not same_breaches

        return any(map(alters_the_end, chain(self._single_answers(), self._joint_answers())))

    def mattering_on(self, day: date) -> set[RunQuestion]:
        """The questions whose answers could change what is owed or may be worked that day, or a breach."""
        found: set[RunQuestion] = set()
        for answers in self._single_answers():
            if found.isdisjoint(answers) and self._matter(day, answers):
                found.update(answers)
        for answers in self._joint_answers():
            if found.isdisjoint(answers) and self._matter(day, answers):
                found.update(self._needed_together(day, answers))
        return found

    def result(
        self, day: date, answers: Answers, without: Collection[int] = (), over: Stretches = EVERYWHERE
    ) -> Result:
        """How the person would stand with these answers, and without the records of these numbers.

        It is true only `over` these stretches. Fewer stretches are quicker.
        """
        outcome = self._replayed(answers, without, day, over)
        memory = as_on(outcome.memory, day, self._railway)
        owed: dict[tuple[State, Debt], Stretches] = defaultdict(int)
        for track, of_that_track in self._railway.tracks_on(day).items():
            for knowledge, stretches in groups_over(memory.groups, of_that_track & over):
                verdict = judge(knowledge, track, day, self._railway.settings)
                owed[verdict.state, verdict.debt] |= stretches
        return Result(memory, owed, self._numbers(outcome.breaches))

    def _matter(self, day: date, answers: Answers) -> bool:
        over = _stretches_of(answers)
        return self.result(day, answers, over=over).differs_from(self.result(day, {}, over=over))

    def _single_answers(self) -> Iterator[Answers]:
        """Each answer that can change the credit, for the latest question first."""
        for question, answers in reversed(self.offered.items()):
            yield from ({question: answer} for answer in answers if answer is not Ruling.ONE_RUN)

    def _joint_answers(self) -> Iterator[Answers]:
        """One answer to all the questions that share a road. Two runs may pay what neither would alone."""
        for answer in (Ruling.TWO_RUNS, Ruling.SECOND_RIGHT):
            offering = {
                question: _stretches_of([question])
                for question, answers in self.offered.items()
                if answer in answers
            }
            groups = dict.fromkeys(
                tuple(question for question, stretches in offering.items() if stretches & road)
                for road in offering.values()
            )
            yield from (dict.fromkeys(group, answer) for group in groups if len(group) > 1)

    def _needed_together(self, day: date, answers: Answers) -> Answers:
        """As few of these answers as still change something."""
        needed = answers
        for question in answers:
            fewer = {other: answer for other, answer in needed.items() if other != question}
            if fewer and self._matter(day, fewer):
                needed = fewer
        return needed

    def _replayed(self, answers: Answers, without: Collection[int], until: date, over: Stretches) -> Outcome:
        key = (frozenset(answers.items()), frozenset(without), until, over)
        if key not in self._outcomes:
            runs = self._credited(answers, without)
            if over != EVERYWHERE:
                runs = [run for run in runs if run.path.stretches & over]
                narrowed = {path: path.only(path.stretches & over) for path in {run.path for run in runs}}
                runs = [
                    run if narrowed[run.path] is run.path else run._replace(path=narrowed[run.path])
                    for run in runs
                ]
            self._outcomes[key] = replay(replace(self._history, runs=runs), self._railway, until)
        return self._outcomes[key]

    def _credited(self, answers: Answers, without: Collection[int]) -> Sequence[Run]:
        """The credited runs. Only the records around the questions and the runs left out are sorted again."""
        moments = [run.departs for question in answers for run in (*question.counted, *question.others)]
        moments += [run.departs for run in self._records if run.id in without]
        if not moments:
            return self._history.runs
        first = min(moments) - _MAY_CHANGE
        last = max(moments) + _MAY_CHANGE
        near = [
            run
            for run in self._records
            if first - _MAY_CHANGE <= run.departs <= last + _MAY_CHANGE and run.id not in without
        ]
        sorted_again = reconcile(near, _with_answers(self._evidence, answers)).runs
        return [
            *(run for run in self._history.runs if not first <= run.departs <= last),
            *(run for run in sorted_again if first <= run.departs <= last),
        ]

    def _numbers(self, breaches: Iterable[Breach]) -> frozenset[int]:
        return frozenset(self._journey_of.get(breach.run.id, breach.run.id) for breach in breaches)


def _stretches_of(questions: Iterable[RunQuestion]) -> Stretches:
    return union(
        dispute.other.path.stretches | dispute.counted.path.stretches
        for question in questions
        for dispute in question.disputes
    )


def _with_answers(evidence: Evidence, answers: Answers) -> Evidence:
    said_two = set(evidence.said_two)
    said_right = list(evidence.said_right)
    for question, answer in answers.items():
        for dispute in question.disputes:
            numbers = (dispute.counted.id, dispute.other.id)
            if answer is Ruling.TWO_RUNS:
                said_two.add(frozenset(numbers))
            elif answer is Ruling.FIRST_RIGHT:
                said_right.append(numbers)
            elif answer is Ruling.SECOND_RIGHT:
                said_right.append(numbers[::-1])
    return evidence._replace(said_two=said_two, said_right=said_right)
