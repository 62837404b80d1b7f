"""The catalogue. Nothing here loads pandas until a DataFrame is asked for, so that the commands answer at once."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Answers, Calls, FilePath, asker_for
from bagdad.catalogue import card_editing, linking
from bagdad.catalogue.card_editing import CardChange
from bagdad.catalogue.card_files import as_table, as_toml, read_cards_with_notes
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


@public_calls
class CardCalls(Calls):
    def search(
        self,
        text: str | None = None,
        *,
        listing: str | None = None,
        ready_for: str | None = None,
        place: str | None = None,
        diocese: str | None = None,
        province: str | None = None,
        near: str | None = None,
        within: float | None = None,
        event: str | None = None,
        first: int | None = None,
        last: int | None = None,
        min_years: int | None = None,
        variable: str | None = None,
        min_share: float | None = None,
        method: str | None = None,
        medium: str | None = None,
        compiler: str | None = None,
        publication: str | None = None,
        held: bool | None = None,
        status: str | None = None,
    ) -> "pd.DataFrame":
        """Find the series, and the surveys' sheets, that meet all the conditions.

        Args:
            text: Words of a place, event, label, compiler or publication.
            listing: List their "places", "compilers", "publications", "surveys", "sources" or "variables".
            ready_for: List the places and years that have what this method needs, such as "life-table".
            place: This place, and everything under it.
            diocese: The places in this diocese.
            province: The places in this province.
            near: The places around this one, the nearest first.
            within: How near, in kilometres. By default 25.
            event: The event, such as "burials".
            min_years: At least so many unbroken years.
            variable: A variable that is recorded in those years, such as "occupation".
            min_share: The least share of a year's events that state `variable`, such as 0.9.
            method: "nominative", "anonymous" or "aggregate".
            medium: What the copy is kept on, such as "microfilm".
            compiler: A compiler's id, or words of the name.
            publication: A publication's id, or words of its authors, year and title.
            held: True for what this bank holds, and False for what is only elsewhere.
            status: "unchecked", "open" or "validated".

        Returns:
            A DataFrame with a row for each. Any near miss is named in its `attrs["notes"]`.

        Example:
            >>> bank.search(place="simulated-parish", event="burials")["series"].tolist()
            ['simulated-parish/deaths']
        """
        search = Search(
            text=text,
            place=place,
            diocese=diocese,
            province=province,
            near=near,
            within=within,
            event=event,
            first=first,
            last=last,
            min_years=min_years,
            variable=variable,
            min_share=min_share,
            method=method,
            medium=medium,
            compiler=compiler,
            publication=publication,
            held=held,
            status=status,
        )
        found = self.find(search, listing=listing, ready_for=ready_for)
        table = frame(found.table).astype({name: "Int64" for name in ("first", "last") if name in found.table.columns})
        table.attrs["notes"] = found.notes
        return table

    def find(self, search: Search, *, listing: str | None = None, ready_for: str | None = None) -> Found:
        """Do the same as `search`, without loading pandas.

        Args:
            search: The conditions, as a `bagdad.catalogue.filters.Search`.
            listing: As for `search`.
            ready_for: As for `search`.

        Returns:
            A `Found`, with the plain rows in `table` and any near miss in `notes`.
        """
        with self._database.read() as connection:
            return search_catalogue(connection, search, listing, ready_for)

    def show(self, *words: str) -> Description:
        """Describe a series or a card.

        Args:
            *words: Its name. A card's kind may come first, as in `show("place", "adria")`.

        Returns:
            A `Description`, with `sections`, `timeline` and `citations`.
        """
        with self._database.read() as connection:
            return describe(connection, words)

    def cards(self, *, contacts: bool = True) -> list[Card]:
        """Read the whole catalogue.

        Returns:
            A list of cards, each after the kinds that it refers to.
        """
        with self._database.read() as connection:
            cards: list[Card] = [card for kind in CARDS for card in load_cards(connection, kind).values()]
        private = {} if contacts else dict.fromkeys(CompilerCard.CONTACTS)
        return [card.model_copy(update=private) if isinstance(card, CompilerCard) else card for card in cards]

    def add_card(self, kind: str, values: Mapping[str, Any]) -> CardChange:
        """Add a card to the catalogue.

        Args:
            values: Its fields, such as {"name": "San Vito", "diocese": "Adria"}.

        Returns:
            A `CardChange`, with the card's `id` and the `batch`.

        Example:
            >>> bank.add_card("place", {"name": "San Vito", "diocese": "Adria"}).id
            'san-vito'
        """
        kind = kind_named(kind)
        card_editing.check_alone(kind, values)
        with self._database.write(create=kind in ("place", "compiler", "publication")) as connection:
            return card_editing.add_card(connection, self.author, kind, values)

    def edit_card(self, kind: str, name: str, values: Mapping[str, Any]) -> CardChange:
        """Change some fields of a card.

        Args:
            name: The card's id or name.
            values: The new values, such as {"diocese": "Adria"}.

        Returns:
            A `CardChange`. Its `batch` is None if nothing changed.
        """
        with self._database.write() as connection:
            return card_editing.edit_card(connection, self.author, kind_named(kind), name, values)

    def card_form(self, kind: str, answers: Answers, name: str | None = None) -> list[CardChange]:
        """Run the form for a card.

        Args:
            name: The card to change. By default the card is new.

        Returns:
            A list with a `CardChange` for each card stored.
        """
        from bagdad.entry.card_form import CardForm

        form = CardForm(self._database, self.author, asker_for(answers))
        return form.add(kind_named(kind)) if name is None else form.edit(kind_named(kind), name)

    def delete_card(self, kind: str, name: str) -> CardChange:
        """Delete a card that nothing refers to.

        Args:
            name: The card's id or name.

        Returns:
            A `CardChange`, with the `batch` that `undo` takes.
        """
        with self._database.write() as connection:
            return card_editing.delete_card(connection, self.author, kind_named(kind), name)

    def link(self, series: str, card: str, *, remove: bool = False) -> int | None:
        """Link a series to a source, or to a survey's sheet.

        Args:
            card: The id of the source or the sheet.
            remove: Remove the link instead.

        Returns:
            The batch, or None if nothing changed.
        """
        with self._database.write() as connection:
            return linking.link(connection, self.author, one_series(connection, series), card, remove=remove)

    def import_cards(self, files: FilePath | Iterable[FilePath], *, overwrite: bool = False) -> CardImport:
        """Import files of cards, as one batch.

        Args:
            files: One TOML file, CSV file or workbook, or several.
            overwrite: Where a file and the bank disagree, take the file's value.

        Returns:
            A `CardImport`. It counts the cards `added`, `changed` and `unchanged`, and lists `conflicts`.
            Its `notes` name any columns that are no field of a card.
        """
        paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
        cards, notes = read_cards_with_notes(paths)
        detail = ", ".join(path.name for path in paths)
        with self._database.write(create=True) as connection:
            done = import_cards(connection, self.author, cards, detail, overwrite=overwrite)
        return replace(done, notes=tuple(notes))

    def export_cards(self, file: FilePath, *, contacts: bool = True, force: bool = False) -> int:
        """Write every card to a file.

        Args:
            file: Where to write them. Its name ends in .toml or .csv.

        Returns:
            The number of cards.
        """
        from bagdad.export.writers import write_file

        cards = self.cards(contacts=contacts)
        form = Path(file).suffix.removeprefix(".")
        write_file(Path(file), cards_text(cards, form).encode(), force=force)
        return len(cards)

    def publish(
        self, folder: FilePath, *, title: str = "Catalogue", contacts: bool = False, force: bool = False
    ) -> int:
        """Write the catalogue as a static web site.

        Args:
            folder: Where to write it.
            title: The site's title.
            force: Replace a site that was published there before.

        Returns:
            The number of places.
        """
        from bagdad.report.site import publish

        with self._database.read() as connection:
            return publish(connection, Path(folder), title=title, contacts=contacts, force=force)


def cards_text(cards: list[Card], form: str) -> str:
    from bagdad.export.writers import to_csv

    if form.lower() not in ("toml", "csv"):
        raise UsageError("Cards are written as toml or csv. End the file's name in .toml or .csv.")
    return as_toml(cards) if form.lower() == "toml" else to_csv(as_table(cards))
