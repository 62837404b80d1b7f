"""The indicators that are read from the acts of baptism and of marriage."""

from collections.abc import Iterator

import numpy as np

from bagdad.analysis.indicators.flows import Flows
from bagdad.analysis.indicators.measure import Measure, scaled, share_of
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.acts import Acts
from bagdad.engines import intervals

_SPOUSES = {"men": "groom", "women": "bride"}


def from_baptisms(flows: Flows) -> Iterator[Measure]:
    if not (register := flows.data.series["births"]):
        return
    every = Acts.of(register, flows.years, Account())
    has_the_stillborn = every.count(every.stillborn) > 0
    for period in flows.periods:
        acts = every.within(period)
        if not acts.count():
            continue
        live = acts.take(~acts.stillborn)
        sex = live.codes("sex")
        boys = live.count(sex == "male")
        if girls := live.count(sex == "female"):
            yield Measure(
                "sex_ratio", period, scaled(intervals.odds(boys, girls), 100), boys + girls, live.count(sex == "")
            )
        # Where only the exceptions are marked, they would be all of those that state anything.
        if live.count(live.codes("legitimacy") == "legitimate"):
            yield from share_of("illegitimate_share", period, live, "legitimacy", "illegitimate")
            yield from share_of("foundling_share", period, live, "legitimacy", "foundling")
        if has_the_stillborn:
            share = acts.count(acts.stillborn) / acts.count()
            yield Measure("stillborn_share", period, intervals.wilson(share, acts.count()), acts.count())
        days = live.days_since_birth()
        if (known := ~np.isnan(days)).any():
            yield Measure(
                "days_to_baptism", period, intervals.median(days[known]), live.count(known), live.count(~known)
            )


def from_marriages(flows: Flows) -> Iterator[Measure]:
    if not (register := flows.data.series["marriages"]):
        return
    every = Acts.of(register, flows.years, Account())
    for period in flows.periods:
        acts = every.within(period)
        for sex, spouse in _SPOUSES.items():
            status = f"{spouse}_marital_status"
            single = acts.take(acts.codes(status) == "single")
            if not single.count():
                continue
            yield from share_of(f"remarriage_share_{sex}", period, acts, status, "widowed", "married")
            fewest, most = single.years_of_age(f"{spouse}_age")
            exact = fewest == most
            if events := single.count(exact):
                age = intervals.mean(fewest[exact] + 0.5, single.weight[exact])
                yield Measure(f"first_marriage_age_{sex}", period, age, events, single.count(~exact))
