"""The acts or counts behind a figure, and correcting their cells."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from flask import Blueprint, Response, jsonify, make_response, render_template, request

from bagdad.bank import Correction, SeriesInfo
from bagdad.errors import BagdadError, NotFoundError, UsageError
from bagdad.web import fields
from bagdad.web.desk import bank_as_seen, desk, mark_of
from bagdad.web.labels import MONTHS
from bagdad.web.messages import plainly
from bagdad.web.pages.review import place_called
from bagdad.web.wording import cell, command, words

pages = Blueprint("acts", __name__)

_ROWS_A_PAGE = 50
_NEIGHBOURS = 4


@dataclass(frozen=True)
class Row:
    id: int
    cells: dict[str, str]  # as they would be typed at the form
    date_read: str
    origin: str

    @property
    def description(self) -> str:
        texts = [f"{words(name)}: {text}" for name, text in self.cells.items() if text]
        return "; ".join([*texts, f"read as {self.date_read}"])


@pages.get("/place/<place>/acts")
def show(place: str) -> str:
    about = place_called(place)
    curve = about.curve(fields.text("series"))
    year = fields.number("year")
    month = fields.number("month")
    row = fields.number("row")
    table = _table(curve.info)
    if row is not None:
        at = _position(table, row)
        table = table.iloc[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS + 1]
    elif year is None:
        table = table[~table["year"].isin(list(curve.years))]
    else:
        last_years = table.get("last_year", table["year"]).fillna(table["year"])
        table = table[((table["year"] <= year) & (year <= last_years)).fillna(False)]
        if month is not None:
            table = table[table["month"].fillna(0) == month]
    skip = fields.number("skip") or 0
    rows = [_row(curve.info, one) for one in table.iloc[skip : skip + _ROWS_A_PAGE].to_dict("records")]
    ids = {one.id for one in rows}
    return render_template(
        "acts.html",
        place=about,
        curve=curve,
        year=year,
        month=month if month and month <= len(MONTHS) else None,
        chosen=row,
        rows=rows,
        columns=_columns(rows),
        findings=[finding for finding in curve.findings if finding.row in ids],
        total=len(table),
        skip=skip,
        size=_ROWS_A_PAGE,
        same=command(curve.info.holds, "list", curve.info.name, first=year, last=year),
    )


@pages.post("/place/<place>/acts")
def change(place: str) -> Response:
    info = place_called(place).curve(fields.text("series")).info
    number = fields.required_number("row", "the row to change")

    def describe() -> str:
        table = _table(info)
        return _row(info, table.iloc[_position(table, number)].to_dict()).description

    bank = bank_as_seen(describe)
    if "delete" in request.form:
        delete = bank.delete_records if info.holds == "records" else bank.delete_counts
        delete(number, series=info.name)
        return fields.done("Deleted. Undo brings it back.")
    # Only the cells that she typed in, so that another's change to the others stands.
    typed = {name.removeprefix("cell."): text for name, text in request.form.items() if name.startswith("cell.")}
    values = {name: text for name, text in typed.items() if text != request.form.get(f"was.{name}")}
    if not values:
        raise UsageError("Nothing was changed. Type in a cell first.", code="no-change")
    if info.holds == "counts":
        return _corrected(bank.edit_counts(number, values, series=info.name), number)
    try:
        return _corrected(bank.edit_records(number, values, series=info.name, strict=True), number)
    except BagdadError as error:
        if error.code != "rule-broken":
            raise
        objections = "\n".join(line.removeprefix(f"{number} ") for line in error.cause.splitlines())
    # Her reason holds only for the objections that she was shown.
    asked = mark_of(objections)
    reason = fields.text("keep")
    if not reason or fields.text("asked") != asked:
        question = f"{plainly(objections)}\nNothing is stored yet. Correct the cell, or keep it as it is?"
        return make_response(jsonify(message=question, asked=asked), 422)
    return _corrected(bank.edit_records(number, values, series=info.name, keep=reason), number)


def _corrected(correction: Correction, number: int) -> Response:
    if correction.batch is None:
        return fields.done("That reads the same as before.")
    changes = [change.removeprefix(f"{number} ") for change in correction.changes]
    kept = ". It is kept as it is, with your reason." if correction.findings else ""
    return fields.done(f"Corrected: {plainly('; '.join(changes))}{kept}")


def _columns(rows: list[Row]) -> list[str]:
    """Most registers fill few of their scheme's columns, and all of them would not fit the screen."""
    names = list(rows[0].cells) if rows else []
    if fields.text("every_column"):
        return names
    return [name for name in names if name in ("date", "year", "count") or any(row.cells[name] for row in rows)]


def _table(info: SeriesInfo) -> pd.DataFrame:
    listing = desk().bank.records if info.holds == "records" else desk().bank.counts
    return desk().remembered(("rows", info.name), lambda: listing(info.name))


def _position(table: pd.DataFrame, row: int) -> int:
    (found,) = (table["id"] == row).to_numpy().nonzero()
    if not len(found):
        raise NotFoundError("That row is no longer in the register. The history shows who took it out.")
    return int(found[0])


def _row(info: SeriesInfo, values: dict[Any, Any]) -> Row:
    year = cell(values["year"])
    month = cell(values["month"])
    cells = {}
    if info.holds == "counts":
        cells["year"] = "-".join(filter(None, [year, cell(values["last_year"])]))
        cells["month"] = "unknown" if values["month_unknown"] else month
        cells["count"] = cell(values["count"])
    for variable in info.scheme.variables:
        text = cell(values.get(f"{variable.name}_written", values.get(variable.name)))
        is_blank = text == "unknown" and f"{variable.name}_written" not in values
        cells[variable.name] = "" if is_blank else text
    date = " ".join(filter(None, [cell(values["day"]), month and MONTHS[int(month) - 1], year]))
    origin = ", line ".join(filter(None, [cell(values["file"]), cell(values["line"])]))
    return Row(int(values["id"]), cells, date or "no date", origin)
