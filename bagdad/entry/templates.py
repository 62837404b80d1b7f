"""A workbook to type into, in which no spreadsheet turns a date or an age class into something else."""

import io
from collections.abc import Mapping
from itertools import product

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs

from bagdad.coding.names import FLOW_EVENTS, event_of
from bagdad.coding.periods import Months
from bagdad.coding.schemes import Scheme
from bagdad.entry.counts import cells_of, classes_of

_SETTINGS_SHEET = "bagdad"  # hidden; `import` takes its options from it
_FIRST_LIST_COLUMN = 3
_LAST_ROW = 1_048_575
_WIDTH = 16


def template(scheme: Scheme, settings: Mapping[str, str | None], years: Months | None) -> bytes:
    """`settings` are `place`, `event` and `label`. With `years`, a workbook of counts has a row for each cell."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        sheet, hidden = workbook.add_worksheet(scheme.holds), workbook.add_worksheet(_SETTINGS_SHEET)
        hidden.hide()
        for row, (name, value) in enumerate(
            (name, value) for name, value in {"scheme": scheme.name, **settings}.items() if value
        ):
            hidden.write_string(row, 0, name)
            hidden.write_string(row, 1, value)

        text, bold = workbook.add_format({"num_format": "@"}), workbook.add_format({"num_format": "@", "bold": True})
        headers = _headers(scheme, settings.get("event"))
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(headers):
            sheet.set_column(column, column, max(_WIDTH, len(name) + 2), None if name in ("count", "value") else text)
            sheet.write_string(0, column, name, bold)
            variable = scheme.variable(name)
            if variable and (variable.kind == "code" or variable.classes):
                choices, place = classes_of(variable), _FIRST_LIST_COLUMN + column
                for row, choice in enumerate(choices):
                    hidden.write_string(row, place, choice, text)
                drop_down = {
                    "validate": "list",
                    "source": f"={_SETTINGS_SHEET}!{xl_range_abs(0, place, max(1, len(choices) - 1), place)}",
                    "error_type": "warning",  # the register's own word may be kept
                    "error_message": "This is not one of the codes. Keep it if the register says so.",
                }
                sheet.data_validation(1, column, _LAST_ROW, column, drop_down)

        if years and scheme.holds == "counts":
            months = [[str(month)] for month in range(1, 13)] if "month" in headers else [[]]
            cells = (
                [[reading.written for reading in cell.values()] for cell in cells_of(scheme)]
                if scheme.periods
                else [[]]
            )
            every = product(range(years.first_year, years.last_year + 1), months, cells)
            for row, (year, month, cell) in enumerate(every, 1):
                for column, value in enumerate([str(year), *month, *cell]):
                    sheet.write_string(row, column, value, text)
    return content.getvalue()


def _headers(scheme: Scheme, event: str | None) -> list[str]:
    if scheme.holds == "records":
        return scheme.variable_names
    if scheme.events == ("indicator",):
        return [*(scheme.variable_names or ["year"]), "value"]
    by_month = event is None or event_of(event) in FLOW_EVENTS
    return [*(scheme.variable_names if scheme.periods else ["year", *["month"] * by_month]), "count"]
