"""Named values that apply to the whole installation."""

import json
from typing import Any

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from crewtrack.store.models.settings import Setting

_VALUE = select(Setting.value).where(Setting.key == bindparam("key"))  # built once: every page asks it


def get(db: Session, key: str, default: Any = None) -> Any:
    """The value of a setting, or `default` if it has none."""
    value = db.scalar(_VALUE, {"key": key})
    return default if value is None else json.loads(value)


def put(db: Session, key: str, value: object) -> None:
    """Stores a setting. Its value must be something that JSON can express."""
    db.merge(Setting(key=key, value=json.dumps(value, ensure_ascii=False)))
