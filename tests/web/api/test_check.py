import json

ADDRESS = "/api/v1/crew/LAB1001/check"


def test_the_api_answers_as_the_command_does(world, api_for, command):
    world.hire()
    world.opening("LAB1001", "HILL", "2026-01-31")
    answer = api_for("auditor").get(f"{ADDRESS}?from=HLA&to=HLD&on=2026-06-01").json
    printed = command(
        "check", "LAB1001", "--from", "HLA", "--to", "HLD", "--on", "2026-06-01", "--format", "json"
    )
    assert answer == json.loads(printed.stdout)
    assert [reason["code"] for reason in answer["reasons"]] == ["lapsed"] * 3


def test_empty_parameters_leave_the_road_out_and_half_a_route_is_refused(world, api_for):
    world.hire()
    api = api_for("lobby_supervisor")
    assert api.get(f"{ADDRESS}?from=&to=&on=").json["road_checked"] is False
    assert api.get(f"{ADDRESS}?from=PLA").status_code == 422


def test_staff_may_check_only_themselves(world, api_for):
    world.hire()
    world.hire("LAB1002")
    api = api_for("staff", crew_id="LAB1002")
    assert api.get("/api/v1/crew/LAB1002/check").status_code == 200
    assert api.get(ADDRESS).status_code == 403
