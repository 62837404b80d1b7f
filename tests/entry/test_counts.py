import pytest

from bagdad import Bank
from bagdad.errors import AnswerRefusedError, ConflictError

YEAR = "1,2,3,4,5,6,7,8,9,10,11,12"


def figures(bank, series="p/deaths", **options):
    return bank.export(series, unchecked=True, **{"by": "month"} | options).table["count"].fillna(-1).tolist()


def test_zero_and_missing_stay_apart_and_enter_alone_is_neither(bank, enter):
    with pytest.raises(AnswerRefusedError, match=r"Line 5 .* Apr needs a figure"):
        enter("1724,0,-,7+5,", scheme="counts")
    assert figures(bank)[:4] == [0, -1, 12, -1]
    assert bank.gaps()[["first", "state"]].to_numpy().tolist() == [["1724-02", "suspected"]]


def test_a_sitting_resumes_at_the_next_month_and_then_the_next_year(bank, enter):
    enter("1724,1,2,3,:quit", scheme="counts")
    assert enter(",4,5,6,7,8,9,10,11,12,78").entered == 9
    enter(",5;")
    assert figures(bank)[:13] == [*range(1, 13), 5]


def test_a_total_that_differs_is_corrected_or_kept_with_its_reason(bank, enter):
    enter("1724", YEAR, "87,t,78", "", YEAR, "80,k,the priest's own sum", scheme="counts")
    assert bank.changes(1).query("field == 'total of 1725'")["new"].tolist() == [
        "80, against a sum of 78: the priest's own sum"
    ]


def test_typing_a_year_again_corrects_it_and_can_be_undone(bank, enter):
    enter("1724", YEAR, "", scheme="counts")
    summary = enter("1724,,20;")
    assert figures(bank)[:3] == [1, 20, 3]
    assert bank.changes(summary.batch)[["field", "old", "new"]].to_numpy().tolist() == [["value", "2", "20"]]
    bank.undo(summary.batch)
    assert figures(bank)[:3] == [1, 2, 3]


def test_the_years_of_a_declared_gap_are_passed_over(bank, enter):
    enter("1724", YEAR, "", ":gap 1725 1730-10 lost", "", "11,12,23", scheme="counts")
    assert figures(bank, first=1730) == [*[-1] * 10, 11, 12]
    assert bank.check().validated


def test_counts_by_two_variables(bank, enter):
    bank.new_scheme("mine", event="burials", counts=True, variables="sex,age", classes=["age=0,1+", "sex=male,female"])
    enter("1724,1,2,3,4;", scheme="mine")
    table = bank.export("p/deaths", by="month,sex,age").table.query("month == 1")
    assert table[["sex", "age", "count"]].to_numpy().tolist() == [
        ["male", "0", 1],
        ["male", "1+", 2],
        ["female", "0", 3],
        ["female", "1+", 4],
    ]


def test_a_month_is_stored_whole_or_not_at_all(bank, enter):
    with pytest.raises(AnswerRefusedError, match="end before"):
        enter("1724,3,4,,5", scheme="counts-sex")
    assert bank.counts("p/deaths")[["month", "sex", "count"]].to_numpy().tolist() == [
        [1, "male", 3],
        [1, "female", 4],
        [1, "unknown", 0],
    ]


def test_an_imported_series_goes_on_as_it_is_divided(bank, enter, load):
    load("year,sex,count", "1700,m,3", "1700,f,4")
    enter(",5,6,11", "1702-1710,50,60,")
    assert figures(bank, by="sex") == [3, 4, 5, 6, 50, 60]


def test_populations_and_indicators_go_by_years(bank, enter):
    enter("1700,950", "1710,1010", series="p/population", scheme="counts")
    enter("1700,-2.5", ",3.25", series="p/indicator/rain")
    assert figures(bank, "p/population", by="year") == [950, 1010]
    assert figures(bank, "p/indicator", by="year") == [-2.5, 3.25]


@pytest.mark.parametrize("text", ["-3", "many", "1.234", "1e99"])
def test_what_is_no_count_is_refused(enter, text):
    with pytest.raises(AnswerRefusedError, match=f'Jan "{text}"'):
        enter(f"1724,{text}", scheme="counts")


def test_nothing_is_counted_twice(bank, enter, load):
    load("year,month,count", "1700,,30", "1701,1,3")
    with pytest.raises(AnswerRefusedError, match="overlapping periods"):
        enter("1700,1")
    with pytest.raises(ConflictError, match="overlapping periods"):
        bank.edit_counts(2, {"year": 1700})
    assert len(bank.history()) == 1


def test_a_month_that_a_colleague_has_just_entered_is_not_overwritten(bank, enter):
    def lines():
        yield "1724"
        Bank().enter("p/burials", ["1724", "9;"], scheme="counts")
        yield "1"

    with pytest.raises(AnswerRefusedError, match="just entered 9"):
        bank.enter("p/burials", lines(), scheme="counts")
    assert figures(bank)[0] == 9


def test_a_colleagues_correction_is_not_written_over_unawares(bank, enter):
    enter("1724,3,4,0;", scheme="counts-sex")

    def answers():
        yield "1724"
        bank.edit_counts(2, {"count": 9})  # January's females, after the form has read them
        yield from ["<", "<", "<", "5", "", "", ":quit"]

    with pytest.raises(AnswerRefusedError, match="Someone else has just entered 3, 9, 0 here"):
        bank.enter("p/deaths", answers())
    assert bank.counts("p/deaths")["count"].tolist() == [3, 9, 0]
