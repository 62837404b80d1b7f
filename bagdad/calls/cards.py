"""The catalogue. Nothing here loads pandas until a DataFrame is asked for, so that the commands answer at once."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bagdad.calls.base import Answers, Calls, FilePath, asker_for
from bagdad.catalogue import card_editing, linking
from bagdad.catalogue.card_editing import CardChange
from bagdad.catalogue.card_files import as_table, as_toml, read_cards
from bagdad.catalogue.card_reading import load_cards
from bagdad.catalogue.card_texts import kind_named
from bagdad.catalogue.cards import CARDS, Card, CompilerCard
from bagdad.catalogue.descriptions import Description, describe
from bagdad.catalogue.filters import Search
from bagdad.catalogue.merging import CardImport, import_cards
from bagdad.catalogue.search import Found, search_catalogue
from bagdad.errors import UsageError
from bagdad.store.frames import frame
from bagdad.store.series import one_series

if TYPE_CHECKING:
    import pandas as pd


class CardCalls(Calls):
    def search(
        self, text: str | None = None, *, listing: str | None = None, ready_for: str | None = None, **conditions: Any
    ) -> "pd.DataFrame":
        """Return the series and sheets that match all the conditions, which are the fields of `Search`.

        `listing` gives their places, compilers or the like instead. Any near miss is named in `attrs["notes"]`.
        """
        found = self.find(Search(text=text, **conditions), listing=listing, ready_for=ready_for)
        table = frame(found.table).astype({name: "Int64" for name in ("first", "last") if name in found.table.columns})
        table.attrs["notes"] = found.notes
        return table

    def find(self, search: Search, *, listing: str | None = None, ready_for: str | None = None) -> Found:
        """The same as `search`, as plain rows."""
        with self._database.read() as connection:
            return search_catalogue(connection, search, listing, ready_for)

    def show(self, *words: str) -> Description:
        """Describe a series or a card, with its timeline and citations. A kind may come before a card's name."""
        with self._database.read() as connection:
            return describe(connection, words)

    def cards(self, *, contacts: bool = True) -> list[Card]:
        """Return every card, each after those that it refers to by kind."""
        with self._database.read() as connection:
            cards: list[Card] = [card for kind in CARDS for card in load_cards(connection, kind).values()]
        private = {} if contacts else dict.fromkeys(CompilerCard.CONTACTS)
        return [card.model_copy(update=private) if isinstance(card, CompilerCard) else card for card in cards]

    def add_card(self, kind: str, values: Mapping[str, Any]) -> CardChange:
        """Add a place, compiler, publication, source, survey, or a survey's sheet."""
        kind = kind_named(kind)
        card_editing.check_alone(kind, values)
        with self._database.write(create=kind in ("place", "compiler", "publication")) as connection:
            return card_editing.add_card(connection, self.author, kind, values)

    def edit_card(self, kind: str, name: str, values: Mapping[str, Any]) -> CardChange:
        with self._database.write() as connection:
            return card_editing.edit_card(connection, self.author, kind_named(kind), name, values)

    def card_form(self, kind: str, answers: Answers, name: str | None = None) -> list[CardChange]:
        """Run the form for a new card, or for the one named."""
        from bagdad.entry.card_form import CardForm

        form = CardForm(self._database, self.author, asker_for(answers))
        return form.add(kind_named(kind)) if name is None else form.edit(kind_named(kind), name)

    def delete_card(self, kind: str, name: str) -> CardChange:
        with self._database.write() as connection:
            return card_editing.delete_card(connection, self.author, kind_named(kind), name)

    def link(self, series: str, card: str, *, remove: bool = False) -> int | None:
        """Link a series to a source or to a survey's sheet, or remove that link. Return the batch, if any."""
        with self._database.write() as connection:
            return linking.link(connection, self.author, one_series(connection, series), card, remove=remove)

    def import_cards(self, files: FilePath | Iterable[FilePath], *, overwrite: bool = False) -> CardImport:
        """Take in TOML or CSV files of cards, as one batch. Conflicts are listed, and left unless `overwrite`."""
        paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
        cards, detail = read_cards(paths), ", ".join(path.name for path in paths)
        with self._database.write(create=True) as connection:
            return import_cards(connection, self.author, cards, detail, overwrite=overwrite)

    def export_cards(self, file: FilePath, *, contacts: bool = True, force: bool = False) -> int:
        """Write every card as TOML or CSV, by the file's ending. Return how many."""
        from bagdad.export.writers import write_file

        cards, form = self.cards(contacts=contacts), Path(file).suffix.removeprefix(".")
        write_file(Path(file), cards_text(cards, form).encode(), force=force)
        return len(cards)

    def publish(
        self, folder: FilePath, *, title: str = "Catalogue", contacts: bool = False, force: bool = False
    ) -> int:
        """Write the catalogue as a static site, and return its number of places."""
        from bagdad.report.site import publish

        with self._database.read() as connection:
            return publish(connection, Path(folder), title=title, contacts=contacts, force=force)


def cards_text(cards: list[Card], form: str) -> str:
    from bagdad.export.writers import to_csv

    if form.lower() not in ("toml", "csv"):
        raise UsageError("Cards are written as toml or csv. End the file's name so, or choose one with --format.")
    return as_toml(cards) if form.lower() == "toml" else to_csv(as_table(cards))
