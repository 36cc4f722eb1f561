"""What the user sent and said, and what came of it. All of it is kept between pages as JSON."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple, Self

from crewtrack.i18n import LANGUAGES, language, speaking
from crewtrack.importing.importer import Order
from crewtrack.importing.summary import Summary
from crewtrack.importing.uploads import order_in

YES = "y"


class Upload(NamedTuple):
    kept_as: str
    name: str


@dataclass(frozen=True)
class Drop:
    """The files that were sent together, and the answers given about them so far."""

    uploads: Sequence[Upload]
    answers: Mapping[str, str] = field(default_factory=dict)
    """By `Question.key`."""
    lobby: str = ""
    """The lobby whose page the files were sent from, if any."""
    expected_kind: str = ""
    """The kind that the page asked for, if it asked for one."""

    def answered(self, answers: Mapping[str, str]) -> Self:
        return replace(self, answers={**self.answers, **answers})

    def answers_on(self, topic: str) -> dict[str, str]:
        """The answers whose keys begin with this topic, by the rest of the key."""
        prefix = f"{topic}:"
        return {
            key.removeprefix(prefix): text for key, text in self.answers.items() if key.startswith(prefix)
        }


class Place(StrEnum):
    """Where the preview shows a question."""

    TOP = "top"
    FOLDED = "folded"
    COLUMNS = "columns"
    WRONG_ROWS = "wrong_rows"


@dataclass
class Question:
    key: str
    """A topic, and after a colon what it is about: "station:BPLL"."""
    text: str
    answer: str
    """The answer that the preview was made with."""
    options: Sequence[Sequence[str]] = ()
    """Values and their labels. With none, the answer is typed."""
    is_tick: bool = False
    is_required: bool = False
    hint: str = ""
    place: str = Place.TOP
    part: str = ""
    """The key of the part that it is shown with, unless it is at the top."""
    likely: str = ""
    """For a question that is still open, the answer to check the files with next."""
    translations: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By language, the text, hint and options. The user may change language while the preview is open."""

    def in_language(self, code: str) -> Self:
        return replace(self, **self.translations.get(code, {}))

    @property
    def topic(self) -> str:
        return self.key.partition(":")[0]


def in_each_language(ask: Callable[..., Iterable[Question]], *arguments: object) -> list[Question]:
    """The questions that a function gives, each with its translations."""
    questions = list(ask(*arguments))
    for code in LANGUAGES.keys() - {language.get()} if questions else ():
        with speaking(code):
            for question, other in zip(questions, ask(*arguments), strict=True):
                question.translations[code] = {
                    "text": other.text,
                    "hint": other.hint,
                    "options": other.options,
                }
    return questions


@dataclass
class Part:
    """One import: a file, or those sheets of a workbook that hold one kind."""

    key: str
    kept_as: str
    order: Order
    summary: Summary = field(default_factory=Summary)
    is_left_out: bool = False


@dataclass
class Outcome:
    """What importing the files would do, or did."""

    drop: Drop
    parts: list[Part] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    lobby: str = ""
    """For sections and staff whose file names none."""
    titles: list[str] = field(default_factory=list)
    """The lines above the files' headings."""
    standing: list[dict[str, str]] = field(default_factory=list)
    people_affected: int = 0
    is_preview: bool = True

    @property
    def summaries(self) -> list[Summary]:
        return [part.summary for part in self.parts if not part.is_left_out]

    @property
    def has_faults(self) -> bool:
        return any(summary.refusal or summary.wrong for summary in self.summaries)

    @property
    def is_worth_importing(self) -> bool:
        return any(summary.is_worth_importing for summary in self.summaries)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        uploads = [Upload(*upload) for upload in data["drop"]["uploads"]]
        parts = [
            Part(**part | {"order": order_in(part), "summary": Summary(**part["summary"])})
            for part in data["parts"]
        ]
        read: dict[str, Any] = {
            "drop": Drop(**data["drop"] | {"uploads": uploads}),
            "parts": parts,
            "questions": [Question(**question) for question in data["questions"]],
        }
        return cls(**{**data, **read})
