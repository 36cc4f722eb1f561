"""Which encoding a text file is in. Where the bytes cannot tell, the user is asked."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from typing import IO

from crewtrack.errors import Invalid
from crewtrack.i18n import _

WESTERN = "cp1252"  # what Windows uses in India, in English and in Hindi alike

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"""<(?:meta|\?xml)\b[^>]{0,200}?(?:charset|encoding)=["']?([\w-]+)""", re.I)
# Western text has an accent or a dash here and there; other scripts read as runs of them, or as odd signs.
_NOT_WESTERN = re.compile(rb"[\xa1-\xff]{3}|[\x81-\x84\x86-\x89\x8b\x8d\x8f\x90\x98\x9b\x9d]")
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\xe0\xe2][\x80-\xbf]{2}")


def find_encoding(file: IO[bytes], stated: str = "") -> str:
    """An encoding in which the whole file decodes."""
    file.seek(0)
    head = file.read(4096)
    if told := _marked(head) or _checked(stated):
        if line := _first_bad_line(file, told):
            raise _damaged(line, told)
        return told
    line = _first_bad_line(file, "utf-8")
    if not line:
        return "utf-8"
    declared = _DECLARED.search(head)
    if declared and _is_known(name := declared[1].decode()) and not _first_bad_line(file, name):
        return WESTERN if codecs.lookup(name).name == "iso8859-1" else name  # as browsers read it
    for chunk in chunks(file):
        if _NOT_WESTERN.search(_UTF8_LETTER.sub(b" ", chunk)):
            raise _unknown_code_page(chunk, line)
        if _UTF8_LETTER.search(chunk):
            raise _damaged(line, "utf-8")
    return WESTERN


def _marked(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _is_known(encoding: str) -> bool:
    try:
        return "a,b".encode(encoding).decode(encoding) == "a,b"
    except (LookupError, ValueError):
        return False


def _checked(stated: str) -> str:
    if stated and not _is_known(stated):
        raise Invalid(_("No encoding '%(name)s'. Give one such as utf-8 or cp1252.", name=stated), "encoding")
    return stated


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, 1 << 20), b"")


def _first_bad_line(file: IO[bytes], encoding: str) -> int:
    """0 when all of it decodes."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in chunks(file):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return line
    return 0


def _damaged(line: int, encoding: str) -> Invalid:
    message = _(
        "Line %(line)s is not in the file's encoding, %(encoding)s. Retype it and save the file again.",
        line=line,
        encoding=encoding.removesuffix("-sig").upper(),
    )
    return Invalid(message, "encoding")


def _unknown_code_page(chunk: bytes, line: int) -> Invalid:
    from charset_normalizer import from_bytes

    guess = from_bytes(chunk[:100_000]).best()
    message = _(
        "Line %(line)s is in an encoding that the file does not name. "
        "Save the file as 'CSV UTF-8', or give its encoding (perhaps %(guess)s).",
        line=line,
        guess=guess.encoding if guess else WESTERN,
    )
    return Invalid(message, "encoding")
