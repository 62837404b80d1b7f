"""The first page: what the bank holds, and what to do next."""

from flask import Blueprint, Response, render_template, url_for

from bagdad.web import fields
from bagdad.web.charts import Axis
from bagdad.web.desk import desk

pages = Blueprint("overview", __name__)

_PLACES_A_PAGE = 20


@pages.get("/")
def show() -> str:
    skip = fields.number("skip") or 0
    overview = desk().bank.overview(skip=skip, limit=_PLACES_A_PAGE)
    covered = [one.info.coverage for place in overview.places for one in place.series if one.info.coverage]
    axis = Axis.around(year for months in covered for year in (months.first_year, months.last_year))
    return render_template("overview.html", overview=overview, axis=axis, skip=skip, size=_PLACES_A_PAGE)


@pages.post("/demo")
def demo() -> Response:
    desk().bank.import_demo(progress=desk().progress)
    message = "This parish is simulated: nobody in it ever lived. It has a lost book and a miscopied act to find."
    return fields.done(message, then=url_for("review.show", place="simulated-parish"))


@pages.post("/check")
def check() -> Response:
    series = desk().bank.check(progress=desk().progress).series
    waiting = int((series["status"] != "validated").sum())
    return fields.done(f"Checked {len(series):,} series. Awaiting a decision: {waiting:,}.")
