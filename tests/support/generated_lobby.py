"""A made-up lobby in which every kind of bar begins and ends around today. A seed fixes it."""

from random import Random

from crewtrack.services.staff import transfers
from crewtrack.services.staff.lobby_settings import details_of, set_lobby
from tests.support.certificates import Office
from tests.support.lobby import ago, section

SECTIONS = ("AUTO", "HILL", "PLAIN")
_GRADES = ("LPG", "LPP", "ALP", "ALP", "SALP", "TM", "TM", "SM", "MTS")
_THREE_YEARS = 3 * 365


def generate_lobby(lobby, seed, size=14):
    """Adds staff to LAB and FAR, with their records. Gives their crew IDs."""
    rng = Random(seed)
    lobby.given("sections", *section("AUTO", "AUA,automatic", "AUB", "AUC"))
    grades = {f"LAB{3000 + number}": rng.choice(_GRADES) for number in range(size)}
    running = [crew_id for crew_id, grade in grades.items() if grade not in ("SM", "MTS")]
    rosters = {crew_id: rng.choice(["", "", "AUTO", "PLAIN", "AUTO;PLAIN", "none"]) for crew_id in running}
    staff = [f"{crew_id},Made Up,{grade},LAB,{rosters.get(crew_id, '')}" for crew_id, grade in grades.items()]
    lobby.given("crew", *staff, headings="crew_id,name,grade,lobby,sections")
    _add_roads(lobby, rng, running)
    _add_papers(lobby, rng, list(grades))
    _add_moves(lobby, rng, grades)
    far = lobby.world.lobby("FAR")
    set_lobby(lobby.ctx, far, details_of(far)._replace(required_tests=["REFT"]))
    return list(grades)


def _near(rng):
    """A day within twelve days of today."""
    return ago(rng.randint(-12, 12))


def _some(rng, crew_ids, share):
    return rng.sample(crew_ids, max(1, round(len(crew_ids) * share)))


def _add_roads(lobby, rng, running):
    """Most roads are known. Some lapse around today, and some were never learnt."""
    entries = [
        f"{crew_id},{name},{ago(rng.choice([30, 30, 30, rng.randint(80, 104)]))}"
        for name in SECTIONS
        for crew_id in _some(rng, running, 0.9)
    ]
    lobby.given("register", *entries)
    runs = [
        f"{crew_id},{rng.choice(['PLA,PLB', 'AUA,AUB', 'AUB,AUC'])},{ago(days)},,working"
        for crew_id in running
        for days in rng.sample(range(1, 13), 3)
    ]
    lobby.given("trips", *runs)
    orders = [f"{crew_id},{_near(rng)},HLA,HLB,1,Sr DEE" for crew_id in _some(rng, running, 0.1)]
    lobby.given("extra-trips", *orders)
    lobby.given("changes", f"{_near(rng)},automatic,PLB,PLC")


def _add_papers(lobby, rng, everyone):
    tests = [
        f"{crew_id},{test},{_near(rng)}"
        for test, share in (("PME", 0.2), ("ASIG", 0.4))
        for crew_id in _some(rng, everyone, share)
    ]
    lobby.given("tests", *tests)
    absences = []
    for crew_id in _some(rng, everyone, 0.3):
        first, last = sorted([_near(rng), _near(rng)])
        absences.append(
            f"{crew_id},{first},{rng.choice([last, last, ''])},{rng.choice(['leave', 'suspension'])}"
        )
    lobby.given("absences", *absences)
    office = Office(lobby.world)
    certificates = [
        office.paper(crew_id, str(ago(rng.choice([100, _THREE_YEARS + rng.randint(-12, 12)]))))
        for crew_id in _some(rng, everyone, 0.35)
    ]
    office.order(certificates[0], rng.choice(["suspend", "revoke"]))


def _add_moves(lobby, rng, grades):
    """Promotions, a lower grade in a list, and every way of leaving."""
    changed = rng.sample(list(grades), 4)
    lowered, retiring, moved, gone = rng.sample(list(grades), 4)
    next_grade = {
        "ALP": "LPG",
        "SALP": "LPG",
        "LPG": "LPP",
        "LPP": "MTS",
        "TM": "SM",
        "SM": "TM",
        "MTS": "SM",
    }
    rows = [f"{crew_id},{_near(rng)},{grades[crew_id]},{next_grade[grades[crew_id]]}" for crew_id in changed]
    lobby.given("promotions", *rows)
    lobby.offer("crew", f"{lowered},Made Up,MTS,LAB")
    person = lobby.world.person
    transfers.retire(lobby.ctx, person(retiring), _near(rng))
    transfers.transfer(lobby.ctx, person(moved), "FAR", moved, _near(rng))
    transfers.transfer_out(lobby.ctx, person(gone), "Elsewhere", _near(rng))
