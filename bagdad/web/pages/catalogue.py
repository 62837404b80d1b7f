"""Searching the catalogue, and its cards."""

from typing import Any

from flask import Blueprint, render_template, request

from bagdad.web import fields
from bagdad.web.charts import Axis
from bagdad.web.desk import desk
from bagdad.web.wording import command

pages = Blueprint("catalogue", __name__)

_ROWS_A_PAGE = 100
_LISTINGS = {
    "series": "Series and surveys",
    "places": "Places",
    "sources": "Registers",
    "compilers": "Compilers",
    "publications": "Publications",
}
# Of each listing, the columns shown. The first one links to the card.
_COLUMNS = {
    "series": ("place", "recorded_as", "spans", "method", "status", "compiler"),
    "places": ("place", "kind", "diocese", "province", "events", "spans"),
    "sources": ("title", "place", "first", "last", "archive", "shelf_mark"),
    "compilers": ("compiler", "institution", "places", "events", "spans"),
    "publications": ("reference", "places"),
}
_HEADINGS = {"recorded_as": "Register of", "spans": "Years", "events": "Registers"}


@pages.get("/catalogue")
def search() -> str:
    listing = fields.choice("listing", _LISTINGS)
    text = fields.text("text")
    conditions: dict[str, Any] = {
        "event": fields.text("event"),
        "first": fields.number("first"),
        "last": fields.number("last"),
    }
    found = desk().bank.search(text, listing=listing, **conditions)
    skip = fields.number("skip") or 0
    rows = found.iloc[skip : skip + _ROWS_A_PAGE].to_dict("records")
    return render_template(
        "catalogue.html",
        listings=_LISTINGS,
        columns=_COLUMNS[listing],
        headings=_HEADINGS,
        rows=[(row, _card_of(listing, row)) for row in rows],
        total=len(found),
        skip=skip,
        size=_ROWS_A_PAGE,
        notes=found.attrs["notes"],
        same=command("catalogue", "search", *([text] if text else []), list=listing, **conditions),
    )


@pages.get("/card")
def card() -> str:
    name = request.args.getlist("name")
    about = desk().bank.show(*name)
    axis = Axis.around(year for track in about.timeline for year in (track.first, track.last))
    return render_template("card.html", about=about, axis=axis, same=command("catalogue", "show", *name))


def _card_of(listing: str, row: dict[Any, Any]) -> list[str]:
    if listing != "series":
        return [listing.removesuffix("s"), row["id"]]
    return [row["series"]] if row["held"] else ["survey", row["sheet"]]
