"""Where the folders that ship beside the code are: inside the package in a wheel, next to it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

MIGRATIONS = _ROOT / "migrations"
SCHEMAS = _ROOT / "schemas"
DEMO = _ROOT / "fixtures" / "demo"
SURVEYS = _ROOT / "fixtures" / "catalogue" / "surveys.toml"
