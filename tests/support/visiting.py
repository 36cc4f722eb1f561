"""Visiting the furnished division as each of its users, and putting it back as it was."""

import io
import re
import sqlite3
from contextlib import closing
from html.parser import HTMLParser
from typing import NamedTuple
from urllib.parse import quote, unquote, urljoin, urlsplit

from sqlalchemy import select

from crewtrack.services.accounts import credentials
from crewtrack.store import audit
from crewtrack.store.models.staff import Lobby
from crewtrack.web import create_app
from tests.support.furnished import HOME, USERS, furnish, sign_in_name
from tests.support.pages import Client


class Visit(NamedTuple):
    """A request that succeeds for the first of `who`. Names in braces come from `furnish`."""

    method: str
    address: str
    who: tuple[str, ...]
    values: object = None  # typed over what the form offers; for the API, the body
    form_at: str | None = None  # if the form is on another page
    saves: bool = True  # if it is a POST, it leaves an audit entry
    shared: bool = False  # every lobby may see it

    @property
    def is_api(self):
        return self.address.startswith("/api/")

    def __str__(self):
        return f"{self.method} {self.address}"


class Page(HTMLParser):
    """Its elements, its words, and what a browser would send of the form that posts to `target`."""

    def __init__(self, response, target=None):
        super().__init__()
        self.tags, self.words, self.fields, self.text_boxes = set(), [], {}, []
        self._base, self._target = response.request.url, target and urlsplit(target).path
        self._in_form, self._open = False, None
        self.feed(response.text)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        self.tags.add(tag)
        self.words += [given[name] or "" for name in ("value", "title", "aria-label") if name in given]
        if tag == "form":
            action = urlsplit(urljoin(self._base, given.get("action") or "")).path
            self._in_form = given.get("method") == "post" and _same_path(action, self._target)
        elif self._in_form:
            self._note_field(tag, given)

    def _note_field(self, tag, given):
        name, kind = given.get("name"), given.get("type", "text")
        if tag == "textarea" or (tag == "input" and kind == "text"):
            self.text_boxes.append(name)
        if tag in ("select", "textarea"):
            self._open = (tag, name)
        elif tag == "option" and self._open and ("selected" in given or self._open[1] not in self.fields):
            self.fields[self._open[1]] = given["value"]
        elif tag == "input" and kind in ("checkbox", "radio"):
            self.fields.setdefault(name, []).extend([given.get("value")] if "checked" in given else [])
        elif tag == "input" and kind not in ("file", "submit"):
            self.fields[name] = given.get("value") or ""

    def handle_data(self, data):
        self.words.append(data)
        if self._open and self._open[0] == "textarea":
            self.fields[self._open[1]] = data.strip()

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None


def _same_path(one, other):
    return other is not None and unquote(one) == unquote(other)


class Site:
    def __init__(self, world, folder):
        self.world, self.names = world, furnish(world, folder)
        self.app = create_app(world.installation)
        self.app.testing = True
        self.cookies, self._csrf, self._tokens = {}, {}, {}
        for user in ("stranger", *USERS):
            self._sign_in(user)
        engines = world.installation.engine, world.installation.sign_ins
        self._snapshots = {engine: sqlite3.connect(":memory:") for engine in engines}

    def _sign_in(self, user):
        client = Client(self.app)
        if user != "stranger":
            client.sign_in(sign_in_name(user))
            self.world.ctx.start_afresh()
            account = credentials.named_user(self.world.ctx, sign_in_name(user))
            self._tokens[user] = credentials.add_token(self.world.ctx, account)
        self._csrf[user] = client.hidden_fields("/login")["csrf_token"]
        self.cookies[user] = client.get_cookie("crewtrack").value

    def keep(self):
        """From now on, `put_back` returns to this moment."""
        home = self.world.lobby(HOME)
        self._home, self._last_change = home.id, home.last_change
        self._head = self.audit_head()
        for engine, snapshot in self._snapshots.items():
            with closing(engine.raw_connection()) as live:
                live.driver_connection.backup(snapshot)

    def put_back(self):
        self.world.ctx.start_afresh()
        for engine, snapshot in self._snapshots.items():
            with closing(engine.raw_connection()) as live:
                snapshot.backup(live.driver_connection)

    def has_changed(self):
        """No change can be saved without an audit entry."""
        return self.audit_head() != self._head

    def has_dropped_kept_answers(self):
        changes = set(self.world.ctx.db.scalars(select(Lobby.last_change).filter_by(id=self._home)))
        self.world.ctx.start_afresh()
        return changes != {self._last_change}

    def audit_head(self):
        self.world.ctx.start_afresh()
        try:
            return audit.head(self.world.ctx.db)
        finally:
            self.world.ctx.start_afresh()

    def address(self, template, **other_names):
        names = self.names | other_names
        return template.format_map({name: quote(str(value), safe="") for name, value in names.items()})

    def request(self, user, method, address, values=None, *, csrf=True, **options):
        client = Client(self.app)
        client.set_cookie("crewtrack", self.cookies[user])
        if address.startswith("/api/"):
            headers = {"Authorization": f"Bearer {self._tokens[user]}"} if user in self._tokens else {}
            return client.open(address, method=method, json=values, headers=headers, **options)
        if method == "GET":
            return client.get(address, **options)
        data = {name: _as_sent(value) for name, value in (values or {}).items()}
        return client.post(address, data=data | {"csrf_token": self._csrf[user] if csrf else ""}, **options)

    def complaint(self, answer):
        """The words of a refusal, for a failing test to show."""
        return (
            re.findall(r'class="(?:error|notice bad)".*?</(?:small|div)>', answer.text, re.DOTALL)
            or answer.text
        )

    def form(self, visit):
        page = self.request(visit.who[0], "GET", self.address(visit.form_at or visit.address))
        return Page(page, self.address(visit.address))

    def filled_in(self, visit, **changes):
        """What the first of `who` would send; for a form that previews, on its second sending."""
        if visit.method == "GET" or visit.is_api:
            return visit.values
        address, values = self.address(visit.address), self.form(visit).fields | visit.values | changes
        if "previewed" in values:
            preview = self.request(visit.who[0], "POST", address, values)
            values["previewed"] = Page(preview, address).fields.get("previewed", "")
            self.put_back()
        return values


def _as_sent(value):
    return (io.BytesIO(value), "upload.csv") if isinstance(value, bytes) else value
