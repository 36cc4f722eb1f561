import pypdfium2
import pytest
import zxingcpp

NEW = {"crew_id": "LAB2001", "tested_on": "2023-07-01"}


def test_the_qr_code_on_the_page_opens_todays_state_without_signing_in(office, api_for, app, monkeypatch):
    monkeypatch.setenv("CREWTRACK_BASE_URL", "https://crew.example.org/")
    principal = api_for("principal")
    answer = principal.post("/api/v1/certificates", json=NEW)
    issued = answer.json
    assert (answer.status_code, issued["valid_until"], issued["state"]) == (201, "2026-06-30", "valid")

    (page,) = pypdfium2.PdfDocument(principal.get(f"/api/v1/certificates/{issued['id']}/pdf").data)
    (code,) = zxingcpp.read_barcodes(page.render(scale=1.5).to_pil())
    assert code.text == issued["verify_url"]
    assert code.text.startswith("https://crew.example.org/verify/")

    path = code.text.removeprefix("https://crew.example.org")
    shown = app.test_client().get(path).text
    assert all(fact in shown for fact in ("Asha Verma", issued["number"], "30.06.2026", ">Valid<"))
    assert "LAB2001" not in shown
    office.order(issued["id"], "suspend")
    assert ">Suspended<" in app.test_client().get(path).text
    assert [app.test_client().get(path + more).status_code for more in ("x", "%00")] == [404, 404]


def test_the_list_is_newest_first_and_staff_see_only_their_own(office, api_for, world):
    office.paper()
    office.paper(tested_on="2026-06-01")
    other = office.paper(world.hire("LAB2002", "SM").crew_id)
    holder = api_for("staff", crew_id="LAB2001")
    listed = holder.get("/api/v1/certificates?crew_id=LAB2001").json
    assert [one["state"] for one in listed] == ["valid", "superseded"]
    assert holder.get("/api/v1/certificates?crew_id=LAB2002").status_code == 403
    assert holder.get(f"/api/v1/certificates/{other}/pdf").status_code == 403


@pytest.mark.parametrize(
    "change", [{"tested_on": "2026-06-16"}, {"tested_on": "soon"}, {"valid_until": "2026-07-01"}]
)
def test_a_wrong_date_is_refused_with_a_message(office, api_for, change):
    answer = api_for("principal").post("/api/v1/certificates", json=NEW | change)
    assert answer.status_code == 422
    assert answer.json["message"]


def test_an_extension_passes_through_the_chain_in_order(office, api_for):
    held, safety = office.paper(), api_for("safety_officer")
    asked = api_for("lobby_supervisor").post(
        f"/api/v1/certificates/{held}/extensions", json={"reason": "No place"}
    )
    assert (asked.status_code, asked.json["state"]) == (201, "requested")
    address = f"/api/v1/extensions/{asked.json['id']}"

    def countersign(until):
        return safety.post(f"{address}/countersignature", json={"valid_until": until})

    assert countersign("2027-06-30").status_code == 409
    for role in ("traffic_inspector", "signal_supervisor"):
        endorsed = api_for(role).post(
            f"{address}/endorsements", json={"satisfactory": True, "remark": "Good"}
        )
    assert endorsed.json["waiting_for"] == ["safety_officer"]
    assert countersign("2027-07-01").status_code == 422
    assert countersign("2027-06-30").json["state"] == "granted"
    assert countersign("2027-06-30").status_code == 409
    assert safety.get("/api/v1/certificates?crew_id=LAB2001").json[0]["valid_until"] == "2027-06-30"


def test_a_corrected_period_is_signed_with_the_time_and_its_offset(office, api_for, undrawn):
    request = office.recommended(office.paper())
    office.countersign(request, "2026-12-31")
    correction = {"valid_until": "2026-09-30", "reason": "The course is in September"}
    reply = api_for("safety_officer").post(f"/api/v1/extensions/{request}/correction", json=correction).json
    assert reply["valid_until"] == "2026-09-30"
    assert reply["signatures"][-1]["signed_at"].endswith("+05:30")
