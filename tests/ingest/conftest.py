from pathlib import Path

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P


@pytest.fixture
def counts(bank):
    """Some columns of an export, as lists, without the rows that hold nothing."""

    def counts(*columns, series="p/deaths"):
        table = bank.export(series, by=columns or "year", unchecked=True).table
        return table.loc[table["recorded"].fillna(0) > 0, [*columns, "recorded"]].astype(object).to_numpy().tolist()

    return counts


@pytest.fixture
def workbook():
    """Write sheets of rows as xlsx or ods. In xlsx, those named in `hidden` are hidden."""

    def workbook(name, hidden=(), merged=(), **sheets):
        if name.endswith(".ods"):
            return _ods(name, sheets)
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            sheet.sheet_state = "hidden" if title in hidden else "visible"
            for row in rows:
                sheet.append(row)
            for cells in merged:
                sheet.merge_cells(cells)
        book.save(name)
        return Path(name)

    return workbook


def _ods(name, sheets):
    book = OpenDocumentSpreadsheet()
    for title, rows in sheets.items():
        table = Table(name=title)
        for values in rows:
            row = TableRow()
            for value in values:
                if isinstance(value, dict):
                    cell = TableCell(**value)
                elif isinstance(value, str):
                    cell = TableCell(valuetype="string")
                    cell.addElement(P(text=value))
                else:
                    cell = TableCell(valuetype="float", value=value)
                row.addElement(cell)
            table.addElement(row)
        book.spreadsheet.addElement(table)
    book.save(name)
    return Path(name)
