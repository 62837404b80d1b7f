"""Which report a name stands for."""

from bagdad.report.collection_facts import collection_facts, is_a_collection
from bagdad.report.collection_page import collection_page
from bagdad.report.quality_facts import facts_of
from bagdad.report.quality_page import quality_page
from bagdad.report.results import results_of
from bagdad.store.database import Database
from bagdad.store.series import series_within
from bagdad.validation.checking import freshly_checked


def report_of(database: Database, place: str | None, *, alone: bool) -> str:
    """Return the page of a place. That of a parent, or of the whole bank, shows the collection."""
    if place is not None and (alone or not is_a_collection(database, place)):
        portrait = facts_of(database, place)
        return quality_page(portrait, results_of(database, [one.held.info for one in portrait.series]))
    facts = collection_facts(database, place)
    own = []
    if key := facts.key:
        with freshly_checked(database, lambda connection: series_within(connection, [key])) as (_, infos):
            own = [info for info in infos if info.place_key == key]
    return collection_page(facts, results_of(database, own) if own else None)
