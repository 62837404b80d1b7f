"""Degrees of kinship, as dispensations word them. What is in doubt is left unread, and never guessed."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from bagdad.coding.words import fold, is_doubtful, meanings
from bagdad.errors import UnreadableError

Tie = tuple[int, int]  # canonical degrees, the nearer first

_FARTHEST_DEGREE = 4  # that has needed a dispensation since 1215
_ENDING = r"(?:[aeio]|us|um|am)"
_SUFFIX = r"(?:o|a|mo|do|ndo|zo|tio|io|to|um|tum|e|er|eme|st|nd|rd|th)?"
_DEGREES = (
    rf"prim{_ENDING}|primero?|premier|first|1{_SUFFIX}",
    rf"se[cg][ou]nd{_ENDING}?|deuxieme|iio?|2{_SUFFIX}",
    rf"ter(?:z|[tcz]i){_ENDING}|tertij|tercero?|troisieme|third|iiio?|3{_SUFFIX}",
    rf"[qc]uart{_ENDING}|quatrieme|fourth|(?:iv|iiii)o?|4{_SUFFIX}",
    rf"(?:quint|sest|sext|settim|septim|ottav|octav){_ENDING}|fifth|[5-9]{_SUFFIX}",
)
_WORDS = {
    "grade": r"grad(?:[oiu]|us|um|ibus)?|gr|degres?|degrees?",
    "blood": r"consan[gq]\w*|cons|sangue|sanguinis|parentela|parente|parenti|parentesco",
    "affinity": r"aff?in\w*|aff|cognat[aio]",
    "touching": r"(?:at)?t[ai]ngen\w*|(?:at)?tingit|tangit|toccante|mi[sx]t[aiou]\w?|touching"
    r"|con|col|coll|cum|with|au|al|ad|to",
    "and": r"e|ed|et|ac|atque|y|and",
    "twice": r"doppi[ao]|dupli(?:c\w+)|duplex|dupl[ao]?|bis|doble|double|x2|2x",
    "thrice": r"tripli(?:c\w+)|triplex|tripl[aeo]|x3|3x",
    "besides": r"anche|ancora|inoltre|altro|altra|alio|altero|necnon|item|etiam|also|\+|;",
    "banns": r"pubb?lica[zt]\w*|denu[nm][czt]\w*|proclam\w*"
    r"|banni\w*|banns|bans|amonesta\w*|temp[ou]\w*|avvento|quaresima",
    "no": r"no|non|none|nessun[ao]?|senza|sine|null[aou]\w?|niun[ao]?|ningun[ao]?|aucune?|0",
    "civil": r"civil\w*",
    "intricate": r"quadrupl\w*|m[ou]ltepl\w*|multipl\w*|uterin\w*|unilateral\w*|half|x[4-9]",
    "or": r"or|o|vel|seu|aut|ovvero|oppure",
    "filler": r"in|di|de|du|del|della|dell|dal|dall|da|il|lo|la|l|d|nel|sul|per|pro|super|ex|a|ab|of|the|en|el"
    r"|dispens\w*|impedim\w*|linea|collateral\w*|tra[ns]*versal\w*|(?:dis|in)?(?:a?e[qg]|ug)ual\w*|semplice|simplici"
    r"|canonic[io]",
}
_DATE = re.compile(r"\b[0-9]{1,2}[/.-][0-9]{1,2}[/.-][0-9]{3,4}\b")
_KIND = rf"(?:{_WORDS['blood']}|{_WORDS['affinity']})\b"
_REWORDINGS = {
    r"\b(?:cogna[zt]\w+|parentela) (?:spiritual|legal|(?:di |d |per )affin)\w*|\bpubb?lica\w? h?onest\w+": "affinity",
    rf"\b(?:{_WORDS['no']}) (?:alio |altro |impedim\w+ |di |of )*"
    rf"(?:{_KIND}(?: (?:vel|aut|o|ne|or) {_KIND})?|dispens\w*)": "no",
    r"\bx ([23])\b": r"x\1",
    r"\b(?:due|2) (?:volte|linee|parti|lati|stipiti)\b": "x2",
    r"\b(?:tre|3) (?:volte|linee|parti|lati|stipiti)\b": "x3",
    r"\b([1-4] (?:in )?[1-4]) (?:e |et |and )?(?=[1-4] (?:in )?[1-4]\b)": r"\1 ; ",
    r"\bi (?=(?:e |in |et )?i[iv]|grad)": "1 ",  # elsewhere it is an Italian article
    r"\bsecondo (?:il|l[aeo]?|i|quanto)\b|\bsecundum (?:rit|form|decret)\w+|\bprima d(?:i|el\w*)\b": "according",
}
_COUSINS = r"(?:cugin[aeio]|cousins?)"
_KIN = {
    rf"(?:prim[aeio]|first) {_COUSINS}|{_COUSINS} (?:prim[aei]|(?:di|in) primo grado|german[ei]|germains?|carnali)"
    r"|consobrin[io]\w*": (2, 2),
    rf"second[aeio]? {_COUSINS}|{_COUSINS} second[aei]": (3, 3),
    rf"(?:terz[aeio]|third) {_COUSINS}|{_COUSINS} terz[aei]": (4, 4),
    r"zi[ao] (?:e )?nipote|uncle (?:and )?niece|aunt (?:and )?nephew": (1, 2),
}
_MARKERS = ("grade", "blood", "affinity")


@dataclass(frozen=True)
class Dispensation:
    """`ties` are those of blood. They are `presumed` so if the text gives degrees and does not say of what.

    `affinity` takes in the other bonds that are not of blood: spiritual and legal kinship, and public honesty.
    """

    ties: tuple[Tie, ...] = ()
    affinity: bool = False
    presumed: bool = False


@dataclass
class _Phrase:
    """Degrees that belong together, from word `start` to word `end`."""

    start: int
    end: int
    degrees: list[int] = field(default_factory=list)
    times: int = 1


def read_dispensation(text: str) -> Dispensation:
    """Read `terzo e quarto grado`, `in quarto gradu tangente tertium`, `2-2 + 4-4` or `primi cugini`."""
    if is_doubtful(text):
        raise UnreadableError("is marked as doubtful")
    parts = re.split("[;+]", _DATE.sub(";", text.lower().replace("×", "x").replace("æ", "ae")))
    folded = " ; ".join(map(fold, parts))
    for pattern, plain in _REWORDINGS.items():
        folded = re.sub(pattern, plain, folded)
    folded, named = _named_kin(folded)
    words = [word for word in map(_meaning, folded.split()) if word != "filler"]
    phrases = _phrases(words)
    if phrases and "civil" in words:
        raise UnreadableError("may count civil degrees")
    if (phrases or named) and "intricate" in words:
        raise UnreadableError("speaks of half-blood, or of more ties than it gives")
    if phrases and "blood" not in words and re.search(_COUSINS, folded):
        raise UnreadableError("may count degrees of cousinship, which are not canonical degrees")
    _multiply(phrases, words)
    ties = tuple(sorted(tie for one in _of_blood(phrases, words) for tie in [_tie(one)] * one.times))
    if named and ties and named != ties:
        raise UnreadableError("names one kinship and gives the degrees of another")
    if named or ties:
        return Dispensation(named or ties, "affinity" in words, not named and "blood" not in words)
    if "blood" in words:
        raise UnreadableError("states no degree of consanguinity")
    if "affinity" in words or _rules_out_kinship(folded, words):
        return Dispensation(affinity="affinity" in words)
    raise UnreadableError("states no degree")


def _rules_out_kinship(folded: str, words: list[str | int]) -> bool:
    """Whether a text says that there was no impediment, or speaks of no dispensation but that from the banns."""
    if "grade" in words or re.search(rf"dispens\w*\b(?!(?: \w+){{0,6}} (?:{_WORDS['banns']}))", folded):
        return False
    return "banns" in words or ("no" in words and ("other" not in words or "impedim" in folded))


def _meaning(word: str) -> str | int:
    degree = next((number for number, form in enumerate(_DEGREES, 1) if re.fullmatch(form, word)), None)
    unlisted = "month" if word in meanings("months") else "other"
    return degree or next((meaning for meaning, form in _WORDS.items() if re.fullmatch(form, word)), unlisted)


def _named_kin(folded: str) -> tuple[str, tuple[Tie, ...]]:
    """Take out words such as `secondi cugini e mezzo`, and return their ties."""
    ties: list[Tie] = []
    for form, (a, b) in _KIN.items():
        pattern = rf"\b(doppi |double )?(?:{form})( e mezzo| once removed)?( doppi)?\b( twice removed)?"
        for before, removed, after, twice_removed in re.findall(pattern, folded):
            ties += [(a, b + bool(removed) + 2 * bool(twice_removed))] * (2 if before or after else 1)
        folded = re.sub(pattern, ";", folded)
    return folded, tuple(sorted(ties))


def _phrases(words: list[str | int]) -> list[_Phrase]:
    """Return the numbers that are degrees, and not a day of the month or the second banns."""
    phrases: list[_Phrase] = []
    for at, word in enumerate(words):
        if not isinstance(word, int):
            continue
        between = set(words[phrases[-1].end + 1 : at]) if phrases else {"other"}
        touches = "touching" in between and between <= {"touching", *_MARKERS} and len(phrases[-1].degrees) == 1
        if not (touches or between <= {"and"}) or (between and _is_mixed_pair(phrases[-1], words)):
            phrases.append(_Phrase(at, at))
        phrases[-1].end = at
        phrases[-1].degrees.append(word)
    phrases = [one for one in phrases if not {"banns", "month"} & set(words[one.end + 1 : one.end + 2])]
    if any("or" in words[one.start - 1 : one.start] for one in phrases):
        raise UnreadableError("gives a choice of degrees")
    if "other" not in words:
        return phrases
    if not set(words) & set(_MARKERS):
        return []
    for one in phrases:
        after = next((word for word in words[one.end + 1 :] if word not in ("twice", "thrice")), None)
        follows_a_marker = set(words[one.start - 1 : one.start]) & set(_MARKERS)
        if after == "other" and not (len(one.degrees) > 1 and follows_a_marker) and not _is_mixed_pair(one, words):
            raise UnreadableError("has a number that may or may not be a degree")
    return phrases


def _is_mixed_pair(phrase: _Phrase, words: list[str | int]) -> bool:
    """`quarto tangente il terzo` is complete, so a degree after it starts another tie."""
    return "touching" in words[phrase.start : phrase.end]


def _multiply(phrases: list[_Phrase], words: list[str | int]) -> None:
    """`doppio` belongs to the degrees just before it, or else to the next ones."""
    for at, word in enumerate(words):
        if word in ("twice", "thrice") and phrases:
            before = [one for one in phrases if one.end < at and set(words[one.end + 1 : at]) <= set(_MARKERS)]
            owner = next(iter([*before, *(one for one in phrases if one.end > at)]), phrases[-1])
            owner.times = 2 if word == "twice" else 3


def _of_blood(phrases: list[_Phrase], words: list[str | int]) -> list[_Phrase]:
    """Where a text has both kinds of bond, each is named before its degrees, or each after them."""
    kinds = [(at, word) for at, word in enumerate(words) if word in ("blood", "affinity")]
    if "affinity" not in words or not phrases:
        chosen = phrases
    elif "blood" not in words:
        chosen = []
    else:
        order = "".join(mark for _, mark in sorted([(at, "K") for at, _ in kinds] + [(p.start, "D") for p in phrases]))
        if re.fullmatch("(KD+)+", order):
            owners = [max(kind for kind in kinds if kind[0] < one.start) for one in phrases]
        elif re.fullmatch("(D+K)+", order):
            owners = [min(kind for kind in kinds if kind[0] > one.start) for one in phrases]
        elif order in ("KDDK", "DKKD"):
            owners = kinds
        else:
            raise UnreadableError("does not say which degrees are of consanguinity and which of affinity")
        chosen = [one for one, (_, kind) in zip(phrases, owners, strict=True) if kind == "blood"]
    for one, following in pairwise(chosen):
        between = set(words[one.end + 1 : following.start])
        lone = len(one.degrees) == len(following.degrees) == one.times == following.times == 1
        if lone and between <= {"grade", "and"}:
            raise UnreadableError("may mean one tie of unequal degrees, or two ties")
    return chosen


def _tie(phrase: _Phrase) -> Tie:
    if len(phrase.degrees) > 2:
        raise UnreadableError("has degrees that cannot be paired")
    if max(phrase.degrees) > _FARTHEST_DEGREE:
        raise UnreadableError("has a degree beyond the fourth, so it may count civil degrees")
    if max(phrase.degrees) == 1:
        raise UnreadableError("would make them brother and sister, so it is probably affinity")
    return min(phrase.degrees), max(phrase.degrees)
