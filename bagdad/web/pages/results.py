"""A place's population history, its indicators, and its quality report."""

import base64
import io
import threading
from collections.abc import Callable
from typing import Any

from flask import Blueprint, Response, jsonify, make_response, render_template, request, url_for

from bagdad.bank import INDICATORS, Estimate
from bagdad.errors import MethodError, NotValidatedError
from bagdad.web import fields
from bagdad.web.desk import desk
from bagdad.web.messages import link_for, plainly
from bagdad.web.pages.downloads import still_open
from bagdad.web.pages.review import place_called
from bagdad.web.wording import command

pages = Blueprint("results", __name__)

_USUAL_PERIOD = 10
# The report is a page of its own, with its styles and pictures in it, and no script.
_REPORT_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'"
_drawing = threading.Lock()  # matplotlib draws for one thread at a time


@pages.get("/place/<place>/results")
def show(place: str) -> str:
    """The estimates take a while, so the page fetches each of them once it is in view."""
    options = _options()
    parts = {name: url_for(f".{name}", place=place, **options) for name in ("history", "indicators")}
    return render_template("results.html", place=place_called(place), period=options["period"], addresses=parts)


@pages.get("/place/<place>/results/history")
def history(place: str) -> Response:
    options = _options()

    def render() -> str:
        estimate = desk().bank.reconstruct(place, progress=desk().progress, **options)
        return render_template(
            "population_history.html",
            estimate=estimate,
            rows=estimate.table.to_dict("records"),
            picture=_picture(estimate),
            same=command("analyse", "reconstruct", place, **options),
        )

    return _through_the_gate(place, render)


@pages.get("/place/<place>/results/indicators")
def indicators(place: str) -> Response:
    options = _options()
    options.pop("population", None)  # its rates rest on counts alone

    def render() -> str:
        estimate = desk().bank.indicators(place, **options)
        rows = estimate.table.to_dict("records")
        return render_template(
            "indicators.html",
            estimate=estimate,
            definitions=INDICATORS,
            names=list(dict.fromkeys(row["indicator"] for row in rows)),
            periods=sorted({(row["year"], row["last_year"]) for row in rows}),
            cells={(row["year"], row["last_year"], row["indicator"]): row for row in rows},
            same=command("analyse", "indicators", place, **options),
        )

    return _through_the_gate(place, render)


@pages.get("/place/<place>/report")
def report(place: str) -> Response:
    def draw() -> str:
        desk().progress("Drawing the report", 0)
        with _drawing:
            return desk().bank.report(place)

    response = make_response(desk().remembered(("report", place), draw))
    response.headers["Content-Security-Policy"] = _REPORT_POLICY
    return response


def _options() -> dict[str, Any]:
    period = fields.number("period")
    people = fields.number("population")
    return {
        "period": _USUAL_PERIOD if period is None else period,
        "first": fields.number("first"),
        "last": fields.number("last"),
    } | ({} if people is None else {"population": people})


def _through_the_gate(place: str, render: Callable[[], str]) -> Response:
    try:
        return make_response(desk().remembered(request.full_path, render))
    except NotValidatedError:
        return make_response(jsonify(still_open(place_called(place))), 422)
    except MethodError as error:
        about = place_called(place)
        is_open = any(curve.info.status == "open" for curve in about.curves)
        link = link_for(error) or (still_open(about)["link"] if is_open else None)
        return make_response(jsonify(message=plainly(error), link=link), 422)


def _picture(estimate: Estimate) -> str:
    """As an image, nothing in the drawing can act on the page."""
    drawing = io.BytesIO()
    with _drawing:
        estimate.plot().savefig(drawing, format="svg")
    return f"data:image/svg+xml;base64,{base64.b64encode(drawing.getvalue()).decode()}"
