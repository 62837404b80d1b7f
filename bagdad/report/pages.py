"""What the report of a place and that of a collection share."""

import base64
import io
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib import rc_context
from matplotlib.figure import Figure

from bagdad.coding.periods import month_text
from bagdad.coding.phrases import counted
from bagdad.coding.spans import Span, spans_text
from bagdad.report.register_charts import short_name


@dataclass(frozen=True)
class Chart:
    title: str
    source: str  # a data URL
    description: str
    caption: str = ""


def rendered(template: str, **values: object) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {"spans": printed_spans, "month": month_text, "counted": counted, "title_of": short_name}
    return environment.get_template(template).render(today=date.today().isoformat(), **values)


def chart_style() -> AbstractContextManager[None]:
    return rc_context({"font.size": 9, "hatch.linewidth": 0.6, "svg.hashsalt": "bagdad"})


def embedded(figure: Figure) -> str:
    """As an image, a drawing stays sharp in print, and nothing in it can act on the page."""
    drawing = io.BytesIO()
    figure.savefig(drawing, format="svg", metadata={"Date": None, "Creator": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(drawing.getvalue()).decode()}"


def printed_spans(spans: Sequence[Span]) -> str:
    return spans_text(spans).replace("-", "–")
