"""Rewrite the cards' JSON Schemas from their models. Run it as `make docs`."""

import json

from bagdad.bundled import SCHEMAS
from bagdad.catalogue.cards import CARDS

for kind, card in CARDS.items():
    text = json.dumps(card.model_json_schema(), indent=1, ensure_ascii=False)
    (SCHEMAS / "cards" / f"{kind}.schema.json").write_text(text + "\n", encoding="utf-8")
