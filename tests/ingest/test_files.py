from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bagdad.errors import ImportRefusedError
from bagdad.ingest.containers import cells
from bagdad.ingest.containers.text_file import TextFile
from bagdad.ingest.faults import Faults
from bagdad.ingest.layouts.freereg import freereg_separator, read_freereg
from bagdad.ingest.layouts.headed import read_headed
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.parts import read_file

PLAIN = "date,sex,origin\n3 May 1700,F,Forlì\n4 May 1700,M,NA\n"


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *(PLAIN.replace(",", separator).encode() for separator in (";", "\t", " , ")),
        *(PLAIN.replace("\n", ending).encode() for ending in ("\r\n", "\r", "\n\n", ",,\n", "\n,,\n")),
        f"Burials, copied in 1993\n\n{PLAIN}".encode(),
        f"sep=,\n{PLAIN.rstrip()}".encode(),
        PLAIN.replace("date,sex", "DATE ,Sex").encode(),
        '"date","sex","origin"\n"3 May 1700","F", "Forlì"\n"4 May 1700","M","NA"\n'.encode(),
    ],
)
def test_however_it_was_saved_a_file_gives_the_same_acts(bank, content):
    Path("in.csv").write_bytes(content)
    bank.import_files("in.csv", place="P", event="burials")
    acts = bank.records("p/deaths")[["day", "sex", "origin"]]
    assert acts.to_numpy().tolist() == [[3, "female", "Forlì"], [4, "male", "NA"]]


def test_lines_are_counted_through_blank_lines_and_cells_of_several_lines(load):
    with pytest.raises(ImportRefusedError, match="line 6, "):
        load("date,note,age", '1700,"two', 'lines",3', "", "1700,,4", "soon,,5")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'date,origin,age\n1700,Adria,1\n1701,",2\n1702,",3\n', "line 3: a quotation mark swallows"),
        (b'date,origin\n1700,"Adria\n1701,Adria\n', "line 2: a quotation mark swallows"),
        (b'date,origin\n1700,"' + b"x" * 200_000, "line 2: a cell never ends"),
        (b"PK\x03\x04....", "Save the sheet as CSV"),
        (b"date\n1700\n17\x0001\n", "line 3: this is not text"),
        (b"date,origin\n1700,Adria\n1700,\x81\n", "line 3: the text is not cp1252"),
        ("date,origin\n1700,Forlì\n1700,".encode() + b"\xe0\n", "line 3: the text is not utf-8"),
    ],
    ids=range(7),
)
def test_a_broken_file_is_refused_by_line(bank, content, message):
    Path("in.csv").write_bytes(content)
    with pytest.raises(ImportRefusedError, match=message):
        bank.import_files("in.csv", place="P", event="burials")


@given(
    st.lists(
        st.lists(st.sampled_from(["", " ", "a", "01", "1.0", "NA", "é #", "True", "text"]), max_size=5),
        min_size=1,
        max_size=12,
    ),
    st.booleans(),
)
def test_the_quick_parser_and_the_careful_one_agree(rows, quoted_header):
    text = "".join(",".join(row) + "\n" for row in rows)
    Path("in.csv").write_text(('"h"\n' if quoted_header else "h\n") + text, encoding="utf-8")
    with patch.object(cells, "_BLOCK_CHARACTERS", 16):
        found = cells.read_cells(TextFile.examine(Path("in.csv"), None), ",", 0, [0, 2], 3)
    for position in (0, 2):
        read = [found.columns[position][row] for row in range(1, len(found.lines))]
        assert read == [row[position].strip() if position < len(row) else "" for row in rows]
    assert found.lines.tolist() == list(range(1, len(rows) + 2))
    assert found.too_long.tolist() == [line for line, row in enumerate(rows, 2) if "".join(row[3:]).strip()]


def cells_of(text):
    Path("in.csv").write_text("h\n" + text, encoding="utf-8")
    try:
        with patch.object(cells, "_BLOCK_CHARACTERS", 12):
            found = cells.read_cells(TextFile.examine(Path("in.csv"), None), ",", 1, [0, 2], 3)
    except ImportRefusedError as error:
        return str(error)
    columns = found.columns.values()
    assert all(len(set(column.codes)) == len(column.values) == len(set(column.values)) for column in columns)
    return found.lines.tolist(), [list(column.array(str, object)) for column in columns], found.too_long.tolist()


@given(
    st.lists(
        st.sampled_from(["a", "é", ",", ",", "\n", "\n", " ", '"', '"b"', '""', '"c,d"', '"e""f"', "\ufeff"]),
        max_size=30,
    )
)
def test_they_agree_on_quotation_marks_wherever_they_stand(pieces):
    quick = cells_of("".join(pieces))
    with patch.object(cells, "split_plain", return_value=None):
        assert quick == cells_of("".join(pieces))


def test_a_file_that_quotes_every_text_as_r_does_needs_no_careful_parser():
    with patch.object(cells.csv, "reader", return_value=[]):
        found = cells_of('"Adria, Duomo",1700,"said ""old"""\n"Loreo",1701\n' * 2)
    assert found == ([2, 3, 4, 5], [["Adria, Duomo", "Loreo"] * 2, ['said "old"', ""] * 2], [])


def test_a_program_can_read_a_file_without_a_bank():
    Path("acts.csv").write_text("date;sex\n1700;m\n")
    Path("freereg.csv").write_text("+INFO,a,b,c,BURIALS\nSOM,P,St John,1,1 May 1700\n")
    options, acts = ImportOptions(place="P", event="burials"), TextFile.examine(Path("acts.csv"), None)
    freereg = TextFile.examine(Path("freereg.csv"), None)
    assert [part.name for part in read_file(Path("acts.csv"), options, Faults())] == ["p/deaths"]
    assert read_headed(acts, options, Faults()).separator == ";"
    assert (freereg_separator(acts), freereg_separator(freereg)) == (None, ",")
    assert read_freereg(freereg, ",", options).texts["date"][0] == "1 May 1700"
