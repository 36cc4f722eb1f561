"""The language of each request, for Flask-Babel and for the layers below alike."""

from functools import cache

from babel.support import NullTranslations
from flask import Flask, request, session
from flask_babel import Babel, Domain

from crewtrack import i18n
from crewtrack.web.security import ASSETS


class _Catalogues(Domain):  # type: ignore[misc]
    def get_translations(self) -> NullTranslations:
        return _for_babel(i18n.language.get())


@cache
def _for_babel(code: str) -> NullTranslations:
    translations = NullTranslations()
    translations.add_fallback(i18n.catalogue(code))
    return translations


class _Babel(Babel):  # type: ignore[misc]
    domain_instance = _Catalogues()


def init_app(app: Flask) -> None:
    _Babel(app, default_timezone="Asia/Kolkata", locale_selector=i18n.language.get)
    app.before_request(_choose)
    app.teardown_request(_forget)


def _choose() -> None:
    """Sets the language that the browser last chose.

    Once a user is recognised, their own language replaces it.
    """
    if request.endpoint not in ASSETS:
        chosen = session.get("language")
        i18n.language.set(chosen if chosen in i18n.LANGUAGES else "en")


def _forget(_error: BaseException | None) -> None:
    i18n.language.set("en")
