"""Lists are plain arrays: whole, unless the caller asks for a page."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any
from urllib.parse import urljoin

from flask import request
from flask_smorest import Blueprint
from marshmallow import Schema, fields
from marshmallow.validate import Range

from crewtrack.web.listing import this_page

DEFAULT_SIZE = 100


class _PageQuery(Schema):
    page = fields.Integer(
        validate=Range(min=1),
        metadata={"description": "From 1. The headers X-Total-Count and Link tell of the rest."},
    )
    page_size = fields.Integer(
        validate=Range(min=1), metadata={"description": f"{DEFAULT_SIZE} if only `page` is given."}
    )


def paged(blueprint: Blueprint) -> Callable[[Callable[..., Sequence[Any]]], Any]:
    """A decorator that lets callers ask for one page of the list that a view returns.

    It goes below `@blueprint.response` and above `@needs`.
    """

    def decorate(view: Callable[..., Sequence[Any]]) -> Any:
        @wraps(view)
        def one_page(
            *args: Any, page: int | None = None, page_size: int | None = None, **kwargs: Any
        ) -> tuple[Sequence[Any], dict[str, str]]:
            rows = view(*args, **kwargs)
            headers = {"X-Total-Count": str(len(rows))}
            if page is None and page_size is None:
                return rows, headers
            number = page or 1
            size = page_size or DEFAULT_SIZE
            headers["Link"] = _links(number, last=max(1, -(-len(rows) // size)))
            return rows[(number - 1) * size : number * size], headers

        return blueprint.arguments(_PageQuery, location="query", as_kwargs=True)(one_page)

    return decorate


def _links(number: int, last: int) -> str:
    pages = {"first": 1, "prev": number - 1, "next": number + 1, "last": last}
    return ", ".join(
        f'<{urljoin(request.host_url, this_page(page=page))}>; rel="{relation}"'
        for relation, page in pages.items()
        if 1 <= page <= last
    )
