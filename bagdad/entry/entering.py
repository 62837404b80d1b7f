"""A whole sitting at the form, from opening the bank to the summary."""

from dataclasses import dataclass

from sqlalchemy import Connection

from bagdad.catalogue.lookup import places_called
from bagdad.coding.display import Displayed
from bagdad.coding.phrases import counted
from bagdad.entry.act_form import ActForm
from bagdad.entry.acts import Acts
from bagdad.entry.asking import Asker
from bagdad.entry.conventions import Conventions
from bagdad.entry.count_form import CountForm
from bagdad.entry.counts import Counts
from bagdad.entry.sitting import Sitting
from bagdad.entry.target import Target, find_target
from bagdad.entry.verifying import VERIFY, ActVerifier, CountVerifier, Verification
from bagdad.errors import AnswerRefusedError, UsageError, did_you_mean
from bagdad.keywords import as_the_caller_spells
from bagdad.store.database import Database
from bagdad.store.series import series_names


@dataclass(frozen=True)
class SittingSummary(Displayed):
    """`entered` counts acts, or else months or years. `batch` is None if nothing was written."""

    series: str
    batch: int | None
    entered: int
    unit: str
    verification: Verification | None = None

    def __str__(self) -> str:
        if self.batch is None:
            return "Nothing was stored."
        if self.verification:
            return f"Verified {counted(self.verification.rows, self.unit)}, as batch {self.batch}: {self.verification}."
        return f"Stored {counted(self.entered, self.unit)} in {self.series}, as batch {self.batch}."


@dataclass(frozen=True, kw_only=True)
class EntryRequest:
    series: str
    scheme: str | None
    source: str | None
    conventions: Conventions
    verify: bool
    first: int | None


def enter(database: Database, author: str, asker: Asker, request: EntryRequest) -> SittingSummary:
    if request.first is not None and not request.verify:
        raise UsageError("--from says where --verify starts. To enter another year, just type it.")
    sitting = Sitting(database, author, VERIFY if request.verify else "enter", _opened(database, asker, request), asker)
    form: ActForm | ActVerifier | CountForm
    if sitting.target.scheme.holds == "records":
        acts, unit = Acts(sitting), "act"
        form = ActVerifier(acts, asker, request.first) if request.verify else ActForm(acts, asker)
    else:
        counts = Counts(sitting)
        form = CountVerifier(counts, asker, request.first) if request.verify else CountForm(counts, asker)
        unit = "month" if counts.monthly else "year"

    def summary() -> SittingSummary:
        entered = len(form.entered if isinstance(form, CountForm) else acts.added)
        result = form.result if isinstance(form, ActVerifier | CountVerifier) else None
        return SittingSummary(sitting.target.name, sitting.batch, entered, unit, result)

    try:
        form.run()
    except AnswerRefusedError as error:
        raise AnswerRefusedError(f"{error}\n{summary()}") from None
    finally:
        sitting.close()
    return summary()


def _opened(database: Database, asker: Asker, request: EntryRequest) -> Target:
    """The bank is created only once the request is known to make sense."""
    asked = (request.series, request.scheme, request.conventions, request.source)
    if request.verify or database.exists():
        with database.read() as connection:
            target = find_target(connection, *asked)
            near = "" if target.series else _other_meaning(connection, target)
    else:
        target, near = find_target(None, *asked), ""
        with database.write(create=True):
            pass
        asker.say(f"Created the bank {database.name}.")
    if target.series is None and not request.verify:
        asker.say(f"{target.name} is a new series, with the scheme {target.scheme.name}.{near}")
    for note in target.notes:
        asker.say(as_the_caller_spells(note))
    return target


def _other_meaning(connection: Connection, target: Target) -> str:
    """A slip, or another spelling of the place, would start a second series unnoticed."""
    key, _, rest = target.name.partition("/")
    places = sorted(places_called(connection, target.place).values())
    if places and key not in places:
        return f' The catalogue knows this place as {places[0]}. Did you mean "{places[0]}/{rest}"?'
    return did_you_mean(target.name, series_names(connection), cutoff=0.85)
