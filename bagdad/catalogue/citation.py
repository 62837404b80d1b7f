"""How to cite a series."""

from sqlalchemy import Connection, bindparam, select

from bagdad.catalogue.holdings import Holding
from bagdad.coding.periods import years_text
from bagdad.store.models.catalogue import Compiler, SeriesSource, Sheet, Source, Survey
from bagdad.store.ordering import PlainOrder
from bagdad.store.series import SeriesInfo

_COMPILERS = (
    select(Compiler.name)
    .join(Survey, Survey.compiler_id == Compiler.id)
    .join(Sheet, Sheet.survey_id == Survey.id)
    .where(Sheet.series_id == bindparam("series"))
    .distinct()
)
_SOURCES = (
    select(Source.slug, Source.archive, Source.shelf_mark, Source.title)
    .join(SeriesSource)
    .where(SeriesSource.series_id == bindparam("series"))
    .order_by(PlainOrder(Source.first_year, Source.slug))
)


def citation(connection: Connection, series: SeriesInfo) -> str:
    """Name the compilers and the registers where cards give them, and the series in any case."""
    names = ", ".join(sorted(connection.scalars(_COMPILERS, {"series": series.id})))
    sources = connection.execute(_SOURCES, {"series": series.id})
    registers = "; ".join(", ".join(filter(None, parts)) or slug for slug, *parts in sources)
    years = f", {years_text(series.coverage.first_year, series.coverage.last_year)}" if series.coverage else ""
    sentences = [
        names,
        f"{series.term.capitalize()} of {series.place}{years}",
        registers and f"From {registers}",
        f"BAGDAD series {series.name}",
    ]
    return _sentences(sentences)


def citation_of_sheet(holding: Holding) -> str:
    """For data that is held elsewhere."""
    years = f", {years_text(holding.first, holding.last)}" if holding.first and holding.last else ""
    subject = f"{(holding.term or '').capitalize()} of {holding.place}{years}"
    return _sentences([holding.compiler or "", subject, f"BAGDAD catalogue, sheet {holding.sheet}"])


def _sentences(sentences: list[str]) -> str:
    return " ".join(f"{sentence.removesuffix('.')}." for sentence in sentences if sentence)
