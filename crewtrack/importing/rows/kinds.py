"""The kinds of file. A typed row holds its kind's columns in the order given here."""

from dataclasses import replace
from functools import partial

from crewtrack.i18n import N_
from crewtrack.importing.rows import cells, train_cells, words
from crewtrack.importing.rows._declared import declared_files
from crewtrack.importing.rows.columns import Column, Dated, Kind
from crewtrack.importing.rows.dates import Dates
from crewtrack.rules.contacts import ContactKind

_needed = partial(Column, required=True)
_extra = partial(Column, in_template=False)
_DAY = Dated(Dates.day)
_WHEN = Dated(Dates.stated)
_TIME = Dated(Dates.stated_among_times)


def _contact(kind: ContactKind, hint: str, synonyms: str) -> Column:
    return Column(kind.value, partial(cells.contact, kind), hint, synonyms, dispensable=True)


# fmt: off
_CREW_ID = _needed("crew_id", cells.crew_id, N_("The person's crew ID."),
    "CMS ID, crew no, crew number, crew code, staff ID, ID, ID no, staff no, employee ID, emp ID, emp no, "
    "employee no, employee number, PF no, HRMS ID, क्रू आईडी, आईडी")
_SECTION = _needed("section", cells.text, N_("The section's name."), "section name, sec, खंड, सेक्शन")
_FROM = _needed("from", cells.code, N_("The code of the station where it begins."),
    "from station, from stn, station from, stn from, origin, source, signon stn, signon sttn, "
    "signon station, से, कहाँ से")
_TO = _needed("to", cells.code, N_("The code of the station where it ends."),
    "to station, to stn, station to, stn to, destination, upto, signoff stn, signoff sttn, "
    "signoff station, तक, कहाँ तक")
_LINE = Column("line", cells.code, N_("The further line, such as 3RD."), "line name, line no, लाइन")
_VIA = Column("via", cells.codes, N_("Stations on the way, where there is more than one way."), "via station")
_DATE = "date, dated, दिनांक, तारीख, तिथि"
_KIND = "type, nature, प्रकार"

SECTIONS = Kind("sections", N_("Sections"), (
    replace(_SECTION, stand_ins=()),
    _needed("station", cells.code, N_("The station's code. Give a row for each, in the UP direction."),
        "station code, stn code, sttn code, code, स्टेशन कोड, station, stn, sttn, स्टेशन"),
    Column("name", cells.text, N_("The station's name."),
        "station name, stn name, name of station, नाम, station, stn, स्टेशन"),
    Column("km", cells.chainage, N_("The station's kilometre."),
        "kms, kilometre, chainage, distance, किमी"),
    Column("territory", words.territory, N_("The line to the next station: plain, ghat or automatic."),
        "terrain, territory type, section type, type, ghat, ghat section",
        if_absent=N_("No column says which stretches are ghat or automatic, so all are taken as plain.")),
    Column("extra_lines", cells.codes, N_("Further lines as far as the next station, such as 3RD."),
        "extra line, additional lines, further lines"),
    Column("aliases", cells.codes, N_("Other codes of this station."), "alias, old code, other codes"),
    Column("lobbies", cells.codes, N_("The lobbies that work this section."), "lobby, depot, depots, लॉबी"),
    replace(_FROM, required=False, in_template=False),
    replace(_TO, required=False, in_template=False),
    replace(_VIA, in_template=False),
    _extra("remarks", cells.prose, N_("In a row for a whole section: its ghat, as in 'Ghat BKA-BNI'."),
        "remark, टिप्पणी", dispensable=True),
))
CREW = Kind("crew", N_("Staff"), (
    _CREW_ID,
    _needed("name", cells.text, N_("The person's name."),
        "crew name, staff name, employee name, emp name, full name, name of staff, name of employee, नाम"),
    _needed("grade", words.grade, N_("Today's grade, such as LPG, ALP, TM or SM."),
        "crew desg, crew designation, designation, desig, design, desg, post, पदनाम, पद"),
    Column("lobby", cells.code, N_("The code of the person's lobby."),
        "lobby code, depot, HQ, headquarters, HQ code, unit, लॉबी, "
        "station, station code, stn, place of posting, posted at, working station, स्टेशन"),
    Column("sections", cells.prose,
        N_("The sections worked. Leave it empty for all of the lobby's, or write none."),
        "section, sections worked, roster, खंड"),
    _extra("retired_on", _DAY, N_("The last day of service, for someone who has left."),
        "left on, date of retirement, retirement date, DOR, date of superannuation, superannuation date, "
        "retiring on, सेवानिवृत्ति तिथि"),
    _extra("former_id", cells.crew_id, N_("A crew ID held before a transfer. Repeat the row for each."),
        "old ID, old crew ID, former crew ID"),
    _extra("former_lobby", cells.code, N_("The lobby in which that ID was held."), "old lobby"),
    _extra("transferred_on", _DAY, N_("The day of that transfer."), "transfer date"),
    _extra("re_engaged_on", _DAY, N_("The first day back after that last day. Repeat the row for each.")),
    _contact(ContactKind.PF_NUMBER, N_("The provident fund number."),
        "PF no, PF, PF account no, emp no, employee no, employee number, पीएफ संख्या"),
    _contact(ContactKind.HRMS_ID, N_("The HRMS ID."), "HRMS, HRMS no, HRMS number"),
    _contact(ContactKind.MOBILE, N_("The mobile number."),
        "mobile no, mobile number, mob no, mob, phone, phone no, contact no, CUG, CUG no, मोबाइल"),
    _contact(ContactKind.EMAIL, N_("The mail address."), "email ID, mail, mail ID, mail address, ईमेल"),
    _extra("transferred_to", cells.text, N_("The lobby that they left for, if it is not kept here.")),
    _extra("promoted_on", _DAY, N_("The day on which a goods loco pilot (LPG) was promoted to that grade."),
        "promotion date, date of promotion, DOP, पदोन्नति तिथि", dispensable=True),
))
PROMOTIONS = Kind("promotions", N_("Promotions"), (
    _CREW_ID,
    _needed("date", _DAY, N_("The day it took effect."), f"promotion date, date of promotion, wef, {_DATE}"),
    _needed("from_grade", words.grade, N_("The grade before."),
        "old grade, previous grade, from designation, old designation, promoted from, from"),
    _needed("to_grade", words.grade, N_("The grade after."),
        "new grade, to designation, new designation, promoted to, promoted as, to"),
    Column("officiating", words.yes_or_no, N_("Whether it is officiating: yes or no."), "offg, स्थानापन्न"),
    _extra("in_doubt", words.yes_or_no,
        N_("Whether it still waits under To check. An export fills this in.")),
))
REGISTER = Kind("register", N_("Road learning register"), (
    _CREW_ID,
    _SECTION,
    _needed("last_trip", _DAY, N_("The day of the last trip over the section."),
        "last trip date, date of last trip, last run, last run date, last worked, last worked on, अंतिम ट्रिप",
        stand_ins=("due_date",)),
    _extra("due_date", _DAY, N_("The last valid day, in a register that gives no last trips."),
        "due, due on, next due, next due date, LR due, LR due date, valid until, valid upto, valid till"),
))
TRIPS = Kind("trips", N_("Trips"), (
    _CREW_ID,
    replace(_FROM, stand_ins=()),
    replace(_TO, stand_ins=()),
    _needed("departure", _WHEN, N_("The date and time of departure, such as 03.04.2026 21:30."),
        "departure date time, dep date time, dep, departed, departs, प्रस्थान",
        stand_ins=("date", "sign_on")),
    Column("arrival", _WHEN, N_("The date and time of arrival."),
        "arrival date time, arr date time, arr, arrived, arrives, आगमन",
        stand_ins=("arrival_time",),
        if_absent=N_("No column gives the arrival, so no run counts as by night.")),
    _needed("duty", cells.code, N_("The duty: working, learning or spare."),
        "duty type, type of duty, duty code, trip type, run type, nature of duty, type, ड्यूटी"),
    _LINE,
    _VIA,
    Column("train", train_cells.train_number, N_("The train's number."),
        "train no, train number, गाड़ी संख्या, गाड़ी"),
    _extra("opening", words.yes_or_no, N_("Whether it is opening history: yes or no.")),
    _extra("date", _WHEN, N_("The date of departure, if in a column of its own."),
        f"departure date, dep date, date of departure, trip date, run date, date of trip, {_DATE}"),
    _extra("departure_time", _TIME, N_("The time of departure, if in a column of its own."),
        "dep time, time of departure, start time, time, प्रस्थान समय, समय"),
    _extra("arrival_date", _WHEN, N_("The date of arrival, if in a column of its own."),
        "arr date, date of arrival"),
    _extra("arrival_time", _TIME, N_("The time of arrival, if in a column of its own."),
        "arr time, time of arrival, end time, आगमन समय"),
    _extra("sign_on", _WHEN, N_("In a CMS duty list, when the duty began."),
        "signon date, signon date time"),
    _extra("duty_number", cells.code, N_("In a CMS duty list, the number that a duty's legs share."),
        "S No, Sr No, Sl No"),
))
DECLARATIONS = Kind("declarations", N_("Declarations"), (
    _CREW_ID,
    _SECTION,
    _needed("date", _DAY, N_("The day it was signed."),
        f"declaration date, date of declaration, declared on, signed on, {_DATE}"),
    replace(_FROM, required=False),
    replace(_TO, required=False),
))
CHANGES = Kind("changes", N_("Changes to the line"), (
    _needed("date", _DAY, N_("The day it took effect."), f"change date, commissioned on, wef, {_DATE}"),
    _needed("kind", words.change, N_("The change: ibs, signal, new_line, automatic or realignment."),
        f"change, change type, type of change, {_KIND}"),
    _FROM,
    _TO,
    _LINE,
    Column("details", cells.prose, N_("What the caution order must say."),
        "detail, description, particulars, remarks, विवरण"),
    _VIA,
))
EXTRA_TRIPS = Kind("extra-trips", N_("Extra trips"), (
    _CREW_ID,
    _needed("date", _DAY, N_("The day of the order."), f"order date, date of order, ordered on, {_DATE}"),
    _FROM,
    _TO,
    _needed("trips", cells.count, N_("How many trips were ordered."),
        "extra trips, no of trips, number of trips"),
    _needed("approved_by", cells.text, N_("The branch officer who approved it."),
        "approver, authority, officer"),
    _VIA,
))
ABSENCES = Kind("absences", N_("Absences"), (
    _CREW_ID,
    _needed("from", _DAY, N_("The first day away."),
        "from date, date from, leave from, start, start date, first day, से"),
    Column("to", Dated(Dates.last_day), N_("The last day away, if known."),
        "to date, date to, leave to, end, end date, last day, until, till, upto, तक",
        if_absent=N_("No column gives the last day, so each absence lasts until one is entered.")),
    _needed("kind", words.absence, N_("Why: leave, sickness, training, deputation or suspension."),
        f"absence, absence type, leave type, type of leave, nature of leave, {_KIND}, reason"),
))
CERTIFICATES = Kind("certificates", N_("Paper certificates"), (
    _CREW_ID,
    _needed("number", cells.label, N_("The certificate's number."),
        "certificate no, certificate number, cert no, certificate, competency certificate no, CC no, "
        "प्रमाणपत्र संख्या"),
    _needed("tested_on", _DAY, N_("The day of the test."),
        "test date, date of test, examined on, exam date, date of passing, passed on, "
        "date of issue, issue date, issued on, जारी करने की तिथि"),
    Column("valid_until", _DAY, N_("The last valid day as first issued."),
        "valid upto, valid till, valid to, validity, expiry, expiry date, expires on, next due, due date",
        if_absent=N_("No column gives the expiry, so each certificate gets its scheme's full validity.")),
    Column("scheme", cells.code, N_("The scheme, such as dfccil or ecor, if not the lobby's.")),
    Column("issued_by", cells.text, N_("Who issued it."), "issuer, issuing authority"),
    Column("extended_on", _DAY, N_("The day an extension was countersigned."), "extension date"),
    Column("extended_until", _DAY, N_("The last valid day as extended."),
        "extended upto, extended till, extended to"),
    _extra("order", words.certificate_order, N_("Any order: suspend, reinstate or revoke.")),
    _extra("order_on", _DAY, N_("The day of the order.")),
    _extra("reason", cells.prose, N_("The reason for the order.")),
    _extra("tested_for", words.grade, N_("The grade that the test was for, if it was a higher one.")),
))
TESTS = Kind("tests", N_("Tests due"), (
    _CREW_ID,
    _needed("test", words.test, N_("PME, REFT, ASIG or another test's code."),
        "test code, test name, test type"),
    _needed("due_date", _DAY, N_("The last valid day."),
        "due, due on, next due, next due date, valid until, valid upto, valid till"),
    Column("tested_on", _DAY, N_("The day of the test."), "test date, date of test, done on, last done"),
))

TIMETABLE = Kind("timetable", N_("Timetable"), (
    _needed("train", train_cells.train_number, N_("The train's number."),
        "train no, train number, गाड़ी संख्या, गाड़ी", stand_ins=()),
    _needed("station", cells.code, N_("The station's code. Give a row for each halt, in running order."),
        "station code, stn code, sttn code, code, स्टेशन कोड, station, stn, sttn, स्टेशन"),
    Column("arrival", Dated(train_cells.clock_time), N_("The time of arrival."),
        "arr, arrival time, arr time, आगमन"),
    Column("departure", Dated(train_cells.clock_time), N_("The time of departure."),
        "dep, departure time, dep time, प्रस्थान"),
    Column("days", train_cells.weekdays, N_("The days it leaves its first station, such as Mon Thu."),
        "days of run, running days, runs on, frequency, days of service, चलने के दिन"),
    Column("first_day", _DAY, N_("The first day on which these times apply."), "valid from, start date, wef"),
    Column("last_day", _DAY, N_("The last day on which these times apply."),
        "valid until, valid upto, valid till, valid to, end date"),
    Column("also_on", Dated(train_cells.listed_days), N_("Further dates on which the train runs.")),
    Column("not_on", Dated(train_cells.listed_days), N_("Dates on which the train does not run.")),
    _extra("day", train_cells.weekdays, N_("The day of the journey (1, 1, 2), or the weekday at this halt."),
        "day of journey, journey day, day no, दिन"),
))
# fmt: on

# In an order in which they can be imported.
KINDS = {
    kind.name: kind
    for kind in (
        *(SECTIONS, CREW, CHANGES, PROMOTIONS, REGISTER, TIMETABLE, TRIPS),
        *(DECLARATIONS, EXTRA_TRIPS, ABSENCES, CERTIFICATES, TESTS),
        *declared_files(_CREW_ID),
    )
}
