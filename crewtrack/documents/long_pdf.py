"""Long documents, laid out a few pages at a time so that memory does not grow with their length."""

import gc
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

from crewtrack.documents.pdf import NoPango, laid_out, render_html, render_pdf

Progress = Callable[[int, int], None]

LINES_IN_A_PART = 900


class Block(Protocol):
    """Something that is kept on one page where it can be."""

    @property
    def lines(self) -> int:
        """Roughly what it costs to lay out, in table rows."""


class Anchored(NamedTuple):
    anchor: str
    block: Block


class Part(NamedTuple):
    """What reports/long.html and the templates that extend it get as `part`."""

    blocks: list[Anchored]
    is_first: bool
    is_last: bool


def render_long_pdf(
    template: str,
    blocks: Sequence[Block],
    progress: Progress | None = None,
    /,
    *,
    made_up: bool = False,
    **values: object,
) -> bytes:
    try:
        return _in_parts(template, blocks, progress, made_up, values)
    except NoPango as missing:
        whole = Part([Anchored(f"b{n}", block) for n, block in enumerate(blocks)], True, True)
        missing.html = render_html(template, made_up=made_up, part=whole, **values)
        raise


def _in_parts(
    template: str,
    blocks: Sequence[Block],
    progress: Progress | None,
    made_up: bool,
    values: dict[str, object],
) -> bytes:
    pdfs: list[bytes] = []
    start = 0
    room = LINES_IN_A_PART
    while not pdfs or start < len(blocks):
        end = _end_of_part(blocks, start, room)
        part = Part([Anchored(f"b{n}", blocks[n]) for n in range(start, end)], start == 0, end == len(blocks))
        html = render_html(template, made_up=made_up, part=part, **values)
        with _garbage_left_until_later(), laid_out(html) as document:
            pages = document.pages if part.is_last else _full_pages(document.pages)
            if not pages:
                room *= 2
                continue
            start = end if part.is_last else start + len(_blocks_on(*pages))
            for page in pages:
                page.anchors.clear()  # nothing links to them
            pdfs.append(document.copy(pages).write_pdf())
        if progress:
            progress(start, len(blocks))
    return pdfs[0] if len(pdfs) == 1 else _joined_and_numbered(pdfs, bool(values.get("is_grid")))


@contextmanager
def _garbage_left_until_later() -> Iterator[None]:
    """A part's boxes are all in use until it is written, so searching them for garbage only takes time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def _full_pages(pages: list[Any]) -> list[Any]:
    """The pages to keep of a part. The last is seldom full, so its blocks open the next part instead."""
    kept = len(pages) - 1
    while kept and _blocks_on(pages[kept]) & _blocks_on(pages[kept - 1]):
        kept -= 1
    return pages[:kept]


def _blocks_on(*pages: Any) -> set[str]:
    return {anchor.partition("-")[0] for page in pages for anchor in page.anchors}


def _end_of_part(blocks: Sequence[Block], start: int, room: int) -> int:
    end = start
    while end < len(blocks) and room > 0:
        room -= blocks[end].lines
        end += 1
    return end


def joined(pdfs: Sequence[bytes]) -> bytes:
    """These documents as one, each with the page numbers that it had."""
    file = io.BytesIO()
    _writer_of(pdfs).write(file)
    return file.getvalue()


def _writer_of(pdfs: Sequence[bytes]) -> Any:
    from pypdf import PdfWriter

    whole = PdfWriter(clone_from=io.BytesIO(pdfs[0]))
    for pdf in pdfs[1:]:
        whole.append(io.BytesIO(pdf))
    return whole


def _joined_and_numbered(pdfs: list[bytes], is_grid: bool) -> bytes:
    """The parts as one document, with page numbers laid over it. A grid has margins of its own."""
    from pypdf import PdfReader

    whole = _writer_of(pdfs)
    size = whole.pages[0].mediabox
    numbering = render_pdf(
        "page_numbers.html", pages=len(whole.pages), is_grid=is_grid, is_wide=size.width > size.height
    )
    numbers = PdfReader(io.BytesIO(numbering))
    for page, number in zip(whole.pages, numbers.pages, strict=True):
        _overlay(whole, page, number)
    file = io.BytesIO()
    whole.write(file)
    return file.getvalue()


def _overlay(writer: Any, page: Any, other: Any) -> None:
    """Lays one page over another. pypdf's `merge_page` would take as long as laying them out did."""
    from pypdf.generic import DictionaryObject, NameObject

    form = other["/Contents"].get_object()
    form[NameObject("/Subtype")] = NameObject("/Form")
    form[NameObject("/BBox")] = other.mediabox
    form[NameObject("/Resources")] = other.raw_get("/Resources")
    name = NameObject(f"/Number{other.page_number}")
    forms = page["/Resources"].setdefault(NameObject("/XObject"), DictionaryObject()).get_object()
    forms[name] = form.clone(writer).indirect_reference
    content = page["/Contents"].get_object()
    content.set_data(b"q\n%b\nQ %b Do" % (content.get_data(), name.encode()))
