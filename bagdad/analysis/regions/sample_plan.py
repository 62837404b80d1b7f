"""How many parishes a sample needs, and which."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.region import RegionRequest, region_of
from bagdad.analysis.regions.regional_total import Sample
from bagdad.coding.notes import Note
from bagdad.coding.phrases import listed
from bagdad.engines import sampling
from bagdad.engines.arrays import FloatArray, IntArray
from bagdad.errors import MethodError, UsageError
from bagdad.store.database import Database

_FORMULA = Note(
    "sample-size",
    "The size is (CV of one parish / target CV)², which errs on the safe side if it is much of the region.",
)
_FEWEST_IN_A_STRATUM = 2


@dataclass(frozen=True)
class Aim:
    """Coefficients of variation are fractions. `size` takes the place of the size that they call for."""

    cv: float
    parish_cv: float | None
    correlation: float | None
    size: int | None
    seed: int

    def __post_init__(self) -> None:
        for option, value, most in (("cv", self.cv, 1), ("parish-cv", self.parish_cv, 3)):
            if value is not None and not 1e-4 <= value < most:
                raise UsageError(f"Give --{option} as a fraction, such as 0.05 for 5%, not {value:g}.")
        if self.correlation is not None and not 0 <= self.correlation < 1:
            raise UsageError(f"Give --correlation from 0 to under 1, not {self.correlation:g}.")
        if (self.size is not None and self.size < 2) or self.seed < 0:
            raise UsageError("Give a --size of 2 or more, and a --seed of 0 or more.")


@dataclass(frozen=True)
class SamplePlan(Estimate):
    """`sizes` has the parishes that each method needs. `table` is the sample drawn, or `sizes` if there is no list."""

    sizes: pd.DataFrame


def sizes_alone(aim: Aim) -> SamplePlan:
    if aim.parish_cv is None:
        raise UsageError("Name the parishes of the region, or give the CV of one parish with --parish-cv.")
    sizes = _sizes(aim.parish_cv, aim.correlation, aim.cv)
    inputs = (f"CV of one parish: {aim.parish_cv:g}",)
    summary = {"parish_cv": aim.parish_cv, "target_cv": aim.cv}
    return SamplePlan("sample-plan", "The size of a sample", sizes, inputs, (_FORMULA,), (), sizes, summary=summary)


def sample_plan(database: Database, request: RegionRequest, aim: Aim, period: int) -> SamplePlan:
    """Size a sample by the parishes that are already transcribed, and draw it from all."""
    with region_of(database, request) as region:
        parishes = region.parishes
    account = Account(assumptions=[_FORMULA], fallbacks=list(region.notes))
    (event,) = request.events
    pilot = Sample.of(region, event, period) if region.years else None
    start = request.first or (region.years.first_year if region.years else min(one.souls.times[0] for one in parishes))
    souls = region.by_parish(np.array([start + 0.5]))[:, 0]
    measured, largest = _from_the_pilot(pilot, souls, aim.cv) if pilot else (None, None)
    parish_cv = aim.parish_cv or measured
    correlation = aim.correlation
    if correlation is None and pilot and measured is not None:
        correlation = pilot.correlation
    if parish_cv is None and aim.size is None:
        raise MethodError(
            f"No two parishes have {event} for the same years, so their variation is unknown. "
            "Import some, or give --parish-cv or --size.",
            code="no-pilot",
        )
    sizes = _sizes(parish_cv, correlation, aim.cv, None if aim.parish_cv else largest)
    strata = np.unique([parish.stratum for parish in parishes], return_inverse=True)[1]
    wanted = aim.size or int(sizes["parishes"].iloc[0])
    if wanted >= len(parishes):
        text = f"{wanted} parishes are called for, and the region has {len(parishes)}, so all are taken."
        account.note("all-taken", text)
    chances = np.ones(len(souls))
    selected = np.ones(len(souls), np.bool_)
    random = np.random.default_rng(aim.seed)
    for stratum, size in enumerate(_allocated(souls, strata, wanted)):
        at = strata == stratum
        chances[at] = sampling.inclusion_probabilities(souls[at], size)
        selected[at] = sampling.draw_sample(chances[at], random)
    table = pd.DataFrame(
        {"place": [parish.name for parish in parishes]}
        | ({"stratum": [parish.stratum for parish in parishes]} if strata.any() else {})
        | {"souls": souls, "probability": chances, "selected": selected}
    )
    summary = {"parish_cv": parish_cv, "target_cv": aim.cv, "correlation": correlation, "parishes": selected.sum()}
    drawing = f"Parishes are drawn in proportion to their souls, with seed {aim.seed}."
    if strata.any():
        drawing += " Strata share the sample by their souls, with at least two each."
    account.assume("drawing", drawing)
    inputs = [f"population: {len(parishes)} parishes in {int(start)}"]
    if registers := region.registers(event):
        inputs.append(f"{event}: {listed([one.names for one in registers])}")
    return SamplePlan(
        "sample-plan",
        f"{region.name}: a sample for {event}",
        table,
        inputs=tuple(inputs),
        assumptions=tuple(account.assumptions),
        fallbacks=tuple(account.fallbacks),
        sizes=sizes,
        summary={name: float(value) for name, value in summary.items() if value is not None},
    )


def _from_the_pilot(pilot: Sample, souls: FloatArray, target: float) -> tuple[float | None, int | None]:
    """Return the mean CV of one parish, and how many of the largest parishes the predictive method needs."""
    cvs = []
    relative_variances = []
    for events, its_souls in zip(pilot.events.T, pilot.souls.T, strict=True):
        y = events[~np.isnan(events)]
        x = its_souls[~np.isnan(events)]
        if len(y) > 1 and y.sum() > 0:
            unbiased = 1 if len(y) == len(souls) else math.sqrt(len(y) / (len(y) - 1))
            cvs.append(unbiased * sampling.cv_of_one_parish(y, x))
            relative_variances.append(sampling.dispersion(y, x) / (y.sum() / x.sum()) ** 2)
    if not cvs:
        return None, None
    variance = float(np.mean(relative_variances))
    total = float(souls.sum())
    errors = [sampling.prediction_error(variance, taken, total) for taken in np.sort(souls)[::-1].cumsum()]
    return float(np.mean(cvs)), 1 + int(np.argmax(np.sqrt(errors) <= target * total))


def _sizes(parish_cv: float | None, correlation: float | None, cv: float, largest: int | None = None) -> pd.DataFrame:
    sizes = {} if parish_cv is None else {"design": sampling.sample_size(parish_cv, cv)}
    if parish_cv is not None and correlation is not None:
        kept = sampling.variance_kept_by_rotation(correlation)
        sizes["rotating"] = sampling.sample_size(parish_cv * math.sqrt(kept), cv)
    if largest:
        sizes["predictive"] = largest
    return pd.DataFrame({"method": list(sizes), "target_cv": cv, "parishes": list(sizes.values())})


def _allocated(souls: FloatArray, strata: IntArray, size: int) -> list[int]:
    """Share the sample among the strata by their souls, one parish at a time."""
    available = np.bincount(strata)
    totals = np.bincount(strata, souls)
    sizes = np.minimum(available, _FEWEST_IN_A_STRATUM)
    while sizes.sum() < min(size, len(souls)):
        sizes[np.argmax(np.where(sizes < available, totals / (sizes + 0.5), -1))] += 1
    return list(sizes.tolist())
