"""On a disk that is really full: a small one in memory, which only the test's own processes see."""

import subprocess
import sys

import pytest

FILL = 'cat /dev/zero >> "$CREWTRACK_HOME/filler" 2> /dev/null || true'
SIGNING = """
import os, sys
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.daily_backups import back_up_daily
from crewtrack.web import create_app
from tests.support.pages import Client
first, second = (Client(app) for app in [create_app()] * 2)
first.sign_in("auditor")
os.system(sys.argv[1])
print("signed in", "Sign out" in second.sign_in("auditor").text)
print("signed out", "You are signed out" in first.submit("/logout", form_at="/account").text)
try:
    back_up_daily(Installation.from_environment())
except Exception as refusal:
    print(refusal)
"""


@pytest.fixture
def on_small_disk(lobby, tmp_path):
    """Runs lines of shell on a copy of the home, and gives what they print."""
    (small := tmp_path / "small").mkdir()
    private = ["unshare", "--map-root-user", "--mount", "sh", "-ec"]
    mount = f"mount -t tmpfs -o size=8m none {small}"
    if sys.platform != "linux" or subprocess.run([*private, mount], capture_output=True).returncode:
        pytest.xfail("This machine lets no process have a disk of its own")
    lobby.world.user("auditor")
    lobby.world.close()
    lobby.world.installation.close()

    def run(*lines):
        moving_in = f'cp -r "$CREWTRACK_HOME"/. {small}; export CREWTRACK_HOME={small}'
        script = "\n".join([mount, moving_in, *lines])
        done = subprocess.run(
            [*private, script, sys.executable, SIGNING, FILL], capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_commands_read_and_back_up_elsewhere_and_a_failed_export_leaves_nothing(on_small_disk, tmp_path):
    printed = on_small_disk(
        FILL,
        '"$0" -m crewtrack status --format json',
        f'"$0" -m crewtrack backup {tmp_path}/elsewhere.zip',
        'head -c 200000 /dev/zero > "$CREWTRACK_HOME/more"',
        f"mkdir {tmp_path}/temporary",
        f"export TMPDIR={tmp_path}/temporary",
        '"$0" -m crewtrack export "$CREWTRACK_HOME/out" --format xlsx 2>&1 || true',
        f'echo left: $(find "$CREWTRACK_HOME/out" {tmp_path}/temporary -mindepth 1).',
    )
    assert ("LAB1001" in printed, (tmp_path / "elsewhere.zip").exists()) == (True, True)
    assert "No space left on device" in printed
    assert printed.endswith("left: .\n")


def test_people_sign_in_and_out_and_the_second_folder_gets_its_backup(on_small_disk, tmp_path):
    (tmp_path / "usb").mkdir()
    printed = on_small_disk(f'CREWTRACK_BACKUP_COPY={tmp_path}/usb "$0" -c "$1" "$2"').splitlines()
    assert printed[:2] == ["signed in True", "signed out True"]
    assert "not in every folder" in printed[2]
    assert len(list(tmp_path.glob("usb/daily-*.zip"))) == 1
