"""Answers depend on dates alone, however the rows and files arrive."""

from hypothesis import given, settings
from hypothesis import strategies as st

from crewtrack.services.registers.breaches import fetch_breaches, select_breaches
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.standing import lobby_standings
from crewtrack.services.transactions import rehearsal
from tests.support.files import SAMPLES
from tests.support.world import TODAY, day

FIRST = ("sections", "crew")
DAYS = [day(on) for on in ("2026-01-15", "2026-03-04", "2026-05-02", "2026-06-10", "2026-12-01")]


def answers(ctx):
    lobby = find_lobby(ctx, "NEW")
    breaches = [one.row() for one in fetch_breaches(ctx, lobby, select_breaches(ctx, lobby, TODAY))]
    return [[list(one.rows()) for one in lobby_standings(ctx, lobby, on)] for on in DAYS], breaches


def test_the_order_of_rows_and_files_never_changes_an_answer(world, take):
    for kind in FIRST:
        take(SAMPLES[kind], kind)
    later = {kind: text.splitlines() for kind, text in SAMPLES.items() if kind not in FIRST}

    def after(files):
        with rehearsal(world.ctx):
            for kind, rows in files:
                assert take("\n".join([later[kind][0], *rows]), kind).new == len(rows)
            return answers(world.ctx)

    expected = after([(kind, lines[1:]) for kind, lines in later.items()])
    assert expected[1], "the samples should hold a breach"

    @settings(max_examples=15)
    @given(st.randoms(use_true_random=True))
    def in_any_order(rng):
        files = []
        for kind, lines in later.items():
            rows, cut = rng.sample(lines[1:], len(lines) - 1), rng.randrange(len(lines))
            files += [(kind, part) for part in (rows[:cut], rows[cut:]) if part]
        assert after(rng.sample(files, len(files))) == expected

    in_any_order()
