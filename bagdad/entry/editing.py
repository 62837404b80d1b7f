"""Correcting and deleting stored acts and counts. Each call is one batch."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from sqlalchemy import Connection

from bagdad.coding.dates import DateReader, WrittenDate
from bagdad.coding.display import Displayed
from bagdad.coding.phrases import counted
from bagdad.coding.scheme_files import variable_name
from bagdad.entry.act_form import ActForm, act_fields, unfinished_is_reported
from bagdad.entry.acts import Acts, date_of
from bagdad.entry.asking import BLANK, Asker
from bagdad.entry.conventions import Conventions
from bagdad.entry.count_editing import count_fields, known_answers, store_count
from bagdad.entry.fields import Readings, answer_of, readings_in
from bagdad.entry.form import Answers, DroppedError, Field, Form, read_answer
from bagdad.entry.sitting import Sitting, Step
from bagdad.entry.target import Target
from bagdad.entry.typed_dates import MONTH_NAMES
from bagdad.errors import BagdadError, NotFoundError, UnreadableError, UsageError, did_you_mean
from bagdad.store.database import Database
from bagdad.store.files import files_of
from bagdad.store.row_changes import series_holding
from bagdad.store.row_storage import load_rows
from bagdad.store.series import SeriesInfo, one_series, series_numbered
from bagdad.validation.sequence import plain_date

_DATE_PARTS = ("year", "month", "day")
_MOST_IDS_NAMED = 10


@dataclass(frozen=True)
class Correction(Displayed):
    """`batch` is None if nothing changed. `findings` are the rules that fire on the new values."""

    batch: int | None
    series: str
    changes: tuple[str, ...] = ()
    findings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Corrector:
    """Works on rows of one series. If none is named, `holds` says whether the ids are of records or of counts."""

    database: Database
    author: str
    name: str | None
    holds: str
    ids: Sequence[int]
    reason: str | None = None

    def delete(self) -> Correction:
        sitting = self._sitting("delete")
        if sitting.target.scheme.holds == "records":
            Acts(sitting).delete(self.ids)
        else:

            def work(step: Step) -> None:
                for row_id in self.ids:
                    step.change(row_id, {"retired_in": step.batch})

            sitting.commit(work)
        return self._done(sitting, [f"{row_id} deleted" for row_id in self.ids])

    def edit(self, values: Mapping[str, object], keep: str | None, *, strict: bool = False) -> Correction:
        """A rule that fires stops nothing, as on import, unless `strict`. With `keep`, its finding is accepted."""
        texts = {variable_name(name).removesuffix("_written"): _text(value) for name, value in values.items()}
        sitting = self._sitting("edit")
        if sitting.target.scheme.holds == "counts":
            return self._edit_counts(sitting, texts)
        acts = Acts(sitting)
        new = {row_id: self._edited(acts, row_id, texts) for row_id in self.ids}
        found = [(row_id, one) for row_id, readings in new.items() for one in acts.objections(readings, row_id)]
        if found and strict and not keep:
            raise BagdadError(
                "\n".join(f"{row_id} {one}" for row_id, one in found),
                code="rule-broken",
                advice="Nothing was changed. Correct the value, or give a reason to keep it.",
            )
        changes = [
            f"{row_id} {change}"
            for row_id, readings in new.items()
            for change in _differences(_answers(acts[row_id]), _answers(readings))
        ]
        self._describe(sitting, changes)
        acts.change(new, {one.key: keep for _, one in found if keep})
        return self._done(sitting, changes, [f"{row_id} {one}" for row_id, one in found])

    def redate(self, dates: Mapping[int, WrittenDate]) -> Correction:
        """Give acts dates that are read already, and that may keep the old text."""
        sitting = self._sitting("edit")
        acts = Acts(sitting)
        new = {row_id: {**acts[row_id], "date": date} for row_id, date in dates.items()}
        found = [f"{row_id} {one}" for row_id, readings in new.items() for one in acts.objections(readings, row_id)]
        changes = [f'{row_id} date "{date.written}" counts as {plain_date(date)}' for row_id, date in dates.items()]
        self._describe(sitting, changes)
        acts.change(new, {})
        return self._done(sitting, changes, found)

    def edit_at_the_form(self, asker: Asker) -> Correction:
        sitting = self._sitting("edit", asker)
        acts = Acts(sitting) if sitting.target.scheme.holds == "records" else None
        changes: list[str] = []
        with suppress(EOFError, DroppedError):
            for row_id in self.ids:
                if acts:
                    form = ActForm(acts, asker).amend(row_id, *self._as_its_file_was_read(acts, row_id))
                else:
                    form = self._count_form(sitting, asker, row_id)
                self._fill(sitting, form, row_id, changes)
        return self._done(sitting, changes)

    def _fill(self, sitting: Sitting, form: Form, row_id: int, changes: list[str]) -> None:
        before, store = dict(form.answers), form.save

        def save(answers: Answers) -> None:
            more = [f"{row_id} {change}" for change in _differences(before, answers)]
            self._describe(sitting, [*changes, *more])
            store(answers)
            changes.extend(more)

        form.save = save
        with unfinished_is_reported(form):
            form.fill()

    def _count_form(self, sitting: Sitting, asker: Asker, row_id: int) -> Form:
        known = self._counts(sitting)[row_id]

        def save(answers: Answers) -> None:
            if list(_differences(known, answers)):
                sitting.commit(lambda step: store_count(step, {row_id: (known, answers)}))

        title = f"{sitting.target.name}: AMENDING count {row_id}. Enter keeps a value, ; saves."
        return Form(asker, title, self._count_fields(sitting, {row_id: known})[row_id], dict(known), save=save)

    def _edit_counts(self, sitting: Sitting, texts: dict[str, str]) -> Correction:
        texts = {"count" if name == "value" else name: text for name, text in texts.items()}
        counts = self._counts(sitting)
        fields = self._count_fields(sitting, counts)
        pairs = {row_id: (old, _assigned(fields[row_id], old, texts)) for row_id, old in counts.items()}
        changes = [f"{row_id} {change}" for row_id, pair in pairs.items() for change in _differences(*pair)]
        if changes:
            self._describe(sitting, changes)
            sitting.commit(lambda step: store_count(step, pairs))
        return self._done(sitting, changes)

    def _count_fields(self, sitting: Sitting, counts: Mapping[int, Answers]) -> dict[int, list[Field]]:
        """Return the fields of each count, which read as its file was read."""
        assert sitting.target.series
        with self.database.read() as connection:
            rows = load_rows(connection, sitting.target.series)
            files = files_of(connection, sitting.target.series.id)
        by_day = any("day" in old for old in counts.values())
        file_of = {row_id: int(rows.file_id[np.searchsorted(rows.id, row_id)]) for row_id in counts}
        settings = {file.id: file.settings for file in files}
        fields = {
            one: count_fields(sitting.target, by_day=by_day, settings=settings.get(one)) for one in {*file_of.values()}
        }
        return {row_id: fields[file] for row_id, file in file_of.items()}

    def _counts(self, sitting: Sitting) -> dict[int, Answers]:
        assert sitting.target.series
        with self.database.read() as connection:
            rows = load_rows(connection, sitting.target.series)
        return {row_id: known_answers(rows, int(np.searchsorted(rows.id, row_id))) for row_id in self.ids}

    def _edited(self, acts: Acts, row_id: int, texts: dict[str, str]) -> Readings:
        reader, settings = self._as_its_file_was_read(acts, row_id)
        date, answers = date_of(acts[row_id]), _answers(acts[row_id])
        texts = {name.removesuffix("_years"): text for name, text in texts.items()}
        if parts := {name: texts.pop(name) for name in _DATE_PARTS if name in texts}:
            answers["date"] = answer_of(_with_parts(date, parts))
        fields = act_fields(acts, reader, acts.date_before(row_id), settings)
        return readings_in(_assigned(fields, answers, texts))

    def _as_its_file_was_read(self, acts: Acts, row_id: int) -> tuple[DateReader, Mapping[str, Any]]:
        assert acts.sitting.target.series
        with self.database.read() as connection:
            files = files_of(connection, acts.sitting.target.series.id)
        settings = next((file.settings for file in files if file.id == acts.file_of(row_id)), {})
        return Conventions.of(settings).reader, settings

    def _sitting(self, verb: str, asker: Asker | None = None) -> Sitting:
        with self.database.read() as connection:
            series = self._series(connection)
        target = Target.of(series, Conventions())
        sitting = Sitting(self.database, self.author, f"{series.holds} {verb}", target, asker, correcting=True)
        self._describe(sitting, list(map(str, self.ids)))
        return sitting

    def _series(self, connection: Connection) -> SeriesInfo:
        if not self.ids:
            raise UsageError(f"Name at least one id. `bagdad {self.holds} list SERIES` shows them.")
        named = one_series(connection, self.name) if self.name else None
        holds = named.holds if named else self.holds
        homes = {row_id: series_holding(connection, holds, row_id) for row_id in self.ids}
        if lost := [str(row_id) for row_id, home in homes.items() if home is None or (named and home != named.id)]:
            raise NotFoundError(
                f"{named.name if named else 'The bank'} has no {holds.removesuffix('s')} {', '.join(lost)}. "
                f"`bagdad {holds} list {named.name if named else 'SERIES'}` shows the ids. Nothing was changed."
            )
        if len(set(homes.values())) > 1:
            raise UsageError("These ids are in several series. Take one series at a time.")
        return named or series_numbered(connection, homes[self.ids[0]] or 0)

    def _describe(self, sitting: Sitting, changes: Sequence[str]) -> None:
        more = f" and {counted(len(changes) - _MOST_IDS_NAMED, 'other')}" if len(changes) > _MOST_IDS_NAMED else ""
        reason = f" ({self.reason})" if self.reason else ""
        sitting.detail = f"{sitting.target.name}: {'; '.join(changes[:_MOST_IDS_NAMED])}{more}{reason}"

    def _done(self, sitting: Sitting, changes: Sequence[str], findings: Sequence[str] = ()) -> Correction:
        return Correction(sitting.batch, sitting.target.name, tuple(changes), tuple(findings))


def _assigned(fields: Sequence[Field], answers: Answers, texts: Mapping[str, str]) -> Answers:
    by_name, answers = {one.name: one for one in fields}, dict(answers)
    for name in sorted(texts, key=lambda name: name != "date"):  # another date may lean on it
        if name not in by_name:
            raise UsageError(
                f'There is no field "{name}".{did_you_mean(name, by_name)} Choose from: {", ".join(by_name)}.'
            )
        answers[name] = read_answer(by_name[name], texts[name] or BLANK, answers)
    return answers


def _with_parts(date: WrittenDate, parts: Mapping[str, str]) -> WrittenDate:
    """The parts are those that `records list` shows, in years that start on 1 January."""
    reader = DateReader("gregorian" if date.calendar == "republican" else date.calendar)
    try:
        new = reader.read_parts(*(parts.get(name, str(getattr(date, name) or "")) for name in _DATE_PARTS))
    except UnreadableError as error:
        raise UnreadableError(f'That date {error}. Give it whole, as in "date=14 May 1724".') from None
    if (new.year, new.month, new.day) == (date.year, date.month, date.day):
        return date
    if new.year is None or new.month is None:
        return new
    return replace(new, written=" ".join(str(part) for part in (new.day, MONTH_NAMES[new.month - 1], new.year) if part))


def _answers(readings: Readings) -> Answers:
    return {name: answer_of(reading) for name, reading in readings.items()}


def _differences(old: Answers, new: Answers) -> list[str]:
    texts = {name: [answers[name].text if name in answers else "" for answers in (old, new)] for name in old | new}
    return [f'{name} "{before}" -> "{after}"' for name, (before, after) in texts.items() if before != after]


def _text(value: object) -> str:
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else str(value).strip()
