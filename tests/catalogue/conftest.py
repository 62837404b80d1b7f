from pathlib import Path

import pytest

from bagdad.bundled import SURVEYS


@pytest.fixture
def surveys(bank):
    """The five surveys that the papers describe."""
    bank.import_cards(SURVEYS)


@pytest.fixture
def cards(bank):
    """Import cards from TOML text."""

    def cards(text, name="cards.toml", **options):
        Path(name).write_text(text, encoding="utf-8")
        return bank.import_cards(name, **options)

    return cards


@pytest.fixture
def valley(bank):
    bank.import_cards(Path(__file__).with_name("valley.toml"))
