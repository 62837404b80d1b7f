"""Lists of spans of years. Both ends of a span are included."""

from collections.abc import Iterable, Sequence

from bagdad.coding.periods import years_text

Span = tuple[int, int]


def merged_spans(spans: Iterable[Span]) -> list[Span]:
    """Return the same years in order, with spans that overlap or touch joined."""
    merged: list[Span] = []
    for first, last in sorted(spans):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = (merged[-1][0], max(last, merged[-1][1]))
        else:
            merged.append((first, last))
    return merged


def common_spans(ours: Iterable[Span], theirs: Sequence[Span]) -> list[Span]:
    shared = ((max(first, start), min(last, end)) for first, last in ours for start, end in theirs)
    return merged_spans((first, last) for first, last in shared if first <= last)


def spans_without(spans: Iterable[Span], holes: Iterable[Span]) -> list[Span]:
    left = merged_spans(spans)
    for start, end in holes:
        pieces = (
            piece for first, last in left for piece in ((first, min(last, start - 1)), (max(first, end + 1), last))
        )
        left = [(first, last) for first, last in pieces if first <= last]
    return left


def years_in(spans: Iterable[Span]) -> int:
    return sum(last - first + 1 for first, last in spans)


def spans_text(spans: Iterable[Span]) -> str:
    return ", ".join(years_text(*span) for span in spans)
