from tests.support.previews import confirm


def test_a_person_is_added_rostered_retired_and_transferred_by_forms(world, client_for):
    client = client_for("lobby_supervisor")
    client.submit(
        "/lobbies/LAB/staff/new", {"crew_id": "lab7", "name": "आशा", "grade": "TM", "sections": "HILL"}
    )
    assert world.person("LAB7").roster == ["HILL"]
    client.submit("/crew/LAB7/edit", {"crew_id": "LAB7", "name": "आशा", "grade": "TM"})
    assert world.person("LAB7").roster == []
    client.submit("/crew/LAB7/retire", {"retired_on": "30.06.2026"})
    assert world.person("LAB7").retired_on.day == 30
    client.submit("/crew/LAB7/retire", {"retired_on": "", "reason": "The wrong person"})
    assert world.person("LAB7").retired_on is None
    page = client.submit("/crew/LAB7/transfer", {"lobby": "FAR", "crew_id": "FAR9", "date": "14.06.2026"})
    assert (page.status_code, "Transferred to lobby FAR as FAR9" in page.text) == (200, True)
    assert client.get("/crew/FAR9/edit").status_code == 403


def test_two_people_editing_one_record_do_not_overwrite_each_other(world, client_for):
    world.hire()
    first, second, address = client_for("lobby_supervisor"), client_for("admin"), "/crew/LAB1001/edit"
    typed = {"crew_id": "LAB1001", "grade": "LPG", "reason": "Typo"}
    opened = second.hidden_fields(address)
    first.submit(address, typed | {"name": "First"})
    page = second.post(address, data=opened | typed | {"name": "Second"})
    assert "Someone else changed this" in page.text
    assert 'value="Second"' in page.text
    del opened["version"]
    assert second.post(address, data=opened | typed | {"name": "Second"}).status_code == 422
    assert world.person("LAB1001").name == "First"


def test_a_promotion_shows_what_it_resets_before_it_is_saved(world, client_for):
    world.hire(grade="ALP")
    world.opening("LAB1001", "PLAIN", "2026-06-01")
    client, address = client_for("lobby_supervisor"), "/crew/LAB1001/promotions/new"
    typed = {"from_grade": "ALP", "to_grade": "LPG", "date": "10.06.2026", "officiating": "y"}
    preview = client.submit(address, typed)
    assert "3 round trips (1 by night)" in preview.text
    assert world.states("LAB1001", "PLAIN") == ["current"]
    confirm(client, address, typed, preview)
    assert (world.person("LAB1001").grade, world.states("LAB1001", "PLAIN")) == ("LPG", ["not_learnt"])
    assert "Officiating as LPG since 10.06.2026" in client.get(address).text


def test_someone_is_transferred_to_a_lobby_that_is_not_kept_and_the_mistake_is_taken_back(world, client_for):
    world.hire("LAB7001", name="Leaving Soon")
    client = client_for("lobby_supervisor")
    assert "/crew/LAB7001/transfer/out" in client.get("/crew/LAB7001/transfer").text
    page = client.submit("/crew/LAB7001/transfer/out", {"lobby": "Itarsi", "date": "10.06.2026"})
    assert "Transfer to Itarsi. Last day here: 09.06.2026." in page.text
    assert "Leaving Soon" not in client.get("/lobbies/LAB/staff").text
    client.submit("/crew/LAB7001/transfer/take-back", {"reason": "The wrong person"})
    assert "Leaving Soon" in client.get("/lobbies/LAB/staff").text


def test_the_preview_of_a_promotion_to_come_says_that_it_will_reset_the_roads(world, client_for):
    world.hire("LAB7002", "ALP")
    change = {"from_grade": "ALP", "to_grade": "LPG", "date": "01.07.2026"}
    page = client_for("lobby_supervisor").submit("/crew/LAB7002/promotions/new", change)
    assert "From 01.07.2026 they must learn every road again" in page.text


def test_the_forms_about_station_staff_in_a_lobby_with_no_sections_leave_roads_out(world, client_for):
    world.hire("STN1", "MTS", lobby="STN")
    client = client_for("lobby_supervisor", lobbies=["STN"])
    for page in ("edit", "transfer", "re-engage", "promotions/new"):
        form = client.get(f"/crew/STN1/{page}").text.partition("<main")[2].lower()
        assert [word for word in ("roster", "road", "sections") if word in form] == [], page
    client.submit("/crew/STN1/edit", {"crew_id": "STN1", "name": "Renamed", "grade": "MTS", "reason": "Typo"})
    assert world.person("STN1").name == "Renamed"
