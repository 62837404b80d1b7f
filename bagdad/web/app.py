"""The application: its pages, its guards, and how a refusal is shown."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from flask import Flask, Response, jsonify, make_response, render_template, request
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException

from bagdad import errors
from bagdad.bank import FILE_BYTES, Bank
from bagdad.keywords import keeping_flags
from bagdad.web import charts, labels, messages, wording
from bagdad.web.desk import ChangedMeanwhileError, Desk, desk, mark_of
from bagdad.web.guards import guard
from bagdad.web.pages import acts, catalogue, downloads, gaps, history, importing, overview, results, review

_FORM_BYTES = 1_000_000  # what a form adds to its file
_STATUSES = {
    errors.UsageError: 400,
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.BankBusyError: 503,
    errors.BankReadOnlyError: 403,
}
_BUSY = "Someone else is writing to the bank, so nothing was changed. Try again in a moment."
_HTTP_WORDS = {
    413: f"That is over the limit of {FILE_BYTES // 1_000_000:,} MB. Split the file. Nothing was imported.",
    500: "BAGDAD met a fault of its own. The window of `bagdad serve` has the details; please report them.",
}


class _Workbench(Flask):
    def wsgi_app(self, environ: Any, start_response: Any) -> Iterable[bytes]:
        with keeping_flags():  # `messages.plainly` turns them into the page's labels
            return super().wsgi_app(environ, start_response)


def create_app(bank: Bank, *, key: str, port: int, folder: Path) -> Flask:
    app = _Workbench(__name__)
    app.config["MAX_CONTENT_LENGTH"] = FILE_BYTES + _FORM_BYTES
    app.config["MAX_FORM_PARTS"] = 10_000  # a file may have a thousand columns, and a collection a file a parish
    app.extensions["desk"] = Desk(bank, folder)
    guard(app, key=key, port=port)
    for page in (overview, catalogue, history, importing, review, gaps, acts, results, downloads):
        app.register_blueprint(page.pages)
    app.add_url_rule("/progress", view_func=_progress)
    app.teardown_request(lambda _: desk().finish_task())
    app.register_error_handler(errors.BagdadError, _refused)
    app.register_error_handler(HTTPException, _failed)

    templates = app.jinja_env
    templates.undefined = StrictUndefined
    templates.trim_blocks = True
    templates.lstrip_blocks = True
    filters = (
        "recorded_in",
        "title_of",
        "month_name",
        "months_name",
        "years_name",
        "words",
        "counted",
        "figure",
        "cell",
    )
    templates.filters |= {name: getattr(wording, name) for name in (*filters, "local_time")}
    templates.filters |= {"plainly": messages.plainly, "linking_fields": messages.linking_fields}
    templates.globals |= {
        "bank_name": bank.location,
        "command": wording.command,
        "choices_of": labels.CHOICES,
        "labels": labels.LABELS,
        "last_change": history.last_change,
        "mark_of": mark_of,
        "month_names": labels.MONTHS,
        "round_top": charts.round_top,
    }
    return app


def _progress() -> Response:
    task, share = desk().latest_task() or ("Working", None)
    return jsonify(task=task, share=share)


def _refused(error: errors.BagdadError) -> Response:
    status = next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 422)
    message = _BUSY if isinstance(error, errors.BankBusyError) else messages.plainly(error)
    seen = error.seen if isinstance(error, ChangedMeanwhileError) else None
    return _answer(message, status, seen=seen, link=messages.link_for(error))


def _failed(error: HTTPException) -> Response:
    status = error.code or 500
    return _answer(_HTTP_WORDS.get(status) or str(error.description), status)


def _answer(message: str, status: int, *, seen: str | None = None, link: dict[str, str] | None = None) -> Response:
    """The script that sent a form shows the message beside it, so what was typed stays where it is."""
    if request.method == "POST" or "X-Part" in request.headers:
        return make_response(jsonify(message=message, seen=seen, link=link), status)
    return make_response(render_template("refusal.html", message=message, link=link), status)
