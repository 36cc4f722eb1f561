import atexit
import errno
import gc
import logging
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, closing
from logging.handlers import QueueHandler, QueueListener
from queue import SimpleQueue
from wsgiref.types import WSGIApplication

import click
from waitress.server import create_server

from crewtrack.cli.common import say
from crewtrack.errors import Invalid, Unavailable
from crewtrack.importing.tables import limits
from crewtrack.services.digests.telling import mail_server
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.chores import doing_chores
from crewtrack.store.database import MOST_CONNECTIONS
from crewtrack.web import create_app


@click.command()
@click.option(
    "--host", metavar="H", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other PCs connect."
)
@click.option("--port", metavar="N", type=click.IntRange(0, 65535), default=8000, show_default=True)
def serve(host: str, port: int) -> None:
    """Serve the pages and the API until stopped with Ctrl+C. The log goes to standard error."""
    log_to(logging.StreamHandler())
    with closing(Installation.from_environment()) as installation:

        def announce(address: str) -> None:
            say(f"Serving {installation.home} at {address} (Ctrl+C stops it).")

        serve_installation(installation, host, port, announce)


def log_to(handler: logging.Handler) -> None:
    """Sends the log there through a queue. A Windows console that is paused by a click would stop pages."""
    lines: SimpleQueue[logging.LogRecord] = SimpleQueue()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", handlers=[QueueHandler(lines)])
    writer = QueueListener(lines, handler)
    writer.start()
    atexit.register(writer.stop)
    logging.getLogger("crewtrack").setLevel(logging.INFO)


def serve_installation(
    installation: Installation, host: str, port: int, announce: Callable[[str], None]
) -> None:
    """Serves the pages and does the daily chores until stopped. `announce` is given the address."""
    gc.set_threshold(50_000)  # at the default, a fifth of a zone's overview goes on looking for cycles
    app = create_app(installation)
    mail_server()  # a wrong setting is told of now
    with ExitStack() as running:

        def begin(address: str) -> None:
            announce(address)
            running.enter_context(doing_chores(installation))

        run_server(app, host, port, on_ready=begin)


def run_server(
    app: WSGIApplication, host: str, port: int, on_ready: Callable[[str], object] | None = None
) -> None:
    """Serves until Ctrl+C or SIGTERM. `on_ready` is given the address; port 0 takes a free one."""
    with listen(host, port) as listener:
        server = create_server(
            app,
            sockets=[listener],
            ident="crewtrack",
            threads=MOST_CONNECTIONS - 8,
            max_request_body_size=limits.MOST_BYTES + 2 * limits.MEGABYTE,
            connection_limit=400,  # a browser keeps about six open
            clear_untrusted_proxy_headers=False,  # whether to trust a proxy is the app's own setting
        )
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # waitress then lets requests finish
        if on_ready:
            on_ready(f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}")
        server.run()


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            raise Unavailable(
                f"Port {port} is in use, perhaps by another crewtrack. Stop that, or give another --port."
            ) from error
        if code == errno.EACCES:
            raise Unavailable(f"This user may not use port {port}. Give a --port above 1023.") from error
        cause = f" ({os.strerror(code)})" if code and code > 0 else ""
        raise Invalid(f"Cannot serve on '{host}'{cause}. Give --host an address of this machine.") from error
