"""The bank's messages are written for the command line. Here they get a page's words, and links to where to act."""

import re

from flask import url_for
from markupsafe import Markup, escape

from bagdad.errors import BagdadError
from bagdad.web.desk import desk
from bagdad.web.labels import ACTIONS, CHOICES, LABELS, MONTHS, TICKS

_LEAVE_OUT = "“leave out”"
# Advice that is followed in another way on a page.
_REPHRASED = {
    r"(?s)Besides, .* not validated .*--unchecked\.": "Besides, an error or a suspected gap awaits your decision.",
    r"Undo them first, newest first: bagdad undo \d+": "Undo them first in the history, newest first.",
    r"To bring it back: bagdad undo \d+": "The history can bring it back.",
    r"`bagdad history BATCH` lists them, and `bagdad undo`": "The history lists them, and Undo",
    r"(?<=\. )`bagdad history`": "The history",
    r"with `bagdad history`": "in the history",
    r"`bagdad history`": "the history",
    r"See `bagdad catalogue search`": "The catalogue lists the years that are held",
    r"`bagdad catalogue search`": "The catalogue",
    r"`bagdad (?:findings|gap list|dates list)[^`]*` lists": "The review lists",
    r"`bagdad gap declare`": "“I know that months are missing here”",
    r"with `bagdad counts`": "among the counts of that year",
    r"`bagdad analyse reconstruct`": "The population history",
    r", or erase it later with `bagdad redact`": "",
    r"Give it, as in --event burials, or in a column headed \"event\"": "Choose it under --event",
    r"Give it with --place, or in a column headed \"place\"": "Type it under --place",
    r"Write births, .* and leave --event out": "Correct the file; or leave that column out, and choose under --event",
    r"mapping\.toml: these \w+ have no place for (.*)\. Take that out": rf"Choose {_LEAVE_OUT} in place of \1",
    r"mapping\.toml:": "Your choices:",
    r"(?:add|give|with) --ignore-column (?=\")": f"choose {_LEAVE_OUT} over ",
    r"--ignore-column": "the drop-down over it",
    r"in a --mapping(?=[.:;])": "with the drop-down over it",
    r"([Aa]) --mapping": r"\1 mapping file, on the command line",
    r", for instance --reason \"so in the register\"": ", for instance: so in the register",
    r"Leave --records out": "Choose something else under --by",
    r"Leave (--[a-z-]+) out": r"Clear \1",
    r"leave (--[a-z-]+) out": r"clear \1",
}
_LEFT_ALONE = r'"[^"\n]*"|`[^`\n]*`|bagdad [^\n]*'  # her own text, and whole commands
_FLAG = r"(?:\b(?P<verb>[Aa]dd|[Gg]ive) )?(?<![^\s(])--(?P<flag>[a-z][a-z-]*)(?: (?P<value>\w[\w-]*(?:,\w+)*))?"
_SERIES = r"(?P<series>(?<![\w/-])[\w-]+/(?:births|deaths|marriages|population|indicator)(?:/[\w-]+)?)\b"
_BATCH = rf"\b(?P<batch>[Bb])atch (?P<number>\d+)(?:(?P<joint>, | \()(?P<action>{'|'.join(ACTIONS)})(?=:| by ))?"
_MONTH = r"\b(\d{3,4})-(0[1-9]|1[0-2])\b"
_PIECE = re.compile(rf"{_LEFT_ALONE}|{_FLAG}|{_SERIES}|{_BATCH}|(?P<months>{_MONTH} to {_MONTH})|(?P<arrow> -> )")
_FLAG_OF = {label: flag for flag, label in LABELS.items()}


def plainly(message: object) -> str:
    """Say a field for a flag, a place and a register for a series, and an uploaded file without its folder."""
    text = re.sub(re.escape(str(desk().folder)) + r"[/\\]\w+[/\\](\w+[/\\])?", "", str(message))
    for pattern, words in _REPHRASED.items():
        text = re.sub(pattern, words, text)
    return _PIECE.sub(_in_words, text)


def linking_fields(text: str) -> Markup:
    """Make a link of each field that a plain message names, since it may be folded away."""
    pieces = []
    for piece in re.split("(“[^“”]*”)", text):
        flag = _FLAG_OF.get(piece[1:-1]) if piece.startswith("“") else None
        link = Markup('<a class="field-link" href="#{}">{}</a>')
        pieces.append(link.format(flag.replace("-", "_"), piece) if flag else escape(piece))
    return Markup().join(pieces)


def link_for(message: object) -> dict[str, str] | None:
    """Return the page that takes the place of the command which a message advises."""
    if re.search("bagdad (history|undo)", str(message)):
        return {"text": "Open the history", "href": url_for("history.show")}
    if "bagdad catalogue search" in str(message):
        return {"text": "Open the catalogue", "href": url_for("catalogue.search")}
    return None


def with_month_names(text: str) -> str:
    """Return `May 1724` for `1724-05`. Not for her own text, in which 1710-11 may be two years."""
    return re.sub(_MONTH, lambda month: f"{MONTHS[int(month[2]) - 1]} {month[1]}", text)


def _in_words(piece: re.Match[str]) -> str:
    if piece["series"]:
        return _series_titles(piece["series"].partition("/")[0]).get(piece["series"], piece[0])
    if piece["batch"]:
        action = f"{piece['joint']}{ACTIONS[piece['action']].lower()}" if piece["action"] else ""
        return f"{'Change' if piece['batch'] == 'B' else 'change'} {piece['number']}{action}"
    if piece["months"]:
        return with_month_names(piece[0])
    if piece["arrow"]:
        return " → "
    return _field(piece["verb"], piece["flag"], piece["value"]) if piece["flag"] else piece[0]


def _field(verb: str | None, flag: str, word: str | None) -> str:
    """The `word` after a flag is its value, or else the rest of the sentence."""
    rest = f" {word}" if word else ""
    if flag not in LABELS:
        return f"{verb or ''} the command line's --{flag}{rest}".lstrip()
    field = f"“{LABELS[flag]}”"
    if choice := CHOICES.get(flag, {}).get(word or ""):
        field = f"“{choice}” under {field}"
    if choice or word in ("N", "free-text"):
        rest = ""
    if verb:
        action = "tick" if flag in TICKS else "choose" if choice else "set"
        field = f"{action.capitalize() if verb.istitle() else action} {field}"
    return field + rest


def _series_titles(place: str) -> dict[str, str]:
    """A message is still worth showing if the bank cannot be read just now."""
    try:
        known: dict[str, dict[str, str]] = desk().remembered("titles", dict)
        if place not in known:
            held = desk().bank.search(place=place, held=True)[["series", "place", "recorded_as"]]
            known[place] = {
                series: " ".join([name, term, *series.split("/")[2:]]) for series, name, term in held.to_numpy()
            }
        return known[place]
    except BagdadError:
        return {}
