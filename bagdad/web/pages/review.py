"""A place's curves, with what awaits a decision; the months of a year; and settling findings."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flask import Blueprint, Response, render_template, request

from bagdad.bank import Curve, Finding, Gap
from bagdad.errors import NotFoundError
from bagdad.web import fields
from bagdad.web.charts import Axis
from bagdad.web.desk import bank_as_seen, desk
from bagdad.web.wording import cell, counted

pages = Blueprint("review", __name__)

_FINDINGS_A_PAGE = 50


@dataclass(frozen=True)
class Place:
    """A place's curves, with their findings sorted once, since a large register has thousands."""

    id: str
    curves: list[Curve]
    findings: dict[str, list[tuple[Curve, Finding]]]  # by code, errors first
    marks: dict[str, dict[int, str]]  # for each series, the gravest finding's severity in each year
    by_year: dict[int, list[tuple[Curve, Finding]]]

    @cached_property
    def proposals(self) -> dict[int, dict[Any, Any]]:
        """Proposed dates, by their finding's id. They take every act to find, so they wait until a page needs them."""
        return {one["id"]: one for one in desk().bank.proposed_dates(self.id).to_dict("records")}

    @property
    def slips(self) -> list[dict[Any, Any]]:
        """The proposed dates on which a suspected gap depends."""
        if not any(curve.has_a_gap_on_a_slip for curve in self.curves):
            return []
        return [one for one in self.proposals.values() if cell(one["gap"])]

    @property
    def name(self) -> str:
        return self.curves[0].info.place

    @property
    def axis(self) -> Axis | None:
        return Axis.around(year for curve in self.curves for year in curve.years)

    def gaps(self, *states: str) -> list[tuple[Curve, Gap]]:
        found = [(curve, gap) for curve in self.curves for gap in curve.gaps if gap.state in states]
        return sorted(found, key=lambda pair: pair[1].months)

    def kinds(self, severity: str) -> dict[str, list[tuple[Curve, Finding]]]:
        return {code: found for code, found in self.findings.items() if found[0][1].severity == severity}

    def proposed_for(self, finding: int) -> str:
        proposal = self.proposals.get(finding)
        return f"The proposed date is {proposal['proposed']}." if proposal else "No date is proposed."

    def curve(self, series: str | None) -> Curve:
        for curve in self.curves:
            if curve.info.name == series:
                return curve
        raise NotFoundError(f"{self.name} has no such register. It may have been undone.")


def place_called(name: str) -> Place:
    return desk().remembered(("place", name), lambda: _place(name))


def _place(name: str) -> Place:
    curves = desk().bank.curves(name, progress=desk().progress)
    findings = defaultdict(list)
    by_year = defaultdict(list)
    marks: dict[str, dict[int, str]] = {curve.info.name: {} for curve in curves}
    pairs = [(curve, finding) for curve in curves for finding in curve.findings]
    for curve, finding in sorted(pairs, key=lambda pair: pair[1].severity):
        findings[finding.code].append((curve, finding))
        if finding.first_year is not None:
            marks[curve.info.name].setdefault(finding.first_year, finding.severity)
            by_year[finding.first_year].append((curve, finding))
    return Place(
        id=curves[0].info.name.partition("/")[0],
        curves=curves,
        findings=dict(findings),
        marks=marks,
        by_year=dict(by_year),
    )


@pages.get("/place/<place>")
def show(place: str) -> str:
    return render_template("review.html", place=place_called(place))


@pages.get("/place/<place>/months")
def months(place: str) -> str:
    year = fields.required_number("year", "a year")
    return render_template("months.html", place=place_called(place), year=year, size=_FINDINGS_A_PAGE)


@pages.get("/place/<place>/findings")
def findings(place: str) -> str:
    code = request.args.get("code", "")
    skip = fields.number("skip") or 0
    return render_template("findings.html", place=place_called(place), code=code, skip=skip, size=_FINDINGS_A_PAGE)


@pages.post("/accept")
def accept() -> Response:
    """A finding's id lapses when its values change, so none is accepted unseen."""
    ids = [fields.whole(text) for text in request.form.getlist("finding")]
    accepted = desk().bank.accept(ids, reason=request.form.get("reason", ""))
    return fields.done(f"Accepted {counted(accepted, 'finding')}." if accepted else "That was accepted already.")


@pages.post("/place/<place>/redate")
def redate(place: str) -> Response:
    finding = fields.required_number("finding", "the date to mend")
    bank_as_seen(lambda: place_called(place).proposed_for(finding)).accept_proposed_dates(finding)
    return fields.done("The act is now counted on the proposed date. Its text stays as it was written.")
