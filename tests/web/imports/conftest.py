import io
from contextlib import closing
from html.parser import HTMLParser

import pytest

from crewtrack.rules.roles import Role
from crewtrack.services import job_runner, jobs
from crewtrack.services.accounts import credentials
from tests.support.world import PASSWORD
from tests.web.test_buttons import Buttons


@pytest.fixture
def jobs_at_once():
    """Jobs run in this process, which has the test's clock, until `jobs_at_once.undo()`."""

    def launch(place, order, alive):
        with closing(alive):
            job_runner.run(place, order)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs, "launch", launch)
        yield patch


class Preview(HTMLParser):
    """A page after an upload, with the answers that its form would send untouched."""

    def __init__(self, client, reply):
        super().__init__()
        assert Buttons(reply.text).without_a_form == []
        self.client = client
        self.reply = reply
        self.answers = {}
        self.words = []
        self.feed(reply.text.partition("<main")[2])
        self.text = " ".join(" ".join(self.words).split())

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "select":
            self.select = given["name"]
        elif "selected" in given or "checked" in given or given.get("type") == "text":
            self.answers[given.get("name") or self.select] = given.get("value") or ""

    def handle_data(self, data):
        self.words.append(data)

    def asked(self, topic):
        return [answer for name, answer in self.answers.items() if name.startswith(f"{topic}-")]

    def check_again(self, **changes):
        """`station_0=None` takes the tick off, or leaves out, the field station-0."""
        changes = {"-".join(name.rsplit("_", 1)): value for name, value in changes.items()}
        values = {name: value for name, value in (self.answers | changes).items() if value is not None}
        return Preview(self.client, self.client.submit(self.reply.request.path, values))

    def confirm(self, **changes):
        return self.check_again(confirm="", **changes)

    def add(self, files):
        return send(self.client, files, self.reply.request.path)


def send(client, files, address="/imports"):
    contents = {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}
    sent = [(io.BytesIO(content), name) for name, content in contents.items()]
    return Preview(client, client.submit(address, {"file": sent}))


@pytest.fixture
def keeper(world):
    """The name of a user who is an admin and supervises every lobby, as a first account does."""
    roles = [Role.ADMIN, Role.LOBBY_SUPERVISOR]
    return credentials.add_user(world.ctx, "keeper", PASSWORD, roles, all_lobbies=True).name


@pytest.fixture
def client(app, keeper, jobs_at_once):
    client = app.test_client()
    client.sign_in(keeper)
    return client


@pytest.fixture
def drop(client):
    """Sends files, given by their names, and returns the preview. One file's text may be given alone."""

    def drop(files, by=client):
        return send(by, files if isinstance(files, dict) else {"list.csv": files})

    return drop
