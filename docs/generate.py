"""Rewrite the generated tables of checks.md from the code. Run it as `make docs`."""

import re
from pathlib import Path

from bagdad.validation.checks import CHECKS
from bagdad.validation.thresholds import Thresholds

PAGE = Path(__file__).parent / "guides" / "checks.md"


def regenerated(page: str) -> str:
    checks = [f"| `{check.code}` | {check.severity} | {check.meaning} |" for check in CHECKS]
    limits = [
        f"| `{name}` | {field.default} | {field.description} |" for name, field in Thresholds.model_fields.items()
    ]
    tables = {
        "checks": ["| Code | Severity | Meaning |", "|---|---|---|", *checks],
        "thresholds": ["| Name | Default | Effect |", "|---|---|---|", *limits],
    }
    return re.sub(
        r"<!-- (\w+) -->.*?<!-- end -->",
        lambda match: "\n".join([f"<!-- {match[1]} -->", "", *tables[match[1]], "", "<!-- end -->"]),
        page,
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    PAGE.write_text(regenerated(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
