"""Audit entries are matched by their action's key, so the action's label can be reworded."""

import ast
from pathlib import Path

import pytest

import crewtrack
from crewtrack.i18n import speaking
from crewtrack.services.audit.trail import Search, entries
from crewtrack.store.audit_actions import Action, action_label
from crewtrack.store.models.desk import OtherTestRow
from tests.support.lobby import ago

PACKAGE = Path(crewtrack.__file__).parent


def name_called(node):
    return getattr(node.func, "id", None) if isinstance(node, ast.Call) else None


def actions_written_as_text(source):
    """The phrases of a module that writes audit entries, apart from whole sentences and classes' labels."""
    statements = [node for node in ast.parse(source).body if not isinstance(node, ast.ClassDef)]
    calls = [node for statement in statements for node in ast.walk(statement) if name_called(node)]
    places = {"Entry": 0, "enter": 3}
    writers = [call for call in calls if name_called(call) in places]
    marked = [call.args[0] for call in calls if name_called(call) == "N_"] if writers else []
    unmarked = [call.args[places[name_called(call)]] for call in writers]
    phrases = [node.value for node in marked + unmarked if isinstance(node, ast.Constant)]
    return {phrase for phrase in phrases if not phrase.endswith(".")}


def test_every_action_that_the_product_writes_has_a_key():
    sources = (file.read_text(encoding="utf-8") for file in (PACKAGE / "services").rglob("*.py"))
    written = {action for source in sources for action in actions_written_as_text(source)}
    assert written - set(Action) == set(), "Add each to `Action`, and pass that member."


@pytest.mark.parametrize(
    "source",
    [
        'ctx.audit(Entry(N_("Did a new thing"), subject))',
        'ctx.audit(Entry("Did a new thing", subject))',
        'DONE = N_("Did a new thing")\nenter(ctx, person, row, DONE)',
    ],
)
def test_an_action_without_a_key_would_be_noticed(source):
    assert actions_written_as_text(source) == {"Did a new thing"}


def test_no_key_that_a_release_stored_is_changed_or_dropped():
    released = (Path(__file__).parent / "released_keys.txt").read_text(encoding="utf-8").splitlines()
    assert set(released) - set(Action) == set()


def test_a_reworded_action_is_shown_and_searched_anew_and_still_matched(lobby, monkeypatch):
    row = f"LAB1001,PME,{ago(-90)}"
    lobby.given("tests", row)
    lobby.withdraw(OtherTestRow)
    monkeypatch.setattr(Action.RECORD_WITHDRAWN, "_label", "Struck out a mistake")

    (found,) = entries(lobby.ctx, Search(words=("struck",)), 0, 10)
    assert found.action == "Struck out a mistake"
    assert lobby.given("tests", row).held_back == 1


def test_an_action_is_found_by_its_hindi_label_and_by_its_english_one(lobby):
    with speaking("hi"):
        found = [
            entries(lobby.ctx, Search(words=(word,)), 0, 10)
            for word in (Action.PERSON_ADDED.label, "a person")
        ]
    assert [len(page) for page in found] == [2, 2]


def test_an_action_of_another_program_is_shown_as_it_was_stored():
    assert action_label("Copied to the zone") == "Copied to the zone"
