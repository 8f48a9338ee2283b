"""How often plain noise is taken for another kind, in short series and on uneven layouts."""

import numpy as np

import hybridshrink as hs
from benchmarks.accuracy.layouts import UNEVEN
from benchmarks.accuracy.noise_models import PLAIN
from benchmarks.accuracy.scoring import kinds_found, seeded, tabulate
from benchmarks.report import Row, Target, publish
from benchmarks.signals import SIGNALS, SMOOTH

LAYOUTS = {**{f"{p} levels": np.arange(1.0, p + 1) for p in (30, 60, 120)}, **UNEVEN}


def score(layout: str) -> Row:
    rng, x = seeded(layout), LAYOUTS[layout]
    truths = [PLAIN.means(SIGNALS[name](x / x[-1], x)) for name in SMOOTH]
    fits = [hs.fit(rng.normal(truth), x) for truth in truths * 5]
    mistaken = np.mean([bool(fit.noise.kinds) for fit in fits])
    return {"layout": layout, "fits": len(fits), "mistaken": mistaken, "found": kinds_found(fits)}


if __name__ == "__main__":
    table = tabulate(score, zip(LAYOUTS))
    target = Target("taken for another kind of noise", table.mistaken.mean(), 0.05)
    publish("accuracy/false_alarms", table, [target])
