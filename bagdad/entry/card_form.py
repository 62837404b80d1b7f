"""The form for cards. It has the keys of the entry form."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, get_origin

from pydantic import TypeAdapter, ValidationError

from bagdad.catalogue import card_editing
from bagdad.catalogue.card_editing import CardChange
from bagdad.catalogue.card_texts import MODELS, as_text, as_texts, complaint, field_names
from bagdad.catalogue.cards import AUTHORITIES, METHODS, REFERENCES, SEPARATOR, Model, Sheet, SourceCard, SurveyCard
from bagdad.catalogue.lookup import card_id, described, no_such
from bagdad.coding.calendars import CALENDARS, YEAR_STARTS
from bagdad.entry.act_form import unfinished_is_reported
from bagdad.entry.asking import BLANK, DROP, Asker, Line, Question, choose
from bagdad.entry.form import Answer, Answers, Command, DroppedError, Field, Form
from bagdad.entry.sitting import patiently
from bagdad.errors import NotFoundError, UnreadableError, UsageError
from bagdad.store.database import Database

_KEYS = "Enter next  ; finish  Up back  - blank  Tab complete  ? help  Ctrl-D quit"
_CHOICES = {"authority": AUTHORITIES, "calendar": CALENDARS, "year_start": list(YEAR_STARTS), "method": METHODS}
_OFFERED = 2_000
_NAMED_BY = {"publication": "title"}


@dataclass
class CardForm:
    """Each card or sheet is stored as it is finished."""

    database: Database
    author: str
    asker: Asker
    changes: list[CardChange] = field(default_factory=list)
    _missing: dict[str, str] = field(default_factory=dict, init=False)  # by kind, the last name that had no card

    def add(self, kind: str) -> list[CardChange]:
        """A survey goes on with its sheets."""
        with suppress(EOFError, DroppedError):
            self._fill(kind, f"A new {kind}", {}, None)
            added = self.changes[-1].id
            while kind == SurveyCard.KIND and self._wants_a_sheet(added):
                with suppress(DroppedError):
                    self._fill(Sheet.KIND, f"A sheet of {added}", {"survey": added}, None)
        return self.changes

    def edit(self, kind: str, name: str) -> list[CardChange]:
        with self.database.read() as connection:
            found, card = card_editing.find(connection, kind, name)
        with suppress(EOFError, DroppedError):
            self._fill(kind, f"The {kind} {found}. Enter keeps a value, ; saves.", as_texts(card), found)
        return self.changes

    def _wants_a_sheet(self, survey: str) -> bool:
        choices = {"y": "add a sheet", "n": "finish"}
        around = Question(Line("survey", survey))
        return choose(self.asker, around, "A sheet, for one event?", choices, leaving={DROP: "n"}) == "y"

    def _add_missing(self, form: Form, name: str) -> None:
        """Open the form of the card that this field names, and come back with it filled in."""
        kind = REFERENCES.get(form.current.name)
        if kind is None:
            raise UsageError(":add makes a card that a field names, such as a parent or a compiler. This names none.")
        name = name or self._missing.pop(kind, "")
        with suppress(DroppedError):
            self._fill(kind, f"A new {kind}. ; saves it, and goes back.", {_NAMED_BY.get(kind, "name"): name}, None)
            ids = [self.changes[-1].id]
            if kind == "publication" and form.current.name in form.answers:  # a survey may have several
                ids.insert(0, form.answers[form.current.name].text)
            form.answers[form.current.name] = form.current.read(SEPARATOR.join(ids), form.answers)

    def _fill(self, kind: str, title: str, known: Mapping[str, str], editing: str | None) -> None:
        model = MODELS[kind]
        names = [name for name in field_names(model) if name != "id"] + ["id"] * (
            "id" in model.model_fields and not editing
        )
        fields = [self._field(model, name) for name in names]
        if kind == Sheet.KIND and not editing and "survey" not in known:
            fields.insert(
                0,
                Field(
                    "survey", "survey", self._reference("survey"), "Its id.", words=self._ids("survey"), free_text=True
                ),
            )

        def save(answers: Answers) -> None:
            texts = {name: answer.text for name, answer in answers.items()}

            def attempt(wait: float | None) -> CardChange:
                with self.database.write(create=not editing, wait=wait) as connection:
                    if not editing:
                        return card_editing.add_card(connection, self.author, kind, texts)
                    # Only what she changed, so that a colleague's change to another field stays.
                    changed = {name: text for name, text in texts.items() if text != known.get(name, "")}
                    return card_editing.edit_card(connection, self.author, kind, editing, changed)

            self.changes.append(patiently(self.asker, attempt))

        form = Form(
            self.asker,
            title,
            fields,
            {name: Answer(text) for name, text in known.items() if text},
            save=save,
            commands={"add": Command(":add [NAME]", "add the card that this field names", self._add_missing)},
            keys=_KEYS,
        )
        with unfinished_is_reported(form):
            form.fill()

    def _field(self, model: type[Model], name: str) -> Field:
        about = model.model_fields[name]
        is_list = get_origin(about.annotation) is list
        hint = (about.description or "") + f" Part them with {SEPARATOR}" * is_list
        part = SourceCard.PARTS.get(name) if model is SourceCard else None
        label = f"{part}: " if part else ""
        check = self._reference(REFERENCES[name], many=is_list) if name in REFERENCES else _checked_by(model, name)

        def read(text: str, answers: Answers) -> Answer:
            if text in ("", BLANK) and about.is_required():
                raise UnreadableError("is needed")
            return Answer("") if text in ("", BLANK) else check(text, answers)

        words = self._ids(REFERENCES[name]) if name in REFERENCES else _CHOICES.get(name, ())
        return Field(name, label + name.replace("_", " "), read, hint, words=words, free_text=True)

    def _reference(self, kind: str, *, many: bool = False) -> Callable[[str, Answers], Answer]:
        def read(text: str, _: Answers) -> Answer:
            names = text.split(SEPARATOR) if many else [text]
            return Answer(as_text([self._id_of(kind, name.strip()) for name in names if name.strip()]))

        return read

    def _id_of(self, kind: str, name: str) -> str:
        lacking = f'The catalogue has no {kind} "{name}".'
        if self.database.exists():
            with self.database.read() as connection:
                try:
                    return card_id(connection, kind, name)
                except NotFoundError:
                    if kind not in REFERENCES.values():
                        raise
                    lacking = no_such(connection, kind, name)
        self._missing[kind] = name
        raise NotFoundError(f"{lacking} To add it now, type :add and Enter.")

    def _ids(self, kind: str) -> list[str]:
        if not self.database.exists():
            return []
        with self.database.read() as connection:
            return sorted(key for _, key, _ in described(connection, kind))[:_OFFERED]


def _checked_by(model: type[Model], name: str) -> Callable[[str, Answers], Answer]:
    """Validate one field as the card would, so that a fault shows at once."""
    adapter: TypeAdapter[Any] = TypeAdapter(model.model_fields[name].rebuild_annotation(), config=model.model_config)

    def read(text: str, _: Answers) -> Answer:
        try:
            return Answer(as_text(adapter.validate_python(text)))
        except ValidationError as error:
            raise UnreadableError(f"will not do: {complaint(error.errors()[0]['msg'])}") from None

    return read
