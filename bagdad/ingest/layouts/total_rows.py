"""Total rows in a plain list of counts or of acts."""

from dataclasses import replace

import numpy as np

from bagdad.coding.phrases import counted
from bagdad.coding.words import fold, word_list
from bagdad.ingest.faults import Faults, lines_text, refusal
from bagdad.ingest.layouts.grid_totals import check_totals, starts_as_total, total_rows, with_lone_totals_kept
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions


def without_total_rows(sheet: Sheet, options: ImportOptions, faults: Faults) -> Sheet:
    """Check and drop the counts that have a word for a total in any of their other cells."""
    keys = replace(sheet, texts={name: column for name, column in sheet.texts.items() if name != "count"})
    if not total_rows(keys).any():
        return sheet
    keys = with_lone_totals_kept(keys)
    is_total = total_rows(keys)
    if is_total.all():
        raise refusal(
            f"{sheet.file.name}: every row is a total of some kind, and together they would count each event twice. "
            "Keep the rows of one division, such as those by age."
        )
    checked = check_totals(keys, [sheet.headers["count"]], [{}], [sheet.texts["count"]], options, faults)
    return replace(checked, texts=sheet.texts | checked.texts).keeping(~is_total)


def without_totals_among_acts(sheet: Sheet) -> Sheet:
    """A row that says `Total` in place of its date, or in another cell and with no date, is no act."""
    when = "date" if "date" in sheet.texts else "year"
    if when not in sheet.texts:
        return sheet
    dates = sheet.texts[when]
    is_total = dates.where(_is_total_for_a_date)
    if "" in dates.values:
        others = [column.where(starts_as_total) for column in sheet.texts.values()]
        is_total |= np.any(others, axis=0) & ~dates.where(bool)
    if not is_total.any():
        return sheet
    note = f"Passed over {counted(is_total.sum(), 'total row')}: {lines_text(sheet.lines[is_total])}."
    return sheet.keeping(~is_total).noting(note)


def _is_total_for_a_date(text: str) -> bool:
    """`Summa` is a total, but `All Saints` is a date."""
    return fold(text) in word_list("total") if text.isalpha() else starts_as_total(text)
