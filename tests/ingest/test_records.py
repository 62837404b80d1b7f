from pathlib import Path

import pytest

from bagdad.errors import ImportRefusedError, NotValidatedError, UsageError
from bagdad.store.row_storage import RowWriter


def refused(load, *lines, **options):
    with pytest.raises(ImportRefusedError) as error:
        load(*lines, **options)
    assert str(error.value).endswith("Nothing was imported.")
    return str(error.value)


def test_acts_are_kept_as_written_beside_how_they_were_read(bank, load):
    summary = load("Date of Burial,Sex,AGE,cause", "11 Feb 1723/4,F,1 yr 10 mo,NA", "May 1724,,infant,01004")
    acts = bank.records("P/burials").astype(object).where(lambda table: table.notna(), None)
    assert list(acts)[:8] == ["id", "date_written", "year", "month", "day", "sex", "age_written", "age_years"]
    assert acts.iloc[0, :8].tolist() == [1, "11 Feb 1723/4", 1724, 2, 11, "female", "1 yr 10 mo", 1]
    assert acts.iloc[1, :8].tolist() == [2, "May 1724", 1724, 5, None, "unknown", "infant", None]
    assert acts[["cause", "sex_written", "line"]].to_numpy().tolist() == [["NA", "F", 2], ["01004", "", 3]]
    assert (summary.batch, summary.stored, summary.created_bank) == (1, 2, True)


def test_a_date_may_be_in_three_columns(bank, load):
    load("year,month,day", "1700,5,3", "1700,,", "1700,Jun,")
    assert bank.records("p/deaths")["date_written"].tolist() == ["1700-5-3", "1700", "1700-Jun"]


def test_one_file_can_feed_several_series(bank, load):
    lines = [
        "place,event,date,age",
        "Adria,baptism,1700,",
        "ADRIA,burial,1701,5",
        "Belluno,deaths,1702,6",
        "Adria,deaths,1703,",
    ]
    load(*lines, place=None, event=None)
    assert bank.search()["series"].tolist() == ["adria/births", "adria/deaths", "belluno/deaths"]
    assert bank.records("adria/deaths")["year"].tolist() == [1701, 1703]


def test_all_faults_are_listed_with_repeats_grouped_and_no_bank_is_left(load, stored):
    message = refused(load, "date,age", "1 May 1700,3", "soon,4", "32 May 1700,01-Apr", "soon,5")
    assert 'in.csv, lines 3, 5, column "date": "soon"' in message
    assert 'in.csv, line 4, column "date": "32 May 1700" has a day over 31' in message
    assert 'line 4, column "age": "01-Apr" looks like the age class 1-4' in message
    assert "keep_unread=True" in message
    assert stored() is None


def test_one_bad_file_keeps_the_good_ones_out(bank, load):
    load("date", "1700")
    Path("good.csv").write_text("date\n1701\n")
    Path("bad.csv").write_text("date\nsoon\n")
    with pytest.raises(ImportRefusedError):
        bank.import_files(["good.csv", "bad.csv"], place="P", event="burials")
    assert len(bank.records("p/deaths")) == len(bank.history()) == 1


def test_an_interruption_while_writing_leaves_the_bank_as_it_was(load, monkeypatch, stored):
    load("date", "1700")
    before, add = stored(), RowWriter.add

    def add_then_stop(*arguments):
        add(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(RowWriter, "add", add_then_stop)
    with pytest.raises(KeyboardInterrupt):
        load("date", "1701", name="second.csv")
    assert stored() == before


def test_date_order_is_settled_for_the_whole_column(bank, load):
    assert "could be day-first or month-first" in refused(load, "date", "04/05/1700", "05/06/1700")
    assert "is day-first, but in.csv, line 3" in refused(load, "date", "14/05/1700", "05/16/1700")
    assert "date_order=" in refused(load, "date", "04/05/1700", keep_unread=True)
    assert load("date", "04/05/1700", "05/16/1700").files[0].settings["date_order"] == "mdy"
    load("date", "04/05/1701", name="other.csv", date_order="dmy")
    assert bank.records("p/deaths")["month"].tolist() == [4, 5, 5]


def test_two_digit_years_need_their_century(bank, load):
    assert "century=" in refused(load, "date", "14/05/30", "15/05/30")
    load("date", "14/05/30", century=1600)
    assert bank.records("p/deaths")["year"].tolist() == [1630]


def test_an_unread_row_can_be_kept_aside_and_blocks_every_range(bank, load):
    load("date,birth_date,sex", "1700,,M", "soon,,F", "1700,long ago,M", keep_unread=True)
    assert bank.records("p/deaths")["date_written"].tolist() == ["1700", "soon", "1700"]
    with pytest.raises(NotValidatedError, match="unread-row"):
        bank.export("p/deaths", first=1700, last=1700)
    bank.accept(bank.findings(code="unread-row")["id"], reason="torn")
    assert bank.export("p/deaths").table["count"].tolist() == [2]  # an unread birth date costs only itself


def test_placeholders_are_skipped_and_doubtful_values_are_stored_and_flagged(bank, load):
    lines = ["no,date,sex,age", "1,,,", "2,,M,", "3,3 May 172_,F,", "4,31 Sep 1720,x,4 momths", "5,1 Sep 1720,F,3"]
    (file,) = load(*lines).files
    assert (file.read, file.stored, file.skipped, file.flagged) == (5, 4, 1, 3)
    assert file.findings == {"undated": 2, "impossible-day": 1, "unread-value": 2}
    export = bank.export("p/deaths", by="month")
    assert export.table.set_index("month")["count"][9] == 2
    assert "2 undated" in export.notes[0]


def test_names_are_not_stored_and_the_summary_says_so(load, stored):
    (file,) = load("date,forename,groom_surname,groom_age", "1700,Zebedee,Quillfeather,30", event="marriages").files
    assert file.not_stored == ("forename", "groom_surname")
    assert not any(name in stored() for name in (b"Zebedee", b"Quillfeather"))


def test_surnames_are_stored_under_their_scheme_only(bank, load):
    load("date,groom_surname,bride_surname", "1700,NA,Rossi", event="marriages", scheme="marriages-surnames")
    assert bank.records("p/marriages")[["groom_surname", "bride_surname"]].to_numpy().tolist() == [["NA", "Rossi"]]
    assert 'scheme="marriages-surnames"' in refused(load, "date", "1701", name="more.csv", event="marriages")
    with pytest.raises(UsageError, match="fits none"):
        load("date", "1701", scheme="marriages-surnames")


def test_asking_for_surnames_from_a_file_already_imported_without_them_is_not_passed_over(load):
    load("date,groom_surname", "1700,Rossi", event="marriages")
    assert "label=" in refused(load, "date,groom_surname", "1700,Rossi", event="marriages", scheme="marriages-surnames")


def test_a_column_of_another_event_is_refused_unless_ignored(load):
    assert '"bride_age": "20" does not fit burials' in refused(load, "date,bride_age", "1700,20")
    assert load("date,bride_age", "1700,20", ignore_columns="bride_age").files[0].not_stored == ("bride_age",)


def test_stillborn_as_an_age_is_a_vitality(bank, load):
    load("date,age", "1700,stillborn", "1700,0")
    acts = bank.records("p/deaths")
    assert acts["vitality"].tolist() == ["stillborn", "unknown"]
    assert acts["age_years"].isna().tolist() == [True, False]


def test_the_same_file_again_changes_nothing_even_under_another_name(bank, load):
    load("date", "1700", "1700")
    again = load("date", "1700", "1700", name="copy.csv")
    assert (again.batch, again.stored) == (None, 0)
    assert "imported already, in batch 1" in again.files[0].notes[0]
    assert len(bank.records("p/deaths")) == 2
    assert bank.import_files(["in.csv", "copy.csv"], place="P", event="burials", label="second").stored == 2


def test_a_corrected_file_needs_replace_and_the_old_rows_are_kept(bank, load, sql):
    load("date,cause", "1700,fever", "1701,fever")
    load("date", "1702", name="other.csv")
    assert "replace=True" in refused(load, "date,cause", "1700,plague")
    assert "which file to replace" in refused(load, "date", "1700", name="renamed.csv", replace=True)
    load("date,cause", "1700,plague", replace=True)
    assert bank.records("p/deaths")[["year", "cause"]].to_numpy().tolist() == [[1702, ""], [1700, "plague"]]
    assert load("date,cause", "1700,plague", replace=True).batch is None
    assert sql("SELECT count(*) FROM records WHERE retired_in = 3") == [(2,)]


def test_replace_rereads_a_file_with_other_options(bank, load):
    load("date", "04/05/1700", date_order="mdy")
    assert "add replace=True" in load("date", "04/05/1700", date_order="dmy").files[0].notes[0]
    load("date", "04/05/1700", date_order="dmy", replace=True)
    assert bank.records("p/deaths")["month"].tolist() == [5]


def test_replace_empties_a_series_that_the_new_file_no_longer_feeds(bank, load):
    load("place,date", "Adria,1700", "Adira,1701", place=None)
    load("place,date", "Adria,1700", "Adria,1701", place=None, replace=True)
    assert bank.search()["covered_years"].tolist() == [0, 2]
    assert bank.check().validated
    assert bank.records("adira/deaths").empty


def test_a_dry_run_writes_nothing(load, stored):
    assert load("date", "1700", dry_run=True).stored == 1
    assert stored() is None


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (["date", "1700"], {"place": None}, "place="),
        (["date", "1700"], {"event": None}, "event="),
        (["place,date", "A,1700", "B,1700"], {}, "would merge"),
        (["place,date", "A,1700", ",1700"], {"place": None}, "line 3: no place"),
        (["event,date", "baptism,1700"], {}, "is not burials"),
        (["event,date", "party,1700"], {"event": None}, "is no event"),
        (["birth date,burial date", "1650,1700"], {"event": "births"}, '"burial date" does not date births'),
        (["when,who", "1700,x"], {}, 'headed "date" or "year"'),
        (["1700,5", "1701,6"], {}, 'headed "date" or "year"'),
        (["date"], {}, "no rows"),
        ([""], {}, "is empty"),
        (["date,event date", "1700,1700"], {}, "both give the date"),
        (["date,cause", "1700,fever, then fits"], {}, "line 2: there are more cells"),
        (["year,month,day,burials,total", "1700,1,,31,31"], {"layout": "counts"}, 'headed "count"'),
        (["year,sex,n", "1700,M,3", "1700,F,9"], {}, "looks like counts"),
        (["year,sex,count", "1700,M,3"], {"layout": "records", "event": "marriages"}, "does not fit"),
    ],
)
def test_a_file_that_could_be_misread_is_refused(load, lines, options, message):
    assert message in refused(load, *lines, **options)
