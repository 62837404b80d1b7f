"""Each way of installing, from a copy of the project, and then the demo in an unrelated folder."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

pytestmark = [pytest.mark.trial, pytest.mark.sqlite_only]


@pytest.fixture(scope="module")
def shell(root):
    """Run lines in one shell that knows nothing of the checkout, and stop at the first that fails."""
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "MAKE", "BAGDAD"))
    }
    pins = " ".join(filter(None, [environment.get("PIP_CONSTRAINT"), (root / "constraints.txt").as_uri()]))
    environment |= {"PIP_CONSTRAINT": pins, "PYTHON": sys.executable}

    def shell(folder, *lines):
        command = ["bash", "-ec", "\n".join(lines)]
        done = subprocess.run(
            command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return shell


@pytest.fixture(scope="module")
def repository(root, shell, tmp_path_factory):
    """What a commit of the working tree would hold."""
    folder = tmp_path_factory.mktemp("repository")
    for name in shell(root, "git ls-files -z --cached --others --exclude-standard").split("\0"):
        if (root / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(root / name, folder / name)
    author = "-c user.name=tester -c user.email=tester@example.org -c commit.gpgsign=false"
    shell(folder, "git init -q --template=", "git add -A", f"git {author} commit -q --no-verify -m 'The project'")
    return folder


@pytest.fixture(scope="module")
def activate(repository, shell, command_lines, tmp_path_factory):
    """A clean environment, made as the Italian guide says. Only the two names that Windows has are put otherwise."""
    clone = tmp_path_factory.mktemp("guide") / "Forlì e dintorni"
    shell(clone.parent, shlex.join(["git", "clone", "-q", str(repository), clone.name]))
    lines = [line for line, _ in command_lines("docs/guides/guida-rapida.md")]
    lines = [line.replace(r".venv\Scripts\activate", ". .venv/bin/activate") for line in lines]
    launcher = f'py() {{ {shlex.quote(sys.executable)} "$@"; }}'
    assert "true_e0" in shell(clone, launcher, *lines[: lines.index("bagdad demo") + 1])
    return shlex.join([".", str(clone / ".venv/bin/activate")])


@pytest.mark.parametrize("way", [pytest.param("wheel", marks=pytest.mark.wheel), "git"])
def test_the_demo_runs_outside_the_checkout(repository, shell, activate, tmp_path, way):
    if way == "wheel":  # by way of the sdist
        shell(".", shlex.join([sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", str(repository)]))
    source = "dist/*.whl" if way == "wheel" else f"git+{repository.as_uri()}"
    shell(".", activate, "pip uninstall -y bagdad", f"pip install {source}")
    (elsewhere := tmp_path / "somewhere else").mkdir()
    assert "true_e0" in shell(elsewhere, activate, "bagdad demo")
    assert (elsewhere / "bagdad-demo" / "projection.png").exists()
    installed = Path(shell(elsewhere, activate, "python -c 'from bagdad.bundled import *; print(MIGRATIONS)'").strip())
    assert "site-packages" in installed.parts
    assert list(installed.glob("versions/0001*.py"))
    assert "Simulated parish" in workbench_page(installed, elsewhere / "bagdad-demo")


def workbench_page(installed, folder):
    """Return the review page from the installed program, having fetched the files that the page needs."""
    program = next(parent / "bin" / "bagdad" for parent in installed.parents if (parent / "pyvenv.cfg").exists())
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "BAGDAD"))}
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    command = [program, "serve", "--no-browser"]
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            for path in ("", "/static/workbench.js", "/static/workbench.css", "/place/simulated-parish"):
                with browser.open(urljoin(address, path)) as response:
                    page = response.read().decode()
            return page
        finally:
            server.terminate()


def test_the_readmes_ways_to_install_work(root, repository, shell, activate, command_lines):
    """Its `bagdad` commands are run by test_docs_commands.py, and here every other that CI does not run itself."""
    lines = [line for line, _ in command_lines("README.md") if not line.startswith("bagdad ") or line == "bagdad demo"]
    of_ci = (root / ".ci" / "run").read_text().splitlines()
    assert "make test" in set(lines) & set(of_ci)
    shell(".", shlex.join(["git", "clone", "-q", str(repository), "clone"]))
    own_pipx = 'export PIPX_HOME="$PWD/../pipx" PIPX_BIN_DIR="$PWD/../bin" PIPX_MAN_DIR="$PWD/../man"'
    preparing = [activate, "pip uninstall -y bagdad", "pip install pipx", own_pipx, 'PATH="$PIPX_BIN_DIR:$PATH"']
    printed = shell("clone", *preparing, *(line for line in lines if line not in of_ci))
    assert printed.count("true_e0") == sum(line.endswith(" demo") for line in lines) >= 2
