#!/bin/sh
# Installs crewtrack from this folder, with no network, and opens it in the browser.
set -eu
kit=$(cd "$(dirname "$0")" && pwd)
program=${CREWTRACK_PROGRAM:-$HOME/.local/share/crewtrack-program}
port=${PORT:-8000}

[ -x "$program/bin/pip" ] || python3 -m venv "$program"
"$program/bin/pip" install --quiet --no-index --find-links "$kit/wheels" crewtrack
"$program/bin/pip" install --quiet --no-index --no-deps --force-reinstall "$kit"/wheels/crewtrack-*.whl
"$program/bin/crewtrack" init
(sleep 4 && "$program/bin/python" -m webbrowser "http://127.0.0.1:$port" >/dev/null 2>&1) &
exec "$program/bin/crewtrack" serve --port "$port"
