"""The same commands print the same on SQLite and on PostgreSQL, whatever language the server sorts by."""

import re
import shlex
from pathlib import Path

from typer.testing import CliRunner

from bagdad.cli.app import app

# A language's rules pass over the hyphen and the accent, and code points do not.
PLACES = ("San Zeno", "Sana", "San Vito", "Ørsta", "Zara")
HUGE = (2**31, 2**63)

REFUSED = ["catalogue show sam", "catalogue delete place valle", "catalogue delete place sana", "undo 1"]
COMMANDS = [
    "import acts.csv",
    "catalogue add place name=Valle",
    *(f"catalogue edit place '{place}' parent=valle diocese=Città" for place in reversed(PLACES)),
    "catalogue add source id=b-undated place=sana archive=Curia",
    "catalogue add source id=b-z place=sana first_year=1690 last_year=1750",
    "catalogue add source id=ba place=sana first_year=1690 last_year=1750",
    *(f"catalogue link sana/deaths {source}" for source in ("ba", "b-z", "b-undated")),
    "catalogue add survey id=first place=zara 'note=ÀRCHIVIO della Città, ΜΗΤΡΩΟ 100%'",
    "gap confirm sana/deaths --all",
    "check --format csv",
    *(f"catalogue search {text} --format csv" for text in ("", "archivio", "CITTÀ", "μητρωο", "SAN", "%", "_")),
    *(f"catalogue search --list {listing} --format csv" for listing in ("places", "sources")),
    *(f"catalogue show {name}" for name in ("valle", "sana", "sana/deaths", "ba")),
    "catalogue export",
    "records list sana/deaths --where doubtful=true --format csv",
    "records edit 1 'note=100% \\ \"x\" %s :y ? 📜'",
    "export sana --records",
    "gap list --format csv",
    "import counts.csv --place Zara --event population",
    "counts edit 1 count=-",
    "export zara --by year,sex",
    *(
        command.format(number)
        for number in HUGE
        for command in (
            *("undo {}", "history {}", "accept {} --reason r", "records delete {}", "counts edit {} count=1"),
            *("records list sana/deaths --batch {}", "check sana --set extreme_age={} --format csv"),
            *("catalogue search --min-years {}", "catalogue add publication title=T year={}"),
            "catalogue edit source ba year_start=venetian year_start_until={}",
        )
    ),
    "history --format csv",
    # Last, since on PostgreSQL a change that is refused can use up a batch's number.
    *REFUSED,
]


def test_both_databases_print_the_same(new_postgresql_url):
    acts = [f"{place},burials,{date},M,40" for place in PLACES for date in ("3 May 1700", "4? May 1700")]
    Path("acts.csv").write_text("\n".join(["place,event,date,sex,age", *acts]), encoding="utf-8")
    Path("counts.csv").write_text("year,count\n1700,3\n1710,9007199254\n1720,0.1\n")

    def printed(bank, command):
        result = CliRunner().invoke(app, ["--bank", bank, *shlex.split(command)], catch_exceptions=False)
        # A suggested command quotes an address that holds a `?`.
        banks = r'"postgresql://\S+"|postgresql://\S+\w|file\.db'
        return result.exit_code, re.sub(rf"{banks}|\d{{4}}-\d\d-\d\dT\S+?Z", "...", result.output)

    url, refused = new_postgresql_url(), []
    for command in COMMANDS:
        on_sqlite = printed("file.db", command)
        assert printed(url, command) == on_sqlite, command
        refused += [command] * (on_sqlite[0] != 0 and not any(str(number) in command for number in HUGE))
    assert refused == REFUSED
