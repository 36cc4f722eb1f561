"""Any history at all, for property tests. They straddle Slip 37 and are dense enough to finish learning."""

from datetime import date, timedelta

from hypothesis import strategies as st

from crewtrack.rules.terms import ChangeKind
from tests.support.road import Pilot

START = date(2023, 5, 1)
WAYS = ["PLA PLC", "PLA PLB", "PLB BRD", "BKA PLB", "HLA HLD", "HLB HLC", "TRA TRB"]

_settings = st.fixed_dictionaries(
    {},
    optional={
        "trip_is_both_ways": st.booleans(),
        "learning_run_months": st.sampled_from([1, 6]),
        "assistants_declare": st.booleans(),
        "each_change_exempt_alone": st.booleans(),
    },
)
_STEPS = (
    ["work"] * 5
    + ["learn"] * 4
    + ["spare", "knew", "knew", "opening", "declare", "order", "promote", "change"]
)


@st.composite
def pilots(draw, without=(), settings=_settings):
    rng = draw(st.randoms(use_true_random=True))
    pilot, today = Pilot(rng.choice(["LPG", "ALP"]), **draw(settings)), START
    ways, steps = rng.sample(WAYS, 3), [step for step in _STEPS if step not in without]
    for _step in range(rng.randint(3, 25)):
        today += timedelta(days=rng.choice([0, 0, 1, 1, 5, 30, 45, 60, 92]))
        _take_step(pilot, rng.choice(steps), rng.choice(ways), today, rng)
    pilot.last_day = today + timedelta(days=4)
    return pilot


def _take_step(pilot, step, way, today, rng):
    if step in ("work", "spare", "opening"):
        duty = "spare" if step == "spare" else "working"
        _run(pilot, way, today, rng.choice([0, 8, 12, 16, 20]), duty, opening=step == "opening")
    elif step == "learn":
        back = " ".join(reversed(way.split()))
        for number in range(rng.choice([1, 2, 6, 8])):
            on, hour = today + timedelta(days=number // 2), [[4, 8], [20, 16]][number % 2][number > 1]
            _run(pilot, back if number % 2 else way, on, hour, "learning", line=rng.choice([None, "3RD"]))
    elif step == "promote":
        if not any(getattr(event, "to_grade", None) and event.day == today for event in pilot.events):
            pilot.promoted(str(today), *rng.choice([("ALP", "LPG"), ("LPG", "ALP"), ("LPG", "LPP")]))
    elif step == "change":
        kind = rng.choice(list(ChangeKind))
        pilot.line_changed(kind, way, str(today), "3RD" if kind is ChangeKind.NEW_LINE else None)
    else:
        {"knew": pilot.knew, "declare": pilot.declared, "order": pilot.ordered}[step](way, str(today))


def _run(pilot, way, on, hour, duty, **details):
    """Only one run at a time, as in any file that can be imported."""
    pilot.ran(way, f"{on} {hour:02}:00", duty, **details)
    if any(run.departs == pilot.runs[-1].departs for run in pilot.runs[:-1]):
        pilot.runs.pop()


def days_to_ask(pilot):
    """Across its records, and on each side of every row of the table after them."""
    within = (START + (pilot.last_day - START) * part / 4 for part in range(5))
    return [str(on) for on in (*within, *(pilot.last_day + timedelta(days=n) for n in (80, 100, 200, 800)))]
