"""The words that lobbies use for the product's fixed terms."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from itertools import product
from typing import Generic, TypeVar

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.rows.cells import abbreviation, text
from crewtrack.importing.tables.sheet import Cell, fold, one_line, plain
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.grades import Grade
from crewtrack.rules.routing import did_you_mean
from crewtrack.rules.terms import AbsenceKind, ChangeKind, Duty, Territory

T = TypeVar("T")


class UnknownWord(Invalid):
    """A word for a grade or a kind of leave that is not known. The user can say once what it means."""

    def __init__(self, message: str, key: str, word: str) -> None:
        super().__init__(message)
        self.key = key
        self.word = word


class Vocabulary(Generic[T]):
    """Reads a cell as one of some terms, each given with its other names, split by commas."""

    def __init__(
        self, names: Mapping[T, str], topic: str = "", keywords: Mapping[T, str] | None = None
    ) -> None:
        """With a `topic`, unknown words are asked about. `keywords` are patterns to search a cell for."""
        self.choices = [str(term) for term in names]
        self.terms = {
            fold(name): term for term, others in names.items() for name in (str(term), *others.split(","))
        }
        self._topic = topic
        self._keywords = keywords or {}

    def __call__(self, cell: Cell) -> T | None:
        if text(cell) is None:
            return None
        if fold(cell) in self.terms:
            return self.terms[fold(cell)]
        for term, pattern in self._keywords.items():
            if re.search(pattern, plain(cell)):
                return term
        if self._topic and fold(cell):
            raise UnknownWord(self.refusal(cell).message, f"{self._topic}:{fold(cell)}", one_line(cell)[:60])
        raise self.refusal(cell)

    def nearest(self, word: str) -> T | None:
        """The term that an unknown word most likely means, if any is near."""
        alike = [name for name in self.terms if name[:1] == fold(word)[:1]]
        close = get_close_matches(fold(word), alike, n=1, cutoff=0.85)
        return self.terms[close[0]] if close else None

    def refusal(self, cell: Cell) -> Invalid:
        typed = one_line(cell)[:60]
        message = _("'%(text)s' is not one of: %(choices)s.", text=typed, choices=", ".join(self.choices))
        like_choices = plain(typed) if self.choices[0].isupper() else typed.lower()
        return Invalid(message + did_you_mean(like_choices, self.choices))


_TRAIN_MANAGERS = ", ".join(
    f"{rank} {trains} {post}, {rank} {post} {trains}"
    for rank, trains, post in product(
        ("", "Sr", "senior"),
        ("", "goods", "passenger", "pass", "mail", "mail express", "mail exp"),
        ("TM", "guard", "train manager"),
    )
)

grade = Vocabulary(
    {
        Grade.LPG: "loco pilot goods, LP goods, goods loco pilot, goods driver, goods LP, driver goods, "
        "loco pilot G, Sr LPG, लोको पायलट माल",
        Grade.LPP: "loco pilot passenger, LP passenger, LP pass, passenger driver, passenger LP, "
        "loco pilot pass, loco pilot P, Sr LPP, लोको पायलट यात्री",
        Grade.LPM: "loco pilot mail, LP mail, loco pilot mail express, LP mail exp, LP mail express, "
        "loco pilot mail exp, mail driver, mail LP, LP M/E, LP M/Exp, loco pilot M, लोको पायलट मेल",
        Grade.LPS: "SHT, SSHT, shunter, loco pilot shunting, LP shunting, shunting loco pilot, "
        "LP shunter, loco pilot shunter, LP shtg, LP shunt, LP SH, Sr shunter, senior shunter, Sr LPS, "
        "engine turner, शंटर, लोको पायलट शंटिंग",
        Grade.MMAN: "motorman, Sr motorman, मोटरमैन",
        Grade.ALP: "assistant loco pilot, asst loco pilot, asst LP, assistant LP, assistant driver, "
        "asst driver, सहायक लोको पायलट",
        Grade.SALP: "Sr ALP, senior ALP, senior assistant loco pilot, Sr assistant loco pilot, "
        "Sr asst loco pilot, वरिष्ठ सहायक लोको पायलट",
        Grade.TM: f"GD, TMR, Sr TMR, {_TRAIN_MANAGERS}, गार्ड, ट्रेन मैनेजर",
        Grade.SM: "station master, स्टेशन मास्टर",
        Grade.ASM: "assistant station master, asst station master, सहायक स्टेशन मास्टर",
        Grade.SS: "station superintendent, Dy SS, deputy SS, Dy station superintendent, "
        "deputy station superintendent, स्टेशन अधीक्षक, उप स्टेशन अधीक्षक",
        Grade.SMR: "station manager, स्टेशन प्रबंधक",
        Grade.CM: "cabin master",
        Grade.MTS: "multi tasking staff",
    },
    topic="grade",
)
duty = Vocabulary(
    {
        Duty.WORKING: "WR, work, worked, working trip, working run, कार्य, वर्किंग",
        Duty.LEARNING: "LR, LRD, learn, road learning, learning road, learning trip, learning run, लर्निंग",
        Duty.SPARE: "SP, spare trip, spare run, स्पेयर",
    }
)
NO_CREDIT_CODES = frozenset({"WG", "WT", "YR", "SH", "PL"})

territory = Vocabulary(
    {
        Territory.PLAIN: "normal, ordinary, plain section, absolute, absolute block, सामान्य, मैदानी",
        Territory.GHAT: "ghats, ghat section, घाट",
        Territory.AUTOMATIC: "auto, automatic block, automatic signalling, automatic section, स्वचालित",
    }
)
change = Vocabulary(
    {
        ChangeKind.IBS: "new IBS, intermediate block signal, new intermediate block signal",
        ChangeKind.SIGNAL: "new signal, shifted signal, gate signal, new or shifted signal",
        ChangeKind.NEW_LINE: "added line, additional line",
        ChangeKind.AUTOMATIC: "auto, automatic signalling, upgrade to automatic signalling",
        ChangeKind.REALIGNMENT: "new alignment, new route",
    }
)
absence = Vocabulary(
    {
        AbsenceKind.LEAVE: "on leave, LAP, LHAP, HAP, CL, SCL, PL, EL, CCL, LWP, EOL, LND, CR, absent, "
        "छुट्टी, अवकाश, अनुपस्थित",
        AbsenceKind.SICKNESS: "sick, SL, RMC, PMC, IOD, HOD, hurt on duty, injured on duty, बीमारी",
        AbsenceKind.TRAINING: "trg, course, refresher, प्रशिक्षण",
        AbsenceKind.DEPUTATION: "on deputation, प्रतिनियुक्ति",
        AbsenceKind.SUSPENSION: "suspended, निलंबन",
    },
    topic="leave",
    keywords={
        AbsenceKind.SUSPENSION: r"\bSUSPEN[DS]|निलं",
        AbsenceKind.SICKNESS: r"\b(?:SICK|MEDICAL LEAVE|HOSPITAL|UNFIT)|बीमार",
        AbsenceKind.DEPUTATION: r"\bDEPUT(?:ATION|ED)\b",
        AbsenceKind.TRAINING: r"\b(?:TRAINING|TRG|COURSE|REFRESHER|ZRTI|ETC|DTC|MDDTI)\b|प्रशिक्षण",
        AbsenceKind.LEAVE: r"\b(?:LEAVE|MATERNITY|PATERNITY|ABSENT|LAP|LHAP|CCL)\b|छुट्टी|अवकाश",
    },
)
certificate_order = Vocabulary(
    {OrderKind.SUSPEND: "suspended", OrderKind.REINSTATE: "reinstated", OrderKind.REVOKE: "revoked"}
)
yes_or_no = Vocabulary({"yes": "y, true, 1, officiating, offg, हाँ, हां", "no": "n, false, 0, regular, नहीं"})

_usual_test = Vocabulary(
    {
        "PME": "medical, medical examination, periodical medical, periodical medical examination, "
        "periodic medical examination, मेडिकल, आवधिक चिकित्सा परीक्षा",
        "REFT": "refresher, refresher course, refresher training, रिफ्रेशर, पुनश्चर्या पाठ्यक्रम",
        "ASIG": "automatic signalling, automatic signalling competency, auto signalling, "
        "ऑटोमैटिक सिगनलिंग सक्षमता",
    }
)


def usual_test(name: str) -> str | None:
    return _usual_test.terms.get(fold(name))


def test(cell: Cell) -> str | None:
    """A usual test by any of its names, or another by its code."""
    return _usual_test.terms.get(fold(cell)) or abbreviation(cell)
