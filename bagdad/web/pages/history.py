"""The history, and undo."""

import re
from typing import Any

import pandas as pd
from flask import Blueprint, Response, render_template, request, url_for

from bagdad.errors import NotFoundError
from bagdad.web import fields
from bagdad.web.desk import bank_as_seen, desk
from bagdad.web.labels import ACTIONS
from bagdad.web.messages import with_month_names

pages = Blueprint("history", __name__)

_BATCHES_A_PAGE = 50
# A correction's detail is the series, and then each change after the id of its row.
_CORRECTED = re.compile(r"(?P<series>(?P<place>[^/]+)/\S+): (?P<row>\d+) ")
_ROW_ID = re.compile(r'("[^"]*")|(?<=[:;] )\d+ (?=\w[\w ]* ")')


@pages.get("/history")
def show() -> str:
    skip = fields.number("skip") or 0
    history = _history()
    batches = _described(history[::-1].iloc[skip : skip + _BATCHES_A_PAGE])
    return render_template("history.html", batches=batches, total=len(history), skip=skip, size=_BATCHES_A_PAGE)


@pages.post("/undo")
def undo() -> Response:
    batch = fields.required_number("batch", "the change to undo")
    undone = bank_as_seen(lambda: _batch(batch)["description"]).undo(batch, progress=desk().progress)
    message = f"Change {undone.undone} is undone. The history can bring it back."
    return fields.done(message, then=None if _is_still_there() else url_for("overview.show"))


def last_change() -> dict[str, Any] | None:
    """Return the user's own latest change that still stands, so that pressing Undo again goes further back."""

    def find() -> dict[str, Any] | None:
        history = _history()
        own = history["author"] == desk().bank.author
        standing = history[own & history["undone_by"].isna() & ~history["action"].isin(["undo", "redact"])]
        return next(iter(_described(standing.tail(1))), None)

    return desk().remembered("last change", find)


def latest_change_of_anyone() -> str:
    changes = _described(_history().tail(1))
    return "".join(f"The latest change is no. {one['batch']}. {one['description']}" for one in changes)


def _history() -> pd.DataFrame:
    return desk().remembered("history", desk().bank.history)


def _batch(number: int) -> dict[str, Any]:
    history = _history()
    found = _described(history[history["batch"] == number])
    if not found:
        raise NotFoundError(f"The history has no change {number}.")
    return found[0]


def _described(history: pd.DataFrame) -> list[dict[str, Any]]:
    batches: list[Any] = history.to_dict("records")
    for batch in batches:
        batch["title"] = ACTIONS.get(batch["action"], batch["action"].capitalize())
        # A sitting may have grown since the page showed it.
        batch["description"] = f"{batch['title']}, {batch['rows']:,} rows: {batch['detail']}"
        batch["in_words"] = _in_words(batch["action"], batch["detail"])
        corrected = _CORRECTED.match(batch["detail"]) if batch["action"].endswith(" edit") else None
        batch["corrected"] = corrected and corrected.groupdict()
    return batches


def _in_words(action: str, detail: str) -> str:
    """Her reason, which follows a colon, stays as she typed it."""
    what, colon, reason = detail.partition(": ")
    if action.startswith("gap "):
        return with_month_names(what) + colon + reason
    if action == "accept":
        codes, joint, series = what.partition(" in ")
        return codes.replace("-", " ") + joint + series + colon + reason
    return _ROW_ID.sub(r"\1", detail)


def _is_still_there() -> bool:
    """Undoing an import can take away the place or the series whose page is open."""
    name = request.form.get("showing")
    try:
        return not name or bool(desk().bank.curves(name, progress=desk().progress))
    except NotFoundError:
        return False
