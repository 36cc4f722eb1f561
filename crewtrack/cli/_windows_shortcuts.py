"""What the Windows shortcuts and the installer run. With no console, they speak in message boxes.

    pythonw -m crewtrack.cli._windows_shortcuts open|sign-in|stop|before-install|after-install [--silent]

The rest of the product is imported late, so that a damaged installation gives a message too.
"""

import ctypes
import sys
from collections.abc import Callable
from contextlib import closing

import click

from crewtrack.errors import Refusal

_INFORMATION = 0x40
_ERROR = 0x10
_IN_FRONT = 0x10000
_FAILED = 2


def main(action: str, *, is_silent: bool) -> int:
    failure, carry_out = _ACTIONS[action]
    try:
        outcome = carry_out()
    except Refusal as refusal:
        cause = refusal.message
    except click.ClickException as error:
        cause = error.format_message()
    except Exception as error:
        cause = f"{type(error).__name__}: {error}\n\nInstall crewtrack again. Your records will be kept."
    else:
        if outcome:
            _tell(outcome, _INFORMATION, is_silent=is_silent)
        return 0
    _tell(f"{failure}\n\n{cause}", _ERROR, is_silent=is_silent)
    return _FAILED


def _tell(message: str, icon: int, *, is_silent: bool) -> None:
    if is_silent or sys.platform != "win32":
        click.echo(message.encode(), err=True)
    else:
        ctypes.windll.user32.MessageBoxW(None, message, "crewtrack", icon | _IN_FRONT)


def _open(*flags: str) -> str:
    from crewtrack.cli.background import start

    return str(start.main(flags, standalone_mode=False))


def _stop() -> str:
    from crewtrack.cli.background import stop

    return str(stop.main([], standalone_mode=False))


def _before_install() -> str:
    _stop()
    return ""


def _after_install() -> str:
    """Opens the data folder to every login, then backs up and upgrades whatever is in it."""
    from crewtrack import __version__, clock
    from crewtrack._folders import make_private_folder
    from crewtrack.cli._background_server import is_port_free, upgrade_and_leave_notice
    from crewtrack.cli.background import ServerFiles, start, stop_server
    from crewtrack.services.installation import Installation
    from crewtrack.services.upkeep.backups import back_up, has_entries

    with closing(Installation.from_environment()) as installation:
        installation.share_if_for_every_login()  # it may be from an earlier version, which did not
        files = ServerFiles(installation.home)
        stop_server(files)  # a portable copy may be serving these records
        if has_entries(installation):
            folder = installation.home / "backups"
            make_private_folder(folder)
            back_up(installation, folder / f"before-installing-{__version__}-{clock.now():%Y%m%d-%H%M%S}.zip")
        # An earlier version may be serving from a console. The shortcut then says so, and upgrades later.
        usual = start.make_context("start", []).params
        if is_port_free(usual["host"], usual["port"]):
            upgrade_and_leave_notice(installation, files)
    return ""


# name: (what is said if it fails, what it does)
_ACTIONS: dict[str, tuple[str, Callable[[], str]]] = {
    "open": ("crewtrack could not start.", _open),
    "sign-in": ("crewtrack could not start.", lambda: _open("--no-browser")),
    "stop": ("crewtrack has not stopped yet.", _stop),
    "before-install": ("crewtrack has not stopped yet.", _before_install),
    "after-install": ("crewtrack is installed, but it cannot use the records yet.", _after_install),
}

if __name__ == "__main__":
    sys.exit(main(sys.argv[1], is_silent="--silent" in sys.argv))
