import re

from crewtrack.services.network.sections import row_named, stops_of
from tests.support.previews import confirm


def rows(*typed):
    keys = ("station", "place", "km", "territory", "extra_lines")
    return {
        f"stops-{n}-{key}": value
        for n, row in enumerate(typed)
        for key, value in zip(keys, row, strict=False)
    }


def test_a_section_is_typed_in_previewed_and_saved(world, client_for):
    world.hire()
    client = client_for("lobby_supervisor")
    typed = {"section": "NEW <b>", "lobbies": "LAB"}
    typed |= rows(("nwa", "नया", "1.5", "ghat", "3rd 4th"), ("", "", "", "plain"), ("NWB", "", "", "plain"))
    preview = client.submit("/sections/new", typed)
    assert "The standing of 1 person will change" in preview.text
    assert row_named(world.ctx, "NEW <b>") is None
    assert "NEW &lt;b&gt;" in confirm(client, "/sections/new", typed, preview).text
    world.ctx.start_afresh()
    assert stops_of(world.ctx, world.section("NEW <b>"))[0] == ("NWA", "नया", 1.5, "ghat", ("3RD", "4TH"), ())


def test_a_refusal_stands_at_its_row_and_keeps_what_was_typed(client_for):
    client = client_for("admin")
    typed = {"section": "NEW"} | rows(("", "", ""), ("NWA", "Kept", ""), ("", "No code", ""))
    page = client.submit("/sections/new", typed)
    assert (page.status_code, 'value="Kept"' in page.text) == (422, True)
    assert re.findall(r'aria-invalid="true"[^>]* name="([^"]+)"', page.text) == ["stops-2-station"]
    assert "cannot be a kilometre" in client.submit("/sections/new", typed | {"stops-1-km": "ten"}).text


def test_a_row_inserted_in_a_ghat_starts_as_a_ghat(client_for):
    typed = rows(("A", "", "ten", "ghat"), ("B", "", "", "plain")) | {"insert": "1"}
    page = client_for("admin").submit("/sections/new", typed).text
    assert re.findall(r'name="stops-\d-station" type="text" value="(\w*)"', page) == ["A", "", "B"]
    assert re.findall(r'<option selected value="(\w+)"', page) == ["ghat", "ghat", "plain"]
    assert 'value="ten"' in page


def test_values_changed_after_the_preview_are_previewed_again(world, client_for):
    client, address = client_for("admin"), f"/sections/{row_named(world.ctx, 'PLAIN').id}/edit"
    typed = {"section": "PLAIN", "lobbies": "LAB", "reason": "Checked"} | rows(("PLA",), ("PLB",), ("PLD",))
    changed = typed | {"stops-2-station": "PLE"}
    again = confirm(client, address, changed, client.submit(address, typed))
    assert "Not saved yet" in again.text
    assert "The section is saved" in confirm(client, address, changed, again).text
    world.ctx.start_afresh()
    assert world.section("PLAIN").path.end == "PLE"


def test_a_station_is_added_given_an_alias_and_its_section_withdrawn(world, client_for):
    client, address = client_for("lobby_supervisor"), f"/sections/{row_named(world.ctx, 'HILL').id}"
    added = client.submit(f"{address}/stations/new", {"after": "HLB", "station": "mid", "name": "Midway"})
    assert "Midway" in added.text
    aliased = client.submit(
        "/stations/MID/edit", {"code": "MID", "aliases": "mid way; mw", "reason": "As in CMS"}
    )
    assert "MID WAY; MW" in aliased.text
    assert "HILL" not in client.submit(f"{address}/withdraw", {"reason": "Closed"}).text
    assert client.get(address).status_code == 404
