"""Validated series as files, through the gate."""

import shutil
from typing import Any

from flask import Blueprint, Response, jsonify, make_response, render_template, request, send_file, url_for

from bagdad.errors import NotValidatedError, UsageError
from bagdad.web import fields
from bagdad.web.desk import desk
from bagdad.web.labels import CHOICES
from bagdad.web.messages import plainly
from bagdad.web.pages.review import Place, place_called
from bagdad.web.wording import command

pages = Blueprint("downloads", __name__)

_FORMATS = {
    "xlsx": "Excel workbook",
    "csv": "CSV",
    "grid": "CSV, years by months",
    "stata": "Stata",
    "parquet": "Parquet",
    "json": "JSON",
    "datapackage": "Data Package, with its sources",
    "hmd": "Human Mortality Database text",
    "dataset": "Parquet dataset, zipped",
}
_ENDINGS = {"grid": ".csv", "stata": ".dta", "datapackage": ".zip", "hmd": ".txt", "dataset": ""}
_GROUPINGS = CHOICES["by"]
_LONGEST_STEM = 80


@pages.get("/place/<place>/download")
def show(place: str) -> str:
    return render_template("download.html", place=place_called(place), formats=_FORMATS, groupings=_GROUPINGS)


@pages.post("/place/<place>/download")
def prepare(place: str) -> Response:
    about = place_called(place)
    names = [about.curve(name).info.name for name in request.form.getlist("series")]
    if not names:
        raise UsageError("Tick at least one register.", code="no-names")
    form = fields.choice("format", _FORMATS)
    if form == "hmd" and len(names) > 1:
        raise UsageError("That format holds one register. Tick only one.", code="one-series")
    by = fields.choice("by", _GROUPINGS)
    options: dict[str, Any] = {"records": True} if by == "records" else {"by": by}
    options |= {"first": fields.number("first"), "last": fields.number("last"), "fill": "fill" in request.form}
    if by == "records" and "leave_out" in request.form:
        options["leave_out"] = "free-text"
    if ages := fields.text("age_classes"):
        options["age_classes"] = [fields.whole(age.strip()) for age in ages.split(",")]

    folder = desk().new_folder()
    file = folder / (about.id[:_LONGEST_STEM] + _ENDINGS.get(form, f".{form}"))
    try:
        if form == "dataset":
            notes = desk().bank.export_dataset(file, *names, progress=desk().progress, **options).notes
            shutil.make_archive(str(file), "zip", file)
            shutil.rmtree(file)
        else:
            export = desk().bank.export(*names, layout=form if form in ("grid", "hmd") else None, **options)
            export.write(file, "csv" if form == "grid" else form)
            notes = export.notes
    except NotValidatedError:
        return make_response(jsonify(still_open(about)), 422)
    if ages:
        options["age_classes"] = ",".join(map(str, options["age_classes"]))
    same = command("export", *names, **options, format=form, output=file.name)
    said = ["Your download has started.", *map(plainly, notes), f"The same from the command line:\n{same}"]
    return fields.done("\n".join(said), download=url_for(".fetch", name=folder.name))


@pages.get("/file/<name>")
def fetch(name: str) -> Response:
    files = [path for path in desk().folder_called(name).iterdir() if path.is_file()]
    return send_file(files[0], as_attachment=True) if files else desk().refuse_as_gone()


def still_open(place: Place) -> dict[str, Any]:
    """What a refusal of the gate says on a page. The review page takes the place of its list of commands."""
    return {
        "message": "An error or a suspected gap in these years awaits your decision, so the figures may be wrong. "
        "Settle it, or choose other years.",
        "link": {"text": f"See what is open in {place.name}", "href": url_for("review.show", place=place.id)},
    }
