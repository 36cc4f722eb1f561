"""What each answer to a question about runs would change, so that nobody is asked in vain (R17)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from crewtrack.rules.breaches import Breach
from crewtrack.rules.debt import Debt
from crewtrack.rules.doubts import Ruling
from crewtrack.rules.editions import LAST_DAY
from crewtrack.rules.history import History, Run
from crewtrack.rules.journeys._evidence import Evidence
from crewtrack.rules.journeys._questions import RunQuestion
from crewtrack.rules.journeys.crediting import reconcile
from crewtrack.rules.memory import Memory, groups_over
from crewtrack.rules.network import Stretches
from crewtrack.rules.railway import Railway
from crewtrack.rules.replay import Outcome, as_on, replay
from crewtrack.rules.settings import Settings
from crewtrack.rules.terms import State
from crewtrack.rules.verdicts import judge

Answers = Mapping[RunQuestion, Ruling]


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
        self._results: dict[tuple[object, ...], Result] = {}

    def could_ever_matter(self, memory: Memory, breaches: Sequence[Breach]) -> bool:
        """Whether any answer would alter this outcome of the whole history. If not, none ever will."""
        for answers in self._alike_answers():
            other = self._replayed(answers, (), LAST_DAY)
            if other.memory.groups != memory.groups or self._numbers(other.breaches) != self._numbers(
                breaches
            ):
                return True
        return False

    def mattering_on(self, day: date) -> set[RunQuestion]:
        """The questions whose answers could change what is owed or may be worked that day, or a breach."""
        assumed = self.result(day, {})
        found: set[RunQuestion] = set()
        for answers in self._alike_answers():
            if self.result(day, answers).differs_from(assumed):
                alone = {
                    question
                    for question, answer in answers.items()
                    if self.result(day, {question: answer}).differs_from(assumed)
                }
                found |= alone or self._needed_together(day, answers)
        return found

    def result(self, day: date, answers: Answers, without: Collection[int] = ()) -> Result:
        """How the person would stand with these answers, and without the records of these numbers."""
        key = (day, frozenset(answers.items()), frozenset(without))
        if key not in self._results:
            outcome = self._replayed(answers, without, day)
            memory = as_on(outcome.memory, day, self._railway)
            self._results[key] = Result(memory, self._owed(memory, day), self._numbers(outcome.breaches))
        return self._results[key]

    def _alike_answers(self) -> Iterable[Answers]:
        """For each answer that can change the credit, that answer to every question that offers it."""
        for answer in (Ruling.TWO_RUNS, Ruling.SECOND_RIGHT, Ruling.FIRST_RIGHT):
            if offering := [question for question, answers in self.offered.items() if answer in answers]:
                yield dict.fromkeys(offering, answer)

    def _needed_together(self, day: date, answers: Answers) -> set[RunQuestion]:
        """A few of the questions, which change nothing one by one but do when all are answered so."""
        assumed = self.result(day, {})
        needed = dict(answers)
        for question in answers:
            fewer = {other: answer for other, answer in needed.items() if other != question}
            if self.result(day, fewer).differs_from(assumed):
                needed = fewer
        return set(needed)

    def _replayed(self, answers: Answers, without: Collection[int], until: date) -> Outcome:
        history = self._history
        if answers or without:
            records = [run for run in self._records if run.id not in without]
            history = replace(history, runs=reconcile(records, _with_answers(self._evidence, answers)).runs)
        return replay(history, self._railway, until)

    def _owed(self, memory: Memory, day: date) -> dict[tuple[State, Debt], Stretches]:
        owed: dict[tuple[State, Debt], Stretches] = defaultdict(int)
        for track, of_that_track in self._railway.tracks_on(day).items():
            for knowledge, stretches in groups_over(memory.groups, of_that_track):
                verdict = judge(knowledge, track, day, self._railway.settings)
                owed[verdict.state, verdict.debt] |= stretches
        return owed

    def _numbers(self, breaches: Iterable[Breach]) -> frozenset[int]:
        return frozenset(self._journey_of.get(breach.run.id, breach.run.id) for breach in breaches)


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
