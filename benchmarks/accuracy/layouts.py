"""Five kinds of noise on uneven layouts and from 30 to 100,000 levels, beside mgcv."""

from itertools import product

import numpy as np

from benchmarks.accuracy.noise_models import GAULSS, KINDS, PLAIN, bam
from benchmarks.accuracy.scoring import seeded, tabulate
from benchmarks.accuracy.specialists import score, simulate
from benchmarks.report import Row, Target, geometric, publish

_rng, _grid = seeded("layouts"), np.arange(1.0, 601)
UNEVEN = {
    "at random": np.sort(_rng.uniform(0, 400, 400)),
    "crowded at one end": np.sort(400 * _rng.uniform(size=400) ** 2),
    "with gaps": _grid[(_rng.uniform(size=600) > 0.25) & (np.abs(_grid - 200) > 30)],
    "with replicates": np.repeat(_grid[:80], _rng.integers(1, 10, 80)),
}
SAMPLES = {30: 12, 100: 6, 10**4: 2, 10**5: 2}
LAYOUTS = {**UNEVEN, **{f"{p:,} levels": np.arange(1.0, p + 1) for p in SAMPLES}}
NOISES = {"plain": PLAIN} | {
    kind: KINDS[kind] for kind in ("outliers", "sd along x", "overdispersed", "AR(1) 0.8")
}


def for_many_levels(model: str) -> str:
    """gaulss takes minutes there, so it gets the true weights; and bam's bins must be finer."""
    model = bam("weights = 64^-(x / max(x))") if model == GAULSS else model
    return model.replace("discrete = TRUE", "discrete = 10000")


def on_layout(layout: str, kind: str) -> Row:
    x, noise = LAYOUTS[layout], NOISES[kind]
    if len(x) > 1000:
        noise = noise._replace(models=[for_many_levels(model) for model in noise.models])
    case = simulate(kind, noise, "slow sine", x, SAMPLES.get(len(x), 4))
    return {"layout": layout, **score(case)}


if __name__ == "__main__":
    names = list(product(LAYOUTS, NOISES))
    names.remove(("with replicates", "AR(1) 0.8"))  # Its replicates would be equal.
    table = tabulate(on_layout, names).drop(columns=["signal", "told the period"])
    by_layout = table.groupby("layout", sort=False).ratio
    targets = [
        *(Target(f"{layout}, loss over mgcv's", geometric(ratios)) for layout, ratios in by_layout),
        Target("the worst case", table.ratio.max()),
        Target("coverage", table.coverage.mean(), 0.98, 0.9),
    ]
    publish("accuracy/layouts", table, targets)
