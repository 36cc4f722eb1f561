from collections import Counter
from contextlib import closing

from crewtrack.demo import build_demo
from crewtrack.demo.sign_ins import SIGN_INS
from crewtrack.rules.roles import Role
from crewtrack.rules.terms import State
from crewtrack.services.access import OPERATOR
from crewtrack.services.context import Context
from crewtrack.services.installation import Installation
from crewtrack.services.registers.summary import overview
from crewtrack.services.staff.lobbies import visible_lobbies
from crewtrack.services.standing import lobby_standings
from crewtrack.services.upkeep.verifying import verify
from crewtrack.web import create_app
from tests.support.pages import Client
from tests.support.world import PASSWORD


def test_the_demo_shows_every_state_and_rule_and_lets_every_role_in(clock, tmp_path):
    clock.move_to("2028-02-29 00:10+05:30")  # an awkward day, on which it is still yesterday in UTC
    with closing(Installation(tmp_path / "demo", made_up=True)) as installation:
        on = build_demo(installation, PASSWORD).today
        with Context(installation, OPERATOR) as ctx:
            people = [one for lobby in visible_lobbies(ctx) for one in lobby_standings(ctx, lobby, on)]
            counts = overview(ctx, on)
            assert verify(ctx).is_sound

        verdicts = [portion.verdict for person in people for portion in person.portions]
        states = Counter(verdict.state for verdict in verdicts)
        assert 140 <= len(people) <= 160
        assert set(states) == set(State)
        assert states[State.CURRENT] > len(verdicts) / 2
        cited = " ".join(verdict.rule for verdict in verdicts)
        assert [clause for clause in "abcdhi" if f"({clause})" not in cited] == []
        for heading in ("expiring", "recent_breaches", "certificates"):
            assert sum(getattr(lobby, heading) for lobby in counts) > 0

        app = create_app(installation)
        assert {sign_in.role for sign_in in SIGN_INS} == set(Role)
        for sign_in in SIGN_INS:
            page = Client(app).sign_in(sign_in.name)
            assert page.request.path != "/login"
            assert "every person, place and record here is made up" in page.text
