"""The limits that the checks use. Each series can have its own."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from bagdad.errors import UsageError, one_of


class Thresholds(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    married_age: int = Field(12, ge=0, description="`married-child` under this age")
    possible_age: int = Field(120, ge=0, description="`age-impossible` over this age")
    extreme_age: int = Field(100, ge=0, description="`age-extreme` over this age")
    youngest_spouse: int = Field(14, ge=0, description="`age-extreme` for a spouse under this age")
    youngest_mother: int = Field(13, ge=0, description="`age-extreme` for a mother under this age")
    oldest_mother: int = Field(52, ge=0, description="`age-extreme` for a mother over this age")
    age_slack_days: int = Field(31, ge=0, description="`age-mismatch` beyond this many days")
    sequence_slack_days: int = Field(90, ge=0, le=36_500, description="`out-of-sequence` beyond this many days")
    repeated_acts: int = Field(8, ge=4, le=1000, description="`double-entry` from a run of this many acts")
    gap_share_lost: float = Field(0.5, gt=0, lt=1, description="A gap has lost at least this share of its events")
    gap_false_alarm: float = Field(0.05, gt=0, le=1, description="The chance allowed of a false gap in a sound series")
    chance: float = Field(0.01, gt=0, lt=1, description="A warning on a period is less likely than this by luck")
    dip_share_lost: float = Field(0.2, gt=0, lt=1, description="A `dip` has lost at least this share of its events")
    level_step: float = Field(1.5, gt=1, description="`level-shift` from a step by this factor")
    unknown_share: float = Field(0.5, gt=0, le=1, description="`unknown-share` from this share of a decade")
    whipple: float = Field(110, gt=100, description="`age-heaping` from this index")
    child_deaths_per_birth: float = Field(0.1, ge=0, le=1, description="`infant-deficit` under this share")
    fewest_births_per_marriage: float = Field(2, ge=0, description="`ratio-implausible` under this")
    most_births_per_marriage: float = Field(8, gt=0, description="`ratio-implausible` over this")
    fewest_deaths_per_birth: float = Field(0.35, ge=0, description="`ratio-implausible` under this")
    most_deaths_per_birth: float = Field(2, gt=0, description="`ratio-implausible` over this, crises apart")
    lowest_crude_rate: float = Field(12, ge=0, description="`ratio-implausible` under this rate per 1,000")
    highest_crude_rate: float = Field(65, gt=0, description="`ratio-implausible` over this rate per 1,000")
    net_migration: float = Field(0.02, gt=0, description="`balance` beyond this yearly share of the population")


def changed_thresholds(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Validate settings, which may be given as text, and return those that differ from the defaults."""
    named = {
        one_of(name.replace("-", "_"), Thresholds.model_fields, "threshold"): value for name, value in settings.items()
    }
    try:
        return Thresholds(**named).model_dump(exclude_defaults=True)
    except ValidationError as error:
        fault = error.errors()[0]
        raise UsageError(f"The threshold {fault['loc'][0]} cannot be {fault['input']}. {fault['msg']}.") from None
