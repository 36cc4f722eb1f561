from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select

from crewtrack.errors import Conflict, Forbidden, Invalid, NotFound
from crewtrack.rules.roles import Role
from crewtrack.services.access import OPERATOR, STRANGER, Permission
from crewtrack.services.accounts import credentials, sign_ins, throttle, users
from crewtrack.services.accounts.profiles import Profile
from crewtrack.services.context import Context
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Base
from tests.support.world import PASSWORD


def attempt(ctx, name, password, address="10.0.0.1"):
    try:
        sign_ins.sign_in(ctx, name, password, address)
    except throttle.LockedOut:
        return "locked"
    except Invalid:
        return "wrong"
    return "in"


def together(installation, actor, work, items):
    """Each item in a thread and a context of its own; a conflict comes back as None."""

    def one(item):
        with Context(installation, actor) as ctx:
            try:
                return work(ctx, item) or True
            except Conflict:
                return None

    with ThreadPoolExecutor(len(items)) as pool:
        return list(pool.map(one, items))


def test_of_several_who_claim_a_new_installation_at_once_one_wins(installation):
    def claim(ctx, name):
        return credentials.add_first_admin(ctx, name, PASSWORD, "", supervises=True).name

    winners = list(filter(None, together(installation, STRANGER, claim, ["a", "b", "c", "d"])))
    with Context(installation, OPERATOR) as ctx:
        assert [user.name for user in users.all_users(ctx)] == winners
        assert ctx.db.scalars(select(AuditEntry.actor)).all() == winners
    assert len(winners) == 1


def test_two_admins_removed_at_once_leave_one(world):
    names = [world.user("admin", name=name).name for name in ("a", "b")]
    done = together(
        world.installation,
        OPERATOR,
        lambda ctx, name: users.disable_user(ctx, credentials.named_user(ctx, name)),
        names,
    )
    assert set(done) == {True, None}


def test_last_admin_keeps_the_role_and_a_disabled_one_does_not_count(world):
    last = world.user("admin")
    users.disable_user(world.ctx, world.user("admin", name="former"))
    with pytest.raises(Conflict, match="only administrator"):
        users.edit_user(world.ctx, last, Profile([Role.AUDITOR], all_lobbies=True))
    assert last.roles == ["admin"]


def test_officer_serves_each_of_several_lobbies_and_no_other(world):
    actor = credentials.actor_for(world.user("branch_officer", lobbies=["lab", "NEW"]))
    assert [actor.may(Permission.APPROVE, code) for code in ("LAB", "NEW", "FAR")] == [True, True, False]


def test_admin_who_also_supervises_keeps_only_their_own_lobbys_register(world):
    actor = credentials.actor_for(world.user("admin", "lobby_supervisor"))
    assert actor.may(Permission.MANAGE_STAFF, "FAR")
    assert [actor.may(Permission.KEEP_REGISTER, code) for code in ("LAB", "FAR")] == [True, False]


def test_name_is_taken_whatever_its_case_and_nobody_can_pose_as_the_command_line(world):
    world.user("auditor", name="Meera")
    for name in (" MEERA ", "Command  Line"):
        with pytest.raises(Conflict):
            world.user("auditor", name=name)


def test_password_is_the_same_however_a_keyboard_composes_it(world):
    credentials.add_user(world.ctx, "meera", "\u095b" * 8, [Role.AUDITOR])
    assert attempt(world.ctx, "meera", "\u091c\u093c" * 8) == "in"
    assert attempt(world.ctx, "mee\x00ra", "\x00") == "wrong"


def test_no_table_holds_a_password_token_or_cookie_secret(world):
    token = credentials.add_token(world.ctx, world.user("auditor"))
    cookie = sign_ins.sign_in(world.ctx, "auditor", PASSWORD, "")
    attempt(world.ctx, PASSWORD, "typed in the wrong box")
    stored = str([world.ctx.db.execute(select(table)).all() for table in Base.metadata.tables.values()])
    assert credentials.digest(token) in stored
    assert [secret for secret in (PASSWORD, token, cookie) if secret in stored] == []


def test_fifth_wrong_password_locks_that_name_at_that_pc_for_a_quarter_of_an_hour(world, clock):
    world.user("auditor")
    assert [attempt(world.ctx, "Auditor", "guess") for _ in range(6)] == ["wrong"] * 5 + ["locked"]
    assert attempt(world.ctx, "auditor", PASSWORD, "10.0.0.2") == "in"
    clock.shift(timedelta(minutes=14))
    assert attempt(world.ctx, "auditor", PASSWORD) == "locked"
    clock.shift(timedelta(minutes=1))
    assert attempt(world.ctx, "auditor", PASSWORD) == "in"


def test_right_password_starts_the_count_again(world):
    world.user("auditor")
    tries = (["guess"] * 4 + [PASSWORD]) * 2
    assert [attempt(world.ctx, "auditor", password) for password in tries] == (["wrong"] * 4 + ["in"]) * 2


def test_guesses_sent_together_get_no_more_tries(world):
    world.user("auditor")
    answers = together(world.installation, STRANGER, lambda ctx, n: attempt(ctx, "auditor", n), "abcdefghij")
    assert sorted(answers) == ["locked"] * 5 + ["wrong"] * 5


def test_one_name_guessed_from_many_pcs_locks_until_a_reset(world):
    user = world.user("auditor")
    assert {attempt(world.ctx, "auditor", "guess", f"10.0.1.{n}") for n in range(20)} == {"wrong"}
    assert attempt(world.ctx, "auditor", PASSWORD) == "locked"
    users.reset_password(world.ctx, user, "another-password")
    assert attempt(world.ctx, "auditor", "another-password") == "in"


def test_many_names_guessed_from_one_pc_lock_that_pc(world):
    world.user("auditor")
    assert {attempt(world.ctx, f"name{n}", "guess") for n in range(50)} == {"wrong"}
    assert [attempt(world.ctx, "auditor", PASSWORD, pc) for pc in ("10.0.0.1", "10.0.0.2")] == [
        "locked",
        "in",
    ]


def test_old_password_checked_just_before_a_reset_does_not_sign_in(world, monkeypatch):
    user, check = world.user("auditor"), throttle.user_with_password

    def check_then_reset(*given):
        found = check(*given)
        users.reset_password(world.ctx, user, "another-password")
        return found

    monkeypatch.setattr(throttle, "user_with_password", check_then_reset)
    assert attempt(world.context(STRANGER), "auditor", PASSWORD) == "wrong"


def test_enabling_a_user_again_revives_no_sign_in_or_token(world):
    user = world.user("auditor")
    token, cookie = (
        credentials.add_token(world.ctx, user),
        sign_ins.sign_in(world.ctx, "auditor", PASSWORD, ""),
    )
    assert credentials.user_with_token(world.ctx, token) is sign_ins.signed_in_user(world.ctx, cookie) is user
    users.disable_user(world.ctx, user)
    assert attempt(world.ctx, "auditor", PASSWORD) == "wrong"
    users.enable_user(world.ctx, user)
    assert credentials.user_with_token(world.ctx, token) is sign_ins.signed_in_user(world.ctx, cookie) is None
    assert attempt(world.ctx, "auditor", PASSWORD) == "in"


def test_user_cannot_revoke_anothers_token(world):
    other = world.user("principal")
    credentials.add_token(world.ctx, other)
    [token], ctx = users.tokens_of(world.ctx, other), world.acting_as("auditor")
    with pytest.raises(NotFound):
        users.revoke_token(ctx, users.own_user(ctx), token.id)
    with pytest.raises(Forbidden):
        users.revoke_token(ctx, credentials.named_user(ctx, "principal"), token.id)
