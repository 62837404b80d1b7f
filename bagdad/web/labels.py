"""What the pages call the command line's options and their values."""

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

# By the flag that does the same.
TICKS = {
    "keep-unread": "Keep unreadable rows aside",
    "absent-is-zero": "A period without a count had no events",
    "infer-sex": "Infer the sex of burials from relationships and forenames",
    "replace": "Replace the earlier file of this name",
    "fill": "Fill gaps with estimates",
    "leave-out": "Leave out the acts' free text",
}
LABELS = TICKS | {
    "place": "Place",
    "event": "Register of",
    "label": "Label",
    "sheet": "Sheet",
    "calendar": "Calendar",
    "language": "Language",
    "date-order": "Order of dates",
    "century": "Century of two-digit years",
    "year-start": "The year starts on",
    "year-start-until": "That style ends in",
    "layout": "Layout",
    "across": "The columns across are",
    "encoding": "Encoding",
    "age-reckoning": "Ages are in",
    "periods": "1801-10 means",
    "decimal": "Decimal mark",
    "scheme": "Scheme",
    "from": "From",
    "to": "To",
    "period": "Years in a period",
    "population": "People at the start",
    "by": "Count by",
    "age-classes": "Age classes start at",
    "format": "Format",
    "reason": "Reason",
    "covers": "Searched from",
}

# What a drop-down shows for each value.
CHOICES = {
    "event": {
        "baptisms": "Baptisms",
        "burials": "Burials",
        "marriages": "Marriages",
        "births": "Births",
        "deaths": "Deaths",
        "population": "Population",
        "indicator": "Prices or the like",
    },
    "calendar": {"english": "English (Julian to 1752)"},
    "date-order": {"dmy": "Day first", "mdy": "Month first"},
    "century": {str(year): f"{year}s" for year in range(1400, 2000, 100)},
    "year-start": {
        "january": "1 January",
        "florentine": "25 March (Florence)",
        "lady-day": "25 March (Lady Day)",
        "venetian": "1 March (Venice)",
        "pisan": "25 March before (Pisa)",
        "nativity": "25 December before",
        "byzantine": "1 September before",
        "easter": "Easter",
    },
    "layout": {
        "records": "One act a row",
        "spouses": "A row for each spouse",
        "counts": "One count a row",
        "grid": "A grid of counts",
        "freereg": "FreeREG",
        "freecen": "FreeCEN",
        "nimegue": "Nimègue",
        "hmd": "Human Mortality Database",
    },
    "across": {name: name.capitalize() for name in ("place", "year", "month", "event", "sex", "age")},
    "periods": {"months": "October 1801", "spans": "1801 to 1810"},
    "decimal": {"point": "Point: 1.5", "comma": "Comma: 1,5"},
    "language": {"nl": "Dutch"},  # the only one that a message names; the bank gives the whole list
    "by": {
        "year": "Year",
        "year,month": "Year and month",
        "year,sex": "Year and sex",
        "year,age": "Year and age",
        "year,sex,age": "Year, sex and age",
        "records": "Nothing: give the acts themselves",
    },
}

# The history's actions.
ACTIONS = {
    "import": "Import",
    "import --replace": "File replaced",
    "enter": "Typed in",
    "accept": "Finding accepted",
    "gap confirm": "Marked as missing",
    "gap declare": "Marked as missing",
    "gap move": "Gap moved",
    "gap dismiss": "Figures let stand",
    "records edit": "Act corrected",
    "records delete": "Act deleted",
    "counts edit": "Count corrected",
    "counts delete": "Count deleted",
    "reread": "Read again",
    "redact": "Text erased",
}
