"""The words that lobbies use for the product's fixed terms."""

from collections.abc import Mapping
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


class Vocabulary(Generic[T]):
    """Reads a cell as one of some terms, each given with its other names, split by commas."""

    def __init__(self, names: Mapping[T, str]) -> None:
        self.choices = [str(term) for term in names]
        self.terms = {
            fold(name): term for term, others in names.items() for name in (str(term), *others.split(","))
        }

    def __call__(self, cell: Cell) -> T | None:
        if text(cell) is None:
            return None
        if fold(cell) not in self.terms:
            raise self.refusal(cell)
        return self.terms[fold(cell)]

    def refusal(self, cell: Cell) -> Invalid:
        typed = one_line(cell)[:60]
        message = _("'%(text)s' is not one of: %(choices)s.", text=typed, choices=", ".join(self.choices))
        like_choices = plain(typed) if self.choices[0].isupper() else typed.lower()
        return Invalid(message + did_you_mean(like_choices, self.choices))


_TRAIN_MANAGERS = ", ".join(
    map(
        " ".join,
        product(("", "Sr", "senior"), ("", "goods", "passenger", "mail"), ("TM", "guard", "train manager")),
    )
)

grade = Vocabulary(
    {
        Grade.LPG: "loco pilot goods, LP goods, goods loco pilot, goods driver, लोको पायलट माल",
        Grade.LPP: "loco pilot passenger, LP passenger, LP pass, passenger driver, लोको पायलट यात्री",
        Grade.LPM: "loco pilot mail, LP mail, loco pilot mail express, LP mail exp, LP mail express, "
        "loco pilot mail exp, mail driver, लोको पायलट मेल",
        Grade.LPS: "SHT, SSHT, shunter, loco pilot shunting, LP shunting, shunting loco pilot, शंटर",
        Grade.MMAN: "motorman, मोटरमैन",
        Grade.ALP: "assistant loco pilot, asst loco pilot, सहायक लोको पायलट",
        Grade.SALP: "Sr ALP, senior ALP, senior assistant loco pilot, Sr assistant loco pilot, "
        "Sr asst loco pilot, वरिष्ठ सहायक लोको पायलट",
        Grade.TM: f"GD, {_TRAIN_MANAGERS}, गार्ड, ट्रेन मैनेजर",
        Grade.SM: "station master, स्टेशन मास्टर",
        Grade.ASM: "assistant station master, asst station master, सहायक स्टेशन मास्टर",
        Grade.SS: "station superintendent, Dy SS, deputy SS, Dy station superintendent, "
        "deputy station superintendent, स्टेशन अधीक्षक, उप स्टेशन अधीक्षक",
        Grade.SMR: "station manager, स्टेशन प्रबंधक",
        Grade.CM: "cabin master",
        Grade.MTS: "multi tasking staff",
    }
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
        AbsenceKind.LEAVE: "on leave, LAP, LHAP, CL, casual leave, छुट्टी, अवकाश",
        AbsenceKind.SICKNESS: "sick, sick leave, medical leave, बीमारी",
        AbsenceKind.TRAINING: "trg, course, refresher, प्रशिक्षण",
        AbsenceKind.DEPUTATION: "on deputation, प्रतिनियुक्ति",
        AbsenceKind.SUSPENSION: "suspended, निलंबन",
    }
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
