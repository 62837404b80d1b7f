import pytest

from bagdad.coding.completeness import Completeness, read_completeness
from bagdad.errors import UsageError


@pytest.mark.parametrize(
    ("given", "read"),
    [
        (0.8, Completeness(0.8, 0.8)),
        (1, Completeness(1, 1)),
        ("0,8", Completeness(0.8, 0.8)),
        ("70-90%", Completeness(0.7, 0.9)),
        ("Baptisms = .9", Completeness(0.9, 0.9, "births")),
        ("1813=0.5", Completeness(0.5, 0.5, years=(1813, 1813))),
        ("burials:1813–1850=0.7–0.9", Completeness(0.7, 0.9, "deaths", (1813, 1850))),
    ],
)
def test_a_statement_is_read(given, read):
    assert read_completeness(given) == (read,)


@pytest.mark.parametrize(
    "given",
    ["", "80", 0, 1.2, float("nan"), "0.9-0.7", "marriages=0.8", "1850-1813=0.8", "1813-50=0.8", [0.8, "births=0.9"]],
)
def test_nonsense_and_contradictions_are_refused(given):
    with pytest.raises(UsageError, match="completeness"):
        read_completeness(given)
