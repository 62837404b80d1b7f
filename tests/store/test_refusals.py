"""What is said when a bank cannot be used. No message has a password. Every server here is the tests' own."""

import socket
import sqlite3
import sys
import traceback
from pathlib import Path
from urllib.parse import quote

import pytest
from sqlalchemy import make_url

from bagdad import Bank
from bagdad.errors import BankError, without_passwords
from bagdad.store.database import Database
from bagdad.store.locations import is_url, locate
from bagdad.store.transfer import driver_of

SECRET = "hunter2"


def cut(size):
    return lambda _: Path("bagdad.db").write_bytes(Path("bagdad.db").read_bytes()[:size])


def a_folder(_):
    Path("bagdad.db").unlink()
    Path("bagdad.db").mkdir()


def version(value):
    return lambda tamper: tamper(f"UPDATE bagdad_version SET version_num = '{value}'")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (version("9999"), "Install a newer BAGDAD"),
        (version("0000"), "does not say which format"),
        (version("ae1027a6acf"), "does not say which format"),
        (lambda tamper: tamper("DELETE FROM bagdad_version"), "does not say which format"),
        (lambda tamper: tamper("INSERT INTO bagdad_version VALUES ('9999')"), "does not say which format"),
        (lambda tamper: tamper("DROP TABLE bagdad_version"), "a database, but no BAGDAD bank"),
        *(
            pytest.param(*case, marks=pytest.mark.sqlite_only)
            for case in [
                (lambda _: Path("bagdad.db").write_text("my thesis, chapter one" * 20), "no BAGDAD bank"),
                (lambda _: Path("bagdad.db").write_text("x"), "no BAGDAD bank"),
                (cut(50), "no BAGDAD bank|is damaged"),
                (cut(3 * 4096), "is damaged"),
                (cut(-4096), "is damaged"),
                (cut(-100), "is damaged"),
                (a_folder, "cannot be opened"),
            ]
        ),
    ],
)
def test_what_is_no_bank_of_ours_is_refused_and_left_untouched(filled, location, tamper, content, spoil, message):
    def state():
        files = {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}
        return files, content(location) if "://" in location else None

    Path("in.csv").write_text("date\n1700\n")
    spoil(tamper)
    before, bank = state(), filled
    calls = [bank.init, bank.history, bank.upgrade, bank.doctor, lambda: bank.backup("b.db"), lambda: bank.copy("c.db")]
    for call in (*calls, lambda: bank.import_files("in.csv", place="P", event="burials")):
        with pytest.raises(BankError, match=message):
            call()
    assert state() == before


@pytest.fixture
def closed_port():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and never listened on
        yield ours.getsockname()[1]


def told(call):
    """Return a refusal as a script that does not catch it would print it."""
    with pytest.raises(BankError) as caught:
        call()
    return "".join(traceback.format_exception(caught.value)) + repr(caught.value)


@pytest.mark.parametrize(
    ("typed", "password"),
    [
        ("postgresql://me:hunter2@127.0.0.1:5/bank", "hunter2"),
        ("postgres://me:hunter2@127.0.0.1:5/bank", "hunter2"),
        (" PostgreSQL+psycopg://me:a@hunter2@127.0.0.1:5/bank", "a@hunter2"),
        ("postgresql://me:a/hunter2#:?%@127.0.0.1:5/bank", "a/hunter2#:?%"),
        ("postgresql://me:a%40%2F%25hunter2@127.0.0.1:5/bank", "a@/%hunter2"),
        ("postgresql://me@127.0.0.1:5/bank?password=a@hunter2&sslpassword=hunter2", "a@hunter2"),
    ],
)
def test_a_url_is_read_whatever_its_password_holds(typed, password):
    """Nothing is connected to."""
    found = locate(typed)
    assert (found.url.username, found.url.password, found.url.host) == ("me", password, "127.0.0.1")
    assert Bank(typed).location == "postgresql://me@127.0.0.1:5/bank"
    assert SECRET not in repr(found) + repr(Bank(typed)) + repr(vars(Bank(typed)))


@pytest.mark.parametrize(
    "typed",
    [
        "postgresql://me:hunter2/bank",
        "postgresql://me:1?hunter2=b@127.0.0.1/bank",
        "postgresql://me@127.0.0.1/bank&password=hunter2",
        "postgresql:/me:hunter2@127.0.0.1/bank",
        "postgresql:\\me:hunter2@127.0.0.1\\bank",
        "postgresql//me:hunter2@127.0.0.1/bank",
        "'postgresql://me:hunter2@127.0.0.1/bank'",
        "postgress://me:hunter2@127.0.0.1/bank",
        "mysql://me:hunter2@127.0.0.1/bank",
        "sqlite://me:hunter2@127.0.0.1/bank",
        "me:hunter2@127.0.0.1",
        "host=127.0.0.1 password=hunter2",
    ],
)
def test_a_mistyped_url_is_refused_unquoted_and_is_never_a_file(typed):
    said = told(lambda: Bank(typed))
    assert "URL cannot be read" in said
    assert SECRET not in said


@pytest.mark.parametrize(
    "path", ["C:\\Users\\me@uni\\bank.db", "\\\\?\\C:\\a@b.db", "postgres notes.db", "a/10:30@b.db"]
)
def test_a_path_is_not_taken_for_a_url(path):
    assert not is_url(path)


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("--bank URL history", 1, "cannot be reached. Check the host and the port"),
        ("--bank URL&hunter2=x history", 1, "has an unknown option"),
        ("copy URL", 1, "cannot be reached"),
        ("backup URL", 2, "use `bagdad copy`"),
        ("URL history", 2, "No such command"),
        ("--bankURL history", 2, "No such option"),
        ("history URL", 2, "Invalid value"),
        ("doctor URL", 2, "unexpected extra argument"),
        ("import URL --place P --event burials", 1, "postgresql:"),
        ("history -o URL --format csv", 1, "cannot be written"),
        ("catalogue show URL", 1, "postgresql:"),
    ],
)
def test_no_command_repeats_a_password(bank, run, closed_port, command, status, message):
    bank.init()
    url = f"postgresql://me:a@{SECRET}@127.0.0.1:{closed_port}/bank?password={SECRET}"
    outcome = run(command.replace("URL", url), status=status)
    assert message in outcome.err
    assert SECRET not in outcome.out + outcome.err


def test_nor_does_a_traceback(closed_port):
    for rest in (f"me:{SECRET}@127.0.0.1:{closed_port}/b", f"me@127.0.0.1:{closed_port}/b?password=a&{SECRET}=b"):
        assert SECRET not in told(Bank(f"postgresql://{rest}").history)


def test_urls_without_passwords_are_shown_whole():
    said = "Copied postgresql://me@127.0.0.1:5432/a to postgresql://you@127.0.0.1/b: done, me@home."
    assert without_passwords(said) == said


def test_a_missing_driver_says_how_to_get_it():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "psycopg", None)
        assert 'pip install ".[postgres]"' in told(lambda: Bank("postgresql://me@127.0.0.1/bank"))


def test_a_wrong_password_and_a_wrong_name(new_postgresql_url):
    url = make_url(new_postgresql_url())
    for wrong, message in (
        (url.set(password=SECRET), "refused the user or the password"),
        (url.set(database="no_such_bank"), "does not exist on its server"),
    ):
        said = told(Bank(wrong.render_as_string(hide_password=False)).history)
        assert message in said
        assert wrong.password not in said


def test_a_password_is_in_nothing_that_is_printed_written_or_stored(role, location, worked_in, run, content):
    password = f"@/%{SECRET}?"
    url = role("GRANT CREATE ON SCHEMA public TO {role}", password=password)
    said = []
    Bank(worked_in).copy(url, progress=lambda doing, _: said.append(doing))
    raw = url.replace(quote(password, safe=""), password).replace("postgresql:", "postgres:")
    assert password in raw
    deaths = "simulated-parish/deaths"
    for command in ("records delete 5", f"export {deaths} --format datapackage -o package", "backup b.db", "history"):
        outcome = run("--bank", raw, *command.split())
        said += [outcome.out, outcome.err]
    written = [path.read_bytes() for path in Path().rglob("*") if path.is_file()]
    assert len(written) > 2
    assert SECRET not in repr((said, written, content(location)))


def test_a_role_without_rights_is_told_so(role, bank):
    stranger = Bank(role())
    assert "does not give your role the right" in told(stranger.init)
    bank.init()
    assert "does not give your role the right" in told(stranger.history)


@pytest.mark.sqlite_only
def test_an_error_of_bare_sqlite_is_a_refusal(bank):
    def overfill():
        with Database("bagdad.db").write() as connection:
            driver_of(connection).execute("PRAGMA max_page_count = 1")
            driver_of(connection).execute("INSERT INTO counters VALUES (hex(zeroblob(99999)), 1)")

    bank.init()
    assert "bagdad.db is on a full disk" in told(overfill)
    with pytest.raises(sqlite3.IntegrityError), Database("bagdad.db").write() as connection:  # the program's own fault
        driver_of(connection).execute("INSERT INTO counters VALUES (NULL, 1)")


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("DO $$ BEGIN RAISE disk_full; END $$", "is on a full disk"),  # the server's code for it; no disk is filled
        ("DO $$ BEGIN RAISE data_corrupted; END $$", "is damaged"),
        ("SET TRANSACTION READ ONLY; DELETE FROM counters", "is read-only"),
        ("SELECT pg_terminate_backend(pg_backend_pid())", "was lost. A change is stored whole or not at all"),
    ],
)
@pytest.mark.parametrize("bare", [True, False])
def test_an_error_of_postgresql_is_a_refusal(new_postgresql_url, bank, location, statement, message, bare):
    def fail():
        with Database(location).write() as connection:
            (driver_of(connection).execute if bare else connection.exec_driver_sql)(statement)

    bank.init()
    with pytest.raises(BankError, match=message):
        fail()


def test_a_nul_for_postgresql_is_refused(new_postgresql_url):
    with pytest.raises(BankError, match="cannot store a text with a NUL"):
        Bank(author="a\0b").add_card("place", {"name": "P"})


def test_a_name_in_the_wrong_encoding_is_refused():
    with pytest.raises(BankError, match=r"cannot store 'Forl\\udcec'.*Nothing was changed"):
        Bank(author="Forl\udcec").add_card("place", {"name": "P"})
