"""Deciding on a gap with the curves and the months in view, for one register or several."""

from dataclasses import dataclass

from flask import Blueprint, Response, render_template, request, url_for

from bagdad.bank import GAP_REASONS, Bank, Curve, Gap, Months
from bagdad.errors import BagdadError, NotFoundError, UsageError
from bagdad.web import fields
from bagdad.web.charts import Axis
from bagdad.web.desk import bank_as_seen
from bagdad.web.pages.review import Place, place_called
from bagdad.web.wording import months_name, title_of

pages = Blueprint("gaps", __name__)

_YEARS_AROUND = 10
_STATES = {"confirmed": "missing", "dismissed": "the figures stand"}


@dataclass(frozen=True)
class Offer:
    """A register that the form can settle. It has no `gap` if she is declaring one."""

    curve: Curve
    gap: Gap | None
    months: Months


@pages.get("/place/<place>/gap")
def show(place: str) -> str:
    about = place_called(place)
    offers = _offers(about)
    months = offers[0].months
    run = _run_of(offers)
    ends = (months.first_year, months.last_year)
    return render_template(
        "gap.html",
        place=about,
        offers=offers,
        axis=Axis(max(run.first_year - _YEARS_AROUND, 1), run.last_year + _YEARS_AROUND),
        years=sorted({year + step for year in ends for step in (-1, 0, 1)}),
        reasons=GAP_REASONS,
        description=_description(about),
    )


@pages.post("/place/<place>/gap")
def decide(place: str) -> Response:
    bank = bank_as_seen(lambda: _description(place_called(place)))
    state = fields.choice("state", _STATES)
    reason = fields.text("reason")
    ticked = request.form.getlist("ticked")
    chosen = [(one, _ends(one)) for one in _offers(place_called(place)) if one.curve.info.name in ticked]
    if not chosen:
        raise UsageError("Tick at least one register.", code="no-names")
    kept = [one for one, ends in chosen if one.gap and ends == one.months]
    moved = [(one, ends) for one, ends in chosen if not (one.gap and ends == one.months)]
    if state == "dismissed" and not all(one.gap for one, _ in moved):
        raise UsageError("There is no gap here to dismiss, so the figures stand already.")
    if any(one.gap and not ends.overlaps(one.months) for one, ends in moved):
        raise UsageError("The new ends must keep at least one month of the gap. Check the years.")

    stored = []
    try:
        for one, ends in moved:
            _move_or_declare(bank, one, ends, state, reason)
            stored.append(f"{title_of(one.curve)}, {months_name(ends)}")
        for group in _settled_together(kept):
            run = _run_of(group)
            names = [one.curve.info.name for one in group]
            bank.settle_gaps(names, state, at=_text(run.first), until=_text(run.last), reason=reason)
            stored += [f"{title_of(one.curve)}, {months_name(one.months)}" for one in group]
    except BagdadError as error:
        if stored:
            raise BagdadError(f"Stored: {'; '.join(stored)}. The rest was refused: {error}") from error
        raise
    return fields.done(f"{'; '.join(stored)}: {_STATES[state]}.", then=url_for("review.show", place=place))


def _offers(place: Place) -> list[Offer]:
    """The gap asked for comes first. A lost book is a suspected gap in the other registers too."""
    at = fields.required_number("at", "a month")
    series = fields.text("series")
    if series is None:
        year = Months.parse(at // 12, at // 12)
        registers = [curve for curve in place.curves if curve.info.can_have_gaps]
        if not registers:
            raise UsageError("Only baptisms, burials and marriages can have gaps.")
        return [Offer(curve, None, year) for curve in registers]
    curve = place.curve(series)
    gap = next((gap for gap in curve.gaps if gap.months.first <= at <= gap.months.last), None)
    if gap is None:
        raise NotFoundError("That gap is no longer there. Go back to the review to see what is.")
    offers = {series: Offer(curve, gap, gap.months)}
    for other, alike in place.gaps("suspected") if gap.state == "suspected" else ():
        if alike.months.overlaps(gap.months):
            offers.setdefault(other.info.name, Offer(other, alike, alike.months))
    return list(offers.values())


def _run_of(offers: list[Offer]) -> Months:
    return Months(min(one.months.first for one in offers), max(one.months.last for one in offers))


def _settled_together(offers: list[Offer]) -> list[list[Offer]]:
    """One call, and so one undo, settles them all; unless their run would take in a gap that the form did not show."""
    suspected = [gap for one in offers for gap in one.curve.gaps if gap.state == "suspected"]
    if not offers or sum(gap.months.overlaps(_run_of(offers)) for gap in suspected) > len(offers):
        return [[one] for one in offers]
    return [offers]


def _move_or_declare(bank: Bank, offer: Offer, ends: Months, state: str, reason: str | None) -> None:
    name = offer.curve.info.name
    if offer.gap:
        at = _text(offer.months.first)
        bank.move_gap(name, at, _text(ends.first), _text(ends.last), reason=reason, dismiss=state == "dismissed")
    else:
        bank.declare_gap(name, _text(ends.first), _text(ends.last), reason=reason)


def _ends(offer: Offer) -> Months:
    def end(which: str) -> str:
        name = f"{offer.curve.info.name}.{which}"
        year = fields.required_number(f"{name}_year", f"the {which} year")
        return f"{year}-{fields.required_number(f'{name}_month', f'the {which} month'):02d}"

    return Months.parse(end("first"), end("last"))


def _text(month: int) -> str:
    return str(Months(month, month))


def _description(place: Place) -> str:
    """What the decision rests on: the gaps near by, and what is recorded in them."""
    run = _run_of(_offers(place))
    near = Months(run.first - 12 * _YEARS_AROUND, run.last + 12 * _YEARS_AROUND)
    lines = [
        f"{title_of(curve)}, {months_name(gap.months)}: {_STATES.get(gap.state, gap.state)}, "
        f"{gap.recorded:,.0f} recorded" + (f" ({gap.reason})" if gap.reason else "")
        for curve, gap in place.gaps("suspected", *_STATES)
        if gap.months.overlaps(near)
    ]
    return "\n".join(lines) or "There is no gap near these years."
