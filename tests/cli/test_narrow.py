"""What stays readable in a small window."""

import shlex
import sys

import pytest

from bagdad.cli.terminal import aligned, fitted

LONG = "santa-maria-assunta-di-castelnuovo-di-garfagnana/deaths"


@pytest.fixture
def on_screen(capsys, monkeypatch):
    """Return what a command prints in a window of some width."""
    from bagdad.cli.app import app

    def on_screen(command, width):
        monkeypatch.setenv("COLUMNS", str(width))
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        app(shlex.split(command), standalone_mode=False)
        return capsys.readouterr().out

    return on_screen


def rows_on_screen(text, width):
    """Fold lines as a terminal does."""
    return [line[at : at + width] for line in text.split("\n") for at in range(0, len(line), width)]


def test_a_series_name_that_does_not_fit_heads_its_rows():
    columns = {"id": ["1", "2", "3"], "series": ["adria/deaths", "adria/deaths", "adria/births"], "code": list("abc")}
    lines = aligned(columns, ["id"], 15, ["series"]).splitlines()
    assert lines == ["id  code", "--  ----", "adria/deaths:", " 1  a", " 2  b", "adria/births:", " 3  c"]


def test_a_number_of_series_is_left_out_like_any_column():
    assert "Not shown: series" in aligned({"scheme": ["burials"], "series": ["3"]}, ["series"], 12, []).replace(
        "\n", " "
    )


def test_gaps_and_findings_keep_their_series_and_reason(bank, load, monthly, on_screen):
    place = LONG.partition("/")[0]
    load(*monthly({1710: 0}), place=place)
    load("date,birth_date", "1700,1701", name="b.csv", place=place, event="baptisms")
    bank.confirm_gaps(LONG, reason="burnt with the sacristy")
    gaps = on_screen("gap list", 60)
    assert all(words in gaps for words in (LONG, "1710-01  1710-12  confirmed", "burnt with the sacristy"))
    assert f"{place}/births" in on_screen("findings", 60)


def test_a_population_history_keeps_its_verdict(start_from, fixture_bank, on_screen):
    start_from(fixture_bank)
    header = on_screen("analyse reconstruct simulated-parish --draws 20", 40).partition("---")[0]
    assert "verdict" in header
    assert "tfr" not in header


@pytest.mark.parametrize("width", [60, 72, 80])
@pytest.mark.parametrize("form", ["  if missing:  {}", "Settle it with `{}`, and go on.", "{}"])
def test_a_suggested_command_is_folded_between_words_and_can_be_copied(width, form):
    command = f'bagdad gap confirm {LONG} --at 1775-01 --reason "lost in a fire"'
    text = fitted(form.format(command), width)
    assert any(LONG in row for row in rows_on_screen(text, width))
    [line] = [line for line in text.split("\n") if "bagdad" in line]
    assert shlex.split(line.split("`")[1] if "`" in line else line) == shlex.split(command)


def test_a_command_that_fits_on_a_line_of_its_own_gets_one():
    assert fitted("To take this back: bagdad undo 12", 24) == "To take this back:\n  bagdad undo 12"
