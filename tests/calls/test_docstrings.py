"""`help(bank.x)` explains each parameter and the result, and its example runs. A new call joins by itself."""

import doctest
import inspect
import pydoc
import re
import shutil

import pytest

from bagdad import Bank
from bagdad.calls.arguments import public_calls

CALLS = {name: call for name, call in inspect.getmembers(Bank, inspect.isfunction) if not name.startswith("_")}
EXAMPLES = [name for name, call in CALLS.items() if ">>>" in (call.__doc__ or "")]


def unexplained(call):
    """Name the parameters that a call's help leaves out, and those that it has but the call has not."""
    text = inspect.getdoc(call) or ""
    section = re.search(r"^Args:\n((?:    .*\n)+)", text, re.MULTILINE)
    explained = re.findall(r"^    \*?(\w+): \S", section[1] if section else "", re.MULTILINE)
    faults = set(inspect.signature(call).parameters).symmetric_difference(["self", *explained]) - {"self"}
    if not re.search(r"^Returns:\n    \S", text, re.MULTILINE):
        faults.add("Returns:")
    return faults


@pytest.mark.parametrize("name", CALLS)
def test_a_call_explains_each_parameter_and_its_result(name):
    call = CALLS[name]
    assert hasattr(call, "__wrapped__"), "Put @public_calls on its class."
    assert not unexplained(call), "Add a line under Args: or Returns:, or to calls/glossary.py."
    assert not unexplained(call.__wrapped__) - set(inspect.signature(call).parameters), "It has no such parameter."
    assert not inspect.getfullargspec(call.__wrapped__).varkw, "Spell out its keywords."


def test_a_new_call_gets_the_shared_lines_and_is_caught_without_its_own():
    @public_calls
    class NewCalls:
        def new(self, place, *, first=None, shape=None):
            """Do something new.

            Args:
                first: Its own first year.

            Returns:
                Nothing.
            """

        def bare(self):
            """Do something else."""

    assert unexplained(NewCalls.new) == {"shape"}
    assert unexplained(NewCalls.bare) == {"Returns:"}
    assert 'place: The place, such as "simulated-parish".\n    first: Its own first year.\n' in NewCalls.new.__doc__


def test_help_shows_the_signature_and_the_shared_lines():
    text = pydoc.render_doc(Bank().life_table, renderer=pydoc.plaintext)
    assert re.search(r"life_table\(\s*place: str,\s+\*,\s+method:", text)  # Python 3.13 gives each parameter a line
    assert "last: The last year, which is included." in text


def test_the_main_calls_have_an_example():
    assert set(EXAMPLES) >= {"import_files", "check", "export", "search", "life_table", "inverse_projection"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_runs(name, start_from, fixture_bank, root):
    start_from(fixture_bank)
    shutil.copytree(root / "fixtures/demo", ".", dirs_exist_ok=True)
    example = doctest.DocTestParser().get_doctest(CALLS[name].__doc__, {"Bank": Bank, "bank": Bank()}, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not outcome.failed, "".join(report)
