"""The actions that an audit entry can record, each with its stored key and its shown label."""

from crewtrack.i18n import N_, _, speaking
from crewtrack.rules.terms import Term


class Action(Term):
    """What an audit entry says was done. A member is written `NAME = "key", N_("Label")`.

    The key is stored and hashed, and entries are matched by it, so it must never change. The label is only
    shown, and may be reworded freely. A new action takes a key such as `loco.recorded`. Many keys read
    like sentences, because databases in use already hold them in that form.
    """

    # Any record, and files
    RECORD_WITHDRAWN = "Withdrew a record", N_("Withdrew a record")
    RECORD_RESTORED = "Restored a record", N_("Restored a record")
    RECORD_CONFIRMED = "Confirmed an imported record", N_("Confirmed an imported record")
    CORRECTION_TAKEN_BACK = "Took back a correction", N_("Took back a correction")
    DOUBT_SETTLED = "Settled a doubt", N_("Settled a doubt")
    ANSWER_TAKEN_BACK = "answer.taken_back", N_("Took back an answer to a doubt")
    FILE_IMPORTED = "Imported a file", N_("Imported a file")
    IMPORT_UNDONE = "Undid an import", N_("Undid an import")
    REGISTER_WORDS_EXPLAINED = "Said what a register's words mean", N_("Said what a register's words mean")
    FILE_WORDS_EXPLAINED = "file.words_explained", N_("Said what a file's words mean")
    DUTY_CODE_MAPPED = "Mapped a duty code", N_("Mapped a duty code")
    STATION_CODE_MAPPED = "Mapped a station code", N_("Mapped a station code")

    # The line and its trains
    SECTION_ADDED = "Added a section", N_("Added a section")
    SECTION_CORRECTED = "Corrected a section", N_("Corrected a section")
    SECTION_RENAMED = "Renamed a section", N_("Renamed a section")
    SECTION_SURVEYED = (
        "Confirmed a section's stations and kind",
        N_("Confirmed a section's stations and kind"),
    )
    STATION_ADDED = "Added a station inside a stretch", N_("Added a station inside a stretch")
    STATION_CORRECTED = "Corrected a station", N_("Corrected a station")
    STRETCH_ALTERED = "Altered a stretch", N_("Altered a stretch")
    LINE_CHANGE_RECORDED = "Recorded a change to the line", N_("Recorded a change to the line")
    TIMETABLE_DRAFTED = "Drafted a timetable", N_("Drafted a timetable")
    TIMETABLE_IMPORTED = "Took in a timetable", N_("Took in a timetable")

    # Lobbies and staff
    LOBBY_ADDED = "Added a lobby", N_("Added a lobby")
    LOBBY_CHANGED = "Changed a lobby", N_("Changed a lobby")
    OPENING_CLOSED = "Closed a lobby's opening", N_("Finished setting up a lobby")
    OPENING_REOPENED = "Reopened a lobby's opening", N_("Started setting up a lobby again")
    PERSON_ADDED = "Added a person", N_("Added a person")
    PERSON_CORRECTED = "Corrected a person", N_("Corrected a person")
    CREW_ID_CORRECTED = "Corrected a crew ID", N_("Corrected a crew ID")
    FORMER_ID_ADDED = "Added a former crew ID", N_("Added a former crew ID")
    FORMER_ID_WITHDRAWN = "Withdrew a former crew ID", N_("Withdrew a former crew ID")
    CONTACT_RECORDED = "Recorded contact details", N_("Recorded contact details")
    PROMOTION_RECORDED = "Recorded a promotion", N_("Recorded a promotion")
    GRADE_IN_DOUBT = "promotion.in_doubt", N_("Took a grade from a staff list, to be checked")
    PERSON_TRANSFERRED = "Transferred a person", N_("Transferred a person")
    TRANSFER_TAKEN_BACK = "Took back a transfer", N_("Took back a transfer")
    RETIREMENT_RECORDED = "Recorded a retirement", N_("Recorded a retirement")
    RETIREMENT_TAKEN_BACK = "Took back a retirement", N_("Took back a retirement")
    PERSON_RE_ENGAGED = "Re-engaged a person", N_("Re-engaged a person")

    # Road learning
    RUN_RECORDED = "Recorded a run", N_("Recorded a run")
    RUNS_RECORDED = "Recorded runs", N_("Recorded runs")
    RUNS_WITHDRAWN = "Withdrew runs", N_("Withdrew runs")
    RUN_SUPERSEDED = (
        "Replaced a run with a fuller record of it",
        N_("Replaced a run with a fuller record of it"),
    )
    RUN_RESTORED = "Restored a run", N_("Restored a run")
    RUN_REPORTED = "Reported a missing run", N_("Reported a missing run")
    OPENING_ENTRY_MADE = "Made an opening entry", N_("Made an old register entry")
    OPENING_GROUNDS_GIVEN = (
        "Gave the grounds for opening entries",
        N_("Gave the reason for old register entries"),
    )
    DECLARATION_RECORDED = "Recorded a declaration", N_("Recorded a declaration")
    EXTRA_TRIPS_ORDERED = "Ordered extra trips", N_("Ordered extra trips")
    EXTRA_TRIPS_PROPOSED = "Proposed extra trips", N_("Proposed extra trips")
    OPENING_ENTRY_PROPOSED = "Proposed an opening entry", N_("Proposed an old register entry")
    PROPOSAL_APPROVED = "Approved a proposal", N_("Approved a proposal")
    PROPOSAL_REFUSED = "Refused a proposal", N_("Refused a proposal")
    PROPOSAL_TAKEN_BACK = "Took back a proposal", N_("Took back a proposal")
    NOTICE_GIVEN = (
        "Gave notice that a section is about to lapse",
        N_("Gave notice that a section is about to lapse"),
    )
    BREACH_NOTE_ADDED = "Added a note to a breach", N_("Added a note to a breach")
    DUE_LIST_FROZEN = "Froze a due list", N_("Froze a due list")

    # The lobby's desk
    ABSENCE_RECORDED = "Recorded an absence", N_("Recorded an absence")
    TEST_RECORDED = "Recorded a test", N_("Recorded a test")
    LOCO_RECORDED = "loco.recorded", N_("Recorded a loco type")
    RUN_BOOKED = "Booked a run", N_("Booked a run")
    BOOKING_MOVED = "Moved a booking", N_("Moved a booking")
    BOOKING_MISSED = "Marked a booking missed", N_("Marked a booking missed")
    BOOKING_CANCELLED = "Cancelled a booking", N_("Cancelled a booking")
    BOOKING_CLOSED = "Closed a booking", N_("Closed a booking")
    PLAN_BOOKED = "plan.booked", N_("Booked a plan")
    PLAN_CANCELLED = "plan.cancelled", N_("Cancelled a plan")
    MADE_RUN_TAKEN_BACK = "Took back a run marked as made", N_("Took back a run marked as made")

    # Certificates and courses
    CERTIFICATE_ISSUED = "Issued a certificate", N_("Issued a certificate")
    CERTIFICATE_DRAWN = "Drew a certificate", N_("Drew a certificate")
    CERTIFICATE_SUSPENDED = "Suspended a certificate", N_("Suspended a certificate")
    CERTIFICATE_REINSTATED = "Reinstated a certificate", N_("Reinstated a certificate")
    CERTIFICATE_REVOKED = "Revoked a certificate", N_("Revoked a certificate")
    PAPER_CERTIFICATE_RECORDED = "Recorded a paper certificate", N_("Recorded a paper certificate")
    PAPER_EXTENSION_RECORDED = "Recorded a paper extension", N_("Recorded a paper extension")
    EXTENSION_REQUESTED = "Asked for an extension", N_("Asked for an extension")
    EXTENSION_ENDORSED = "Endorsed an extension", N_("Endorsed an extension")
    FOUND_UNSATISFACTORY = "Found the holder unsatisfactory", N_("Found the holder unsatisfactory")
    EXTENSION_COUNTERSIGNED = "Countersigned an extension", N_("Countersigned an extension")
    EXTENSION_REFUSED = "Refused an extension", N_("Refused an extension")
    EXTENSION_REQUEST_WITHDRAWN = (
        "Withdrew a request for an extension",
        N_("Withdrew a request for an extension"),
    )
    EXTENSION_REQUEST_CLOSED = "Closed a request for an extension", N_("Closed a request for an extension")
    EXTENSION_REQUEST_REOPENED = "extension.reopened", N_("Opened a request for an extension again")
    EXTENSION_CORRECTED = "extension.corrected", N_("Corrected the period of an extension")
    EXTENSION_TAKEN_BACK = "extension.taken_back", N_("Withdrew an extension")
    TESTED_GRADE_RECORDED = "certificate.grade_recorded", N_("Recorded the grade that a test was for")
    PAPER_OFFERED = "certificate.paper_offered", N_("Sent a paper certificate for approval")
    NUMBER_GAP_LEFT = "certificate.gap_left", N_("Left a gap in the certificate numbers")
    NEXT_NUMBER_SET = "certificate.next_number_set", N_("Set the next certificate number")
    INSTITUTE_BEGUN = "institute.begun", N_("Began an institute's set-up")
    SEAL_TAKEN_UP = "Began to use a seal", N_("Began to use a seal")
    COURSE_ADDED = "Added a course", N_("Added a course")
    COURSE_CHANGED = "course.changed", N_("Changed a course")
    COURSE_SEATS_CHANGED = "Changed a course's seats", N_("Changed a course's seats")
    PERSON_NOMINATED = "Nominated for a course", N_("Nominated for a course")
    PLACE_CHANGED = "Changed a place on a course", N_("Changed a place on a course")
    RESULT_ENTERED = "Entered a result", N_("Entered a result")

    # Users
    USER_ADDED = "Added a user", N_("Added a user")
    USER_CHANGED = "Changed a user", N_("Changed a user")
    USER_DISABLED = "Disabled a user", N_("Disabled a user")
    USER_ENABLED = "Enabled a user", N_("Enabled a user")
    PASSWORD_RESET = "Reset a password", N_("Reset a password")
    PASSWORD_CHANGED = "Changed their password", N_("Changed their password")
    TOKEN_MADE = "Made an API token", N_("Made an API token")
    TOKEN_REVOKED = "Revoked an API token", N_("Revoked an API token")

    # Settings and upkeep
    RULE_SETTINGS_CHANGED = "Changed the rule settings", N_("Changed the rule settings")
    RULE_BOOK_TAKEN_UP = "Took a rule book into use", N_("Took a rule book into use")
    PLANNING_SETTINGS_CHANGED = "Changed the planning settings", N_("Changed the planning settings")
    LETTERHEAD_CHANGED = "letterhead.changed", N_("Changed the names on printed lists")
    COVER_SET = "Set the cover that is wanted", N_("Set the cover that is wanted")
    CERTIFICATE_SETTINGS_CHANGED = "Changed the certificate settings", N_("Changed the certificate settings")
    DATE_CONFIRMED = "Confirmed the date", N_("Confirmed the date")
    BACKUP_FOLDER_CHOSEN = "backup.folder_chosen", N_("Chose the second folder for backups")
    BACKUP_DOWNLOADED = "backup.downloaded", N_("Downloaded a backup")
    BACKUP_RESTORED = "Restored a backup", N_("Restored a backup")


def action_label(key: str) -> str:
    """The label of a stored action, in the language in force. An unknown action is shown as stored."""
    try:
        return Action(key).label
    except ValueError:
        return _(key)


def actions_mentioning(word: str) -> list[Action]:
    """The actions whose label, in English or in the language in force, contains this word."""
    wanted = word.casefold()
    with speaking("en"):
        in_english = {action for action in Action if wanted in action.label.casefold()}
    return [action for action in Action if action in in_english or wanted in action.label.casefold()]
