"""The `crewtrack` command. A subcommand's module is loaded only when it is run."""

import importlib
import io
import sys

import click

from crewtrack import __version__
from crewtrack.errors import Refusal

# name: (module and function, summary)
COMMANDS = {
    "demo": ("demo:demo", "Serve a made-up division, apart from real data."),
    "init": ("init:init", "Create or upgrade the database."),
    "serve": ("serve:serve", "Serve the pages and the API."),
    "start": ("background:start", "Serve in the background, and open the browser."),
    "stop": ("background:stop", "Stop the server that start began."),
    "import": ("importing:import_file", "Take in a file: all of it or none."),
    "imports": ("imports:imports", "List and undo imports, map codes, write blank templates."),
    "export": ("exporting:export", "Write all records as files that import again."),
    "status": ("status:status", "Show how people stand on their sections."),
    "check": ("check:check", "Say whether a person may work."),
    "due-list": ("due_list:due_list", "Draw up a lobby's monthly due list."),
    "plan": ("plan:plan", "Plan a lobby's road learning on the timetable's trains."),
    "breaches": ("breaches:breaches", "List working runs over a road that was not current."),
    "doubts": ("doubts:doubts", "List what waits for the supervisor to check."),
    "lobby": ("lobby:lobby", "Change a lobby's settings."),
    "rule-book": ("rule_book:rule_book", "List, print and choose rule books and certificate schemes."),
    "user": ("user:user", "Add users and make API tokens."),
    "send-mail": ("mail:send_mail", "Send today's digests now."),
    "confirm-date": ("confirm_date:confirm_date", "Confirm the date after the clock has jumped."),
    "backup": ("backup:backup", "Copy everything into one file."),
    "restore": ("backup:restore", "Restore a backup into an empty home."),
    "verify": ("verify:verify", "Check the database and the audit trail."),
}

BAD_INPUT = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, _, function = COMMANDS[cmd_name][0].partition(":")
        command: click.Command = getattr(importlib.import_module(f"{__name__}.{module}"), function)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_function, summary) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> object:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
                stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows pipe has no Hindi
        try:
            return super().invoke(ctx)
        except Refusal as refusal:
            click.echo(f"Error: {refusal.message}", err=True)
            sys.exit(BAD_INPUT)


@click.group(cls=_Commands)
@click.version_option(__version__, prog_name="crewtrack")
def main() -> None:
    """Track road learning and competency certificates.

    Data is kept in the folder $CREWTRACK_HOME, or in the database at $CREWTRACK_DATABASE_URL.
    Exit status: 0 done, 1 the answer is no, 2 bad input.
    """
