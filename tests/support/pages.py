"""The product as a user without a browser meets it: pages with their real forms, the API, the command."""

from html.parser import HTMLParser

import pytest
from click.testing import CliRunner
from flask.testing import FlaskClient

from crewtrack.cli import main
from crewtrack.services.accounts import credentials
from crewtrack.web import create_app, security
from tests.support.world import PASSWORD


class _HiddenFields(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values = {}
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "input" and given.get("type") == "hidden":
            self.values[given["name"]] = given.get("value") or ""


class Client(FlaskClient):
    def hidden_fields(self, address):
        page = self.get(address, follow_redirects=True)
        assert page.status_code == 200, page.text
        return _HiddenFields(page.text).values

    def submit(self, address, values=None, *, form_at=None):
        """Opens the form, then sends it with its CSRF token and other hidden fields."""
        data = self.hidden_fields(form_at or address) | (values or {})
        return self.post(address, data=data, follow_redirects=True)

    def sign_in(self, name, password=PASSWORD):
        return self.submit("/login", {"username": name, "password": password})


def new_app(installation):
    app = create_app(installation)
    app.testing, app.test_client_class = True, Client
    return app


@pytest.fixture(scope="session")
def built_apps():
    return []


@pytest.fixture
def app(installation, built_apps, monkeypatch):
    """One for each worker, turned to this test's installation: building it takes longer than most tests.

    A test that adds a route or needs other settings of the environment makes its own with `new_app`.
    """
    if not built_apps:
        built_apps.append(new_app(installation))
    (app,) = built_apps
    monkeypatch.setitem(app.extensions, "crewtrack", installation)
    config, views = dict(app.config), dict(app.view_functions)
    app.secret_key = security.secret_key_of(installation)
    yield app
    app.config.update(config)
    app.view_functions.update(views)


@pytest.fixture
def client_for(app, world):
    """`client_for("lobby_supervisor")`: a new user, signed in. Takes what `World.user` takes."""

    def sign_in(*roles, **details):
        client = app.test_client()
        client.sign_in(world.user(*roles, **details).name)
        return client

    return sign_in


@pytest.fixture
def api_for(app, world):
    """The same, with an API token on every request."""

    def with_token(*roles, **details):
        client = app.test_client()
        token = credentials.add_token(world.ctx, world.user(*roles, **details))
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"
        return client

    return with_token


@pytest.fixture
def command():
    def run(*arguments, **options):
        return CliRunner().invoke(main, [str(one) for one in arguments], catch_exceptions=False, **options)

    return run
