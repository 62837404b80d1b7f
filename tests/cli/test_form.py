"""The real form, in a pseudo-terminal."""

import signal
import subprocess
import sys

import pytest

from bagdad.store.database import Database

UP, RIGHT, CTRL_C, CTRL_D, CTRL_P = "\x1b[A", "\x1b[C", "\x03", "\x04", "\x10"
DOWN = "\x1b[B"
BACKSPACE = "\x7f"


def rows(table, *columns):
    return table[list(columns)].to_numpy().tolist()


def test_a_day_of_burials(bank, terminal):
    form = terminal('enter "San Vito/burials" --calendar julian --year-start florentine')
    form.see("Created the bank", "Julian calendar, Florentine year", "> date", "0 acts this sitting")
    form.press("10 gennaio 1650").see("= Fri 10 Jan 1651")
    form.press("\r\r?").see("Sex:", "m male", "f female")
    form.press("fem\t").see("> sex female")
    form.press("\r18m").see("= 18 months, so 1 completed year")
    form.press("\r\r\rBorgo Alto\r\r\r3r\r\r").see("1 act this sitting, 1 in all | 1651: 1 (0 male, 1 female)")

    keystrokes = "14\r\rm\r62;"
    assert len(keystrokes) <= 10
    form.press(keystrokes).see("2 14 Jan 1650, male, age 62, folio 3r", "2 acts this sitting")

    form.press(f"15\r\r=7\r{UP}").see("> age [7]")
    form.press(f"{RIGHT}0\r\r\rbo").see("Tab: Borgo Alto")
    form.press("\t\r;16").see("3 15 Jan 1650, male, age 70, origin Borgo Alto")
    form.press(CTRL_P).see("AMENDING act 3")
    form.press("\r\rf;").see("3 now 15 Jan 1650, female", "> date 16", "(1 male, 2 female)")

    form.press("\r\rf\r5\rm\r").see('married-child: The age "5" is under 12', "b correct the age")
    form.press("b\r50\r;").see("4 16 Jan 1650, female, age 50, married")
    form.press("17\r\rf\r5\rm\rk\r").see("> reason [so in the register]")
    form.press("so the priest wrote\r;").see("(kept: married-child)")
    form.press("32\r").see('The date "32" has a day over 31')
    form.press(f"18\r{CTRL_C}").see("Not stored: date 18 Jan 1650.")
    form.press(CTRL_D).see("Stored 5 acts in san-vito/deaths, as batch 1.")
    assert form.exit_status() == 0

    assert rows(bank.records("san-vito/deaths"), "year", "month", "day", "sex", "age_written", "folio") == [
        [1651, 1, 10, "female", "18m", "3r"],
        [1651, 1, 14, "male", "62", "3r"],
        [1651, 1, 15, "female", "70", "3r"],
        [1651, 1, 16, "female", "50", "3r"],
        [1651, 1, 17, "female", "5", "3r"],
    ]
    assert rows(bank.findings(accepted=True), "code", "where", "reason") == [
        ["married-child", "sitting 1, line 5", "so the priest wrote"]
    ]


def test_a_refused_value_stays_to_be_mended_and_down_goes_forward(bank, terminal):
    bank.add_card("place", {"name": "San Vito"})
    form = terminal("enter p/burials").see("> date")
    form.press("14 May 17244\r").see("> date 14 May 17244", "Type to replace it")
    form.press(f"{BACKSPACE}{DOWN}{DOWN}f{DOWN}5{DOWN}m\r").see("married-child")
    form.press(UP).see("> marital status [married]")
    form.press(f"s{DOWN}{DOWN}san v\t").see("> origin San Vito")
    form.press(DOWN * 9).see("> note", "0 acts this sitting")
    form.press("\r15\r\rf\r5\rm\r").see("1 act this sitting", "married-child")
    form.press(CTRL_C).see("Not stored: date 15 May 1724")
    assert rows(bank.records("p/deaths"), "year", "marital_status", "origin") == [[1724, "single", "San Vito"]]


def test_a_refused_parent_is_added_on_the_spot(bank, terminal):
    form = terminal("catalogue add place").see("> name")
    form.press("San Vito\r\rCadore\r").see('no place "Cadore"', "type :add")
    form.press(":add\r").see("> name [Cadore]")
    form.press(";").see("> parent [cadore]")
    form.press(";").see("Added the place cadore", "Added the place san-vito")


@pytest.mark.trial
def test_baptisms(bank, terminal):
    form = terminal("enter p/baptisms").see("> date")
    form.press("14/5/1724\r12\r").see("birth date 12 May 1724 = Fri 12 May 1724")
    form.press("f\rf\r\rt;15\r20\r").see("date-order")
    form.press(f"c\r13;{CTRL_D}").see("Stored 2 acts")
    assert rows(bank.records("p/births"), "day", "birth_date", "sex", "legitimacy", "plurality") == [
        [14, "12 May 1724", "female", "foundling", "twin"],
        [15, "13 May 1724", "unknown", "unknown", "unknown"],
    ]


@pytest.mark.trial
def test_marriages_fit_the_screen_with_all_their_fields(bank, terminal):
    form = terminal("enter p/marriages --scheme marriages-surnames").see("> date", "note", "Ctrl-D quit")
    form.press("2 Feb 1724\r30\rw\r\r\r\rDall'Ò <b>\r13\r")
    form.see("groom surname Dall'Ò <b>", "age-extreme", "0 acts this sitting")
    form.press(f"c\r23;{CTRL_D}").see("Stored 1 act")
    assert rows(bank.records("p/marriages"), "groom_marital_status", "groom_surname", "bride_age_years") == [
        ["widowed", "Dall'Ò <b>", 23]
    ]


@pytest.mark.trial
def test_a_census_carries_its_date_and_household(bank, terminal):
    form = terminal("enter p/population").see("> date")
    form.press(f"1 July 1787\r7\r1\rh\r\rm\r40;\r\r2\rs\r\rf\r38;{CTRL_D}").see("Stored 2 acts")
    assert rows(bank.records("p/population"), "year", "household", "relation", "age_years") == [
        [1787, "7", "head", 40],
        [1787, "7", "spouse", 38],
    ]


@pytest.mark.trial
def test_counts(bank, terminal):
    form = terminal("enter p/burials --scheme counts").see("> year")
    form.press("1724\r3\r0\r-\r").see("Feb 0 = none", "Mar - = missing", "> Apr", "sum 3, 1 figure missing")
    form.press("\r").see("needs a figure")
    form.press(":gap 1724-04 1724-09 lost\r").see("Declared the gap 1724-04 to 1724-09", "> Oct")
    form.press("2\r=4\r12\r").see("add up to 11, but your total is 12")
    form.press("c\r4\r\r\r\r\r\r\r").see("1724: sum 12", "> year [1725]")
    form.press(CTRL_D).see("Stored 6 months")
    table = bank.export("p/deaths", by="month", unchecked=True).table
    assert table["count"].fillna(-1).tolist() == [4, 0, *[-1] * 7, 2, 2, 4]
    assert ["1724-04", "1724-09", "confirmed", "lost"] in rows(bank.gaps(), "first", "last", "state", "reason")


@pytest.mark.trial
def test_verifying_is_blind_until_the_entries_disagree(bank, enter, terminal):
    enter("14 May 1724,,m,62;", "15,,f,26;")
    form = terminal("enter p/burials --verify").see("from act 1 of May 1724", "> date")
    form.press("14/5/1724\r\rm\r62 years;15\r\rf\r").see("1 act verified, 0 disagreements", "> age")
    assert "26" not in form.text
    form.press("62;").see('The age was "26" at first, and is "62" now.')
    form.press("2\r").see("6 values compared, 1 disagreement", "16.7%")
    assert bank.records("p/deaths")["age_years"].tolist() == [62, 62]


@pytest.mark.trial
def test_a_kill_in_mid_act_loses_only_that_act_and_the_next_sitting_resumes(bank, terminal):
    form = terminal("enter p/burials").see("> date")
    form.press(":folio 9v\r14 May 1724\r\rm\r62;15\r\rf\r3;16\r\rf\r").see("2 acts this sitting", "> age")
    form.process.kill(signal.SIGKILL)
    form.process.wait()
    assert bank.records("p/deaths")["day"].tolist() == [14, 15]
    assert rows(bank.history(), "action", "rows") == [["enter", 2]]
    assert rows(bank.search(), "first", "covered_years", "status") == [[1724, 1, "unchecked"]]
    form = terminal("enter p/burials").see("Going on after 15 May 1724, female, age 3, folio 9v.")
    form.press("16;").see("3 16 May 1724, folio 9v")


@pytest.mark.trial
def test_the_bank_is_free_during_a_prompt_and_the_form_waits_for_another_writer(bank, location, terminal):
    form = terminal("enter p/burials").see("> date")
    form.press("14 May 1724;15\r\rf\r").see("1 act this sitting", "> age")
    with Database(location).write(wait=0):
        form.press("40;").see("Someone else is writing")
        form.press(CTRL_C).see("What you typed is kept", "> age [40]")
        form.screen.reset()
        form.press(";").see("Someone else is writing")
    form.see("2 15 May 1724, female, age 40")
    assert bank.records("p/deaths")["day"].tolist() == [14, 15]


@pytest.mark.trial
def test_a_scheme_can_be_made_at_the_form(bank, terminal):
    form = terminal("scheme new mine").see("> event")
    form.press("burials\ra\rdate, ward, marital status\rBorgo, Castello\rnun=single\r").see("Stored the scheme mine")
    _, ward, status = bank.scheme("mine").variables
    assert (ward.codes, status.local_codes) == (("Borgo", "Castello"), (("nun", "single"),))


@pytest.mark.trial
def test_piped_lines_never_hang_and_a_bad_one_stops_the_rest(bank, location, root):
    environment = {"PYTHONPATH": str(root), "BAGDAD_BANK": location}

    def piped(text):
        command = [sys.executable, "-m", "bagdad", "enter", "p/burials"]
        return subprocess.run(command, input=text, capture_output=True, timeout=60, env=environment)

    assert piped(b"").returncode == 0
    done = piped(
        "14 May 1724\r\n\r\nm\r\n62\r\n\r\n\r\nForlì;\r\n15\r\n\r\nf\r\n5\r\nm\r\n\r\n16;\r\n".encode("cp1252")
    )
    assert done.returncode == 1
    assert all(text in done.stderr for text in (b"married-child", b"Line 13", b"Not stored: date 15 May", b"1 act"))
    assert rows(bank.records("p/deaths"), "day", "origin") == [[14, "Forlì"]]
