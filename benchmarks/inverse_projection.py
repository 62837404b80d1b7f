"""What 1,000 draws of an inverse projection cost against one run, and how often its intervals hold the truth.

The populations are simulated. The method is given neither their family nor their starting structure.
"""

import time
import timeit
from functools import partial

import numpy as np

from bagdad.engines.arrays import FloatArray
from bagdad.engines.balance import Accounts
from bagdad.engines.coale_demeny import FAMILIES, SINGLE_AGES
from bagdad.engines.cohort_sizes import best_start
from bagdad.engines.inverse_projection import DeathsByAge, Evidence, inverse_projection
from bagdad.engines.mortality_model import coale_demeny_model
from bagdad.engines.projection_draws import draw_projections
from bagdad.engines.resampling import interval
from bagdad.engines.simulated_history import simulate_history

DRAWS, TARGET = 1_000, 50
CLASSES = {"one": None, "0,5,50": np.array([0, 5, 50]), "single": np.arange(81)}
MODELS = [coale_demeny_model(family) for family in FAMILIES]


class Trial:
    """A simulated population, of which the method has the yearly events and a total every ten years."""

    def __init__(self, seed: int, people: int, years: int, classes: str) -> None:
        self.truth = truth = simulate_history(seed, people, years, FAMILIES[seed % 4], migration=0.002)
        times, edges, finest = np.arange(0, years + 1, 10), CLASSES[classes], DeathsByAge(SINGLE_AGES, truth.deaths)
        counts, exact = truth.people.sum(axis=1)[times], np.zeros((2, years))
        accounts = Accounts(
            truth.births, truth.deaths.sum(axis=1), times.astype(np.float64), counts, slice(0, years), exact
        )
        known = (Evidence(), None) if edges is None else (Evidence(finest.regrouped(edges)), finest)
        flows, random = accounts.balanced(), np.random.default_rng(0)
        start, evidence = best_start(flows, MODELS[0], *known)
        self.once = partial(inverse_projection, start.people, *flows[:3], MODELS[0], evidence=evidence)
        central = self.once()

        def drawn(draws: int) -> dict[str, FloatArray]:
            varied = accounts.drawn(draws, random)
            return draw_projections(central, start.doubt, varied, MODELS, evidence, childbearing_age=32, random=random)

        self.drawn = drawn


def main() -> None:
    print(f"classes | one run (ms) | {DRAWS:,} draws (ms) | ratio | within {TARGET}")
    for classes in CLASSES:
        trial = Trial(0, 5_000, 100, classes)
        one, many = (
            min(timeit.repeat(call, timer=time.process_time, number=1, repeat=3))
            for call in (trial.once, partial(trial.drawn, DRAWS))
        )
        print(f"{classes} | {1000 * one:.0f} | {1000 * many:.0f} | {many / one:.0f} | {many <= TARGET * one}")
    print("\npeople | classes | e0 covered | TFR covered | mean width of e0's interval")
    for people in (1_000, 5_000, 50_000):
        for classes in CLASSES:
            rows = []
            for seed in range(200, 216):
                trial = Trial(seed, people, 30, classes)
                drawn = trial.drawn(200)
                (low, high), (fewest, most) = interval(drawn["e0"]), interval(drawn["tfr"])
                e0, tfr = trial.truth.e0, trial.truth.tfr
                rows.append([(low <= e0) & (e0 <= high), (fewest <= tfr) & (tfr <= most), high - low])
            in_e0, in_tfr, width = np.mean(rows, axis=(0, 2))
            print(f"{people:,} | {classes} | {in_e0:.1%} | {in_tfr:.1%} | {width:.1f}")


if __name__ == "__main__":
    main()
