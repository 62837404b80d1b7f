"""`help(bank.x)` explains each parameter and the result, and its example runs."""

import doctest
import inspect
import shutil

import pytest

from bagdad import Bank

CALLS = {name: call for name, call in inspect.getmembers(Bank, inspect.isfunction) if not name.startswith("_")}
EXAMPLES = [name for name, call in CALLS.items() if ">>>" in (call.__doc__ or "")]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_runs(name, start_from, fixture_bank, root):
    start_from(fixture_bank)
    shutil.copytree(root / "fixtures/demo", ".", dirs_exist_ok=True)
    example = doctest.DocTestParser().get_doctest(CALLS[name].__doc__, {"Bank": Bank, "bank": Bank()}, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not outcome.failed, "".join(report)
