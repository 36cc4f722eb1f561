"""The WSGI entry, for a server other than `crewtrack serve`."""

from crewtrack.web import create_app

app = create_app()
