"""Sending a file made by the product."""

import io

from flask import Response, send_file


def download(content: bytes, name: str) -> Response:
    """A response that sends the file.

    A PDF opens in the browser, ready to print, and other files are saved.
    """
    safe_name = "".join(letter if letter.isalnum() or letter in "-_." else "-" for letter in name)
    return send_file(io.BytesIO(content), download_name=safe_name, as_attachment=not name.endswith(".pdf"))
