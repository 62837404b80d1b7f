"""`check --review`: the open items of some series, one by one. Each decision is stored as soon as it is taken."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from bagdad.entry.asking import DROP, Asker, Line, Question, choose, reason_given
from bagdad.entry.editing import Corrector
from bagdad.entry.gap_review import AS_WRITTEN, GapReview
from bagdad.entry.redating import accept_proposed_dates
from bagdad.series.gaps import Gap, load_gaps
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo, find_series
from bagdad.validation import decisions
from bagdad.validation.checking import freshly_checked
from bagdad.validation.findings import Finding, findings_of
from bagdad.validation.notes import beside_its_keeper
from bagdad.validation.proposals import CODES_WITH_PROPOSALS, Proposal, proposals_of
from bagdad.validation.sequence import plain_date

_LEAVE = {"s": "skip", "q": "quit"}

Item = tuple[SeriesInfo, Gap | Finding]


@dataclass(frozen=True)
class Reviewer:
    database: Database
    author: str
    asker: Asker

    def review(self, names: Sequence[str], *, warnings: bool) -> dict[str, int]:
        """Return how many items were confirmed, dismissed, accepted, corrected and skipped."""
        done: Counter[str] = Counter()
        seen: set[object] = set()
        with suppress(EOFError):
            # The list is made afresh each time, since one correction can settle or raise others.
            while items := [item for item in self._open(names, warnings) if _key(item) not in seen]:
                series, first = items[0]
                title = f"{series.name}: item {len(seen) + 1:,} of {len(seen) + len(items):,}"
                if isinstance(first, Gap):
                    outcome, number = GapReview(self.database, self.author, self.asker, series, first).decide(title)
                    settled = items[:1]
                else:
                    alike = [(info, one) for info, one in items if info.id == series.id and _code(one) == first.code]
                    outcome, many = self._finding(series, [one for _, one in alike if isinstance(one, Finding)], title)
                    settled = alike if many else items[:1]
                    number = len(settled)
                if outcome:
                    seen.update(map(_key, settled))
                    done[outcome] += number
        return dict(done)

    def _open(self, names: Sequence[str], warnings: bool) -> list[Item]:
        """Errors come first, and then the slips on which gaps depend: a miscopied year can be the cause of a gap."""
        with freshly_checked(self.database, lambda connection: find_series(connection, names)) as (connection, chosen):
            series = [info for info in chosen if warnings or info.status == "open"]
            found = [
                (info, beside_its_keeper(connection, info.id, one))
                for info in series
                for one in findings_of(connection, info.id)
            ]
            gaps = [
                (info, gap) for info in series for gap in load_gaps(connection, info.id) if gap.state == "suspected"
            ]
            with_gaps = {info.id: info for info, _ in gaps}.values()
            telling = {one.finding.id for info in with_gaps for one in proposals_of(connection, info) if one.gap}
        errors = [item for item in found if item[1].severity == "error"]
        others = [item for item in found if item[1].severity != "error"]
        slips = [item for item in others if item[1].id in telling]
        rest = [item for item in others if item[1].id not in telling] if warnings else []
        return [*errors, *slips, *gaps, *rest]

    def _finding(self, series: SeriesInfo, alike: Sequence[Finding], title: str) -> tuple[str | None, bool]:
        """Return what was done, if anything, and whether to all the findings of the first one's check."""
        first = alike[0]
        around = Question(Line("where", first.where), title=title)
        choices = {"a": "accept"} | ({"e": "edit"} if first.row is not None else {})
        if proposal := self._proposal(series, first):
            choices = {"y": f"yes, count it as {plain_date(proposal.date)}"} | choices | {"a": "accept as written"}
        if len(alike) > 1:
            choices |= {"aa": f"accept all {len(alike):,} of this kind", "ss": "skip them"}
        alert = f"{first.severity.capitalize()} {first.id}, {first.code} ({first.where}): {first.message}"
        key = self._choose(around, alert, choices)
        if key == "y":
            accept_proposed_dates(self.database, self.author, [first.id])
            return "corrected", False
        if key == "e" and first.row is not None:
            corrector = Corrector(self.database, self.author, series.name, series.holds, [first.row])
            return "corrected" if corrector.edit_at_the_form(self.asker).batch else None, False
        many = len(key) > 1
        if key[0] == "s":
            return "skipped", many
        if (reason := reason_given(self.asker, around, "", AS_WRITTEN)) is None:
            return None, many
        with self.database.write() as connection:
            decisions.accept_findings(connection, self.author, [one.id for one in (alike if many else [first])], reason)
        return "accepted", many

    def _proposal(self, series: SeriesInfo, finding: Finding) -> Proposal | None:
        if finding.code not in CODES_WITH_PROPOSALS:
            return None
        with self.database.read() as connection:
            return next((one for one in proposals_of(connection, series) if one.finding.id == finding.id), None)

    def _choose(self, around: Question, alert: str, choices: dict[str, str]) -> str:
        if (key := choose(self.asker, around, alert, choices | _LEAVE, leaving={DROP: "q"})) == "q":
            raise EOFError
        return key


def _code(item: Gap | Finding) -> str | None:
    return item.code if isinstance(item, Finding) else None


def _key(item: Item) -> object:
    series, one = item
    return series.id, one.months if isinstance(one, Gap) else one.id
