"""A person's memory, and a breach's faults, as stored text. Equal values give equal text."""

import json
from datetime import date
from functools import lru_cache

from crewtrack.rules.breaches import Fault, OffService
from crewtrack.rules.debt import Runs
from crewtrack.rules.knowledge import Knowledge, Lesson, LineDebt, Reset
from crewtrack.rules.memory import Memory
from crewtrack.rules.network import Stretches
from crewtrack.rules.terms import ChangeKind, State

_FAULTS: dict[str, State | OffService] = {term.value: term for term in (*State, *OffService)}


def write_memory(memory: Memory) -> str:
    groups = (f"{_write_set(members)} {_write_knowledge(known)}" for known, members in memory.groups.items())
    return "\n".join([f"{memory.through} {_write_set(memory.passed)}", *sorted(groups)])


@lru_cache(maxsize=1 << 12)
def read_memory(text: str | None) -> Memory:
    if text is None:
        return Memory()
    heading, *lines = text.split("\n")
    through, passed = heading.split()
    return Memory(dict(map(_read_group, lines)), int(through), _read_set(passed))


@lru_cache(maxsize=1 << 12)
def write_faults(faults: tuple[Fault, ...]) -> str:
    return json.dumps(faults)


def read_faults(text: str) -> tuple[Fault, ...]:
    return tuple(Fault(_FAULTS[state], start, end) for state, start, end in json.loads(text))


def _write_set(stretches: Stretches) -> str:
    # A lobby's stretches are numbered close together, however many the zone has.
    lowest = (stretches & -stretches).bit_length() - 1 if stretches else 0
    return f"{lowest}:{stretches >> lowest:x}"


def _read_set(text: str) -> Stretches:
    lowest, _, bits = text.partition(":")
    return int(bits, 16) << int(lowest)


def _read_group(line: str) -> tuple[Knowledge, Stretches]:
    members, _, knowledge = line.partition(" ")
    return _read_knowledge(knowledge), _read_set(members)


@lru_cache(maxsize=1 << 14)
def _write_knowledge(knowledge: Knowledge) -> str:
    return json.dumps(knowledge, default=date.isoformat, separators=(",", ":"))


@lru_cache(maxsize=1 << 14)
def _read_knowledge(text: str) -> Knowledge:
    last_run, lessons, undeclared_since, declared_on, extra, line_debts, reset = json.loads(text)
    return Knowledge(
        _day(last_run),
        tuple(Lesson(date.fromisoformat(day), *rest) for day, *rest in lessons),
        _day(undeclared_since),
        _day(declared_on),
        Runs(*extra),
        tuple(LineDebt(line, _day(waived_from)) for line, waived_from in line_debts),
        reset and Reset(date.fromisoformat(reset[0]), reset[1] and ChangeKind(reset[1])),
    )


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None
