"""Released names of `analysis` that the product no longer uses."""

from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.mortality.preparation import LifeTableOptions, PreparedTable
from bagdad.report.quality_facts import PlaceFacts, SeriesFacts, facts_of

Options = LifeTableOptions
Recipe = PreparedTable
Portrait = PlaceFacts
SeriesPortrait = SeriesFacts
portrait_of = facts_of
Sources = PlaceData
