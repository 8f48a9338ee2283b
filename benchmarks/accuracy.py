"""Loss, coverage and false alarms of the default estimator. Run with `make accuracy`."""

import warnings
import zlib
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
from scipy import sparse
from scipy.linalg import solveh_banded

import hybridshrink as hs
from benchmarks.peers import PEERS
from benchmarks.report import save
from benchmarks.signals import FURTHER, STANDARD, true_means
from hybridshrink._inputs.validation import FloatArray
from hybridshrink.annihilators import annihilator

SIGNALS = {**STANDARD, **FURTHER}
SAMPLES = {256: 24, 1024: 10, 4096: 4}
RATIOS = (7, 3)  # The signal's standard deviation over the noise's, which is 1


def case(name: str, p: int, ratio: int) -> dict[str, object]:
    warnings.simplefilter("ignore")  # The peers warn of their own searches.
    truth = ratio * true_means(SIGNALS[name], p)
    rng = np.random.default_rng([zlib.crc32(name.encode()), p, ratio])
    # Polynomials have so few parameters that their loss needs more samples.
    samples = truth + rng.normal(size=(SAMPLES[p] * (4 if name in ("line", "parabola") else 1), p))
    peers = {k: np.mean([(peer(y) - truth) ** 2 for y in samples]) for k, peer in PEERS.items()}
    fits = [hs.fit(y) for y in samples]
    lower, upper = np.swapaxes([fit.interval() for fit in fits], 0, 1)
    return {
        "signal": name,
        "standard": name in STANDARD,
        "p": p,
        "snr": ratio,
        "samples": len(samples),
        "loss": np.mean([(fit.means - truth) ** 2 for fit in fits]),
        "peer": min(peers, key=peers.__getitem__),
        "peer loss": min(peers.values()),
        "risk": np.mean([fit.risk for fit in fits]),
        "coverage": np.mean((lower <= truth) & (truth <= upper)),
        "width": np.mean(upper - lower) / (2 * 1.96),
        "flagged": np.mean([bool(fit.flags) for fit in fits]),
    }


def hindsight_loss(x: FloatArray, w: FloatArray, y: FloatArray, truth: FloatArray) -> float:
    """The least loss of a Whittaker smoother of order 1 to 3, over a grid of weights.

    Levels are first pooled in 1,000 equal bins, which costs a smooth mean nothing and keeps the
    banded solver accurate at the very large weights that it needs.
    """
    bins = np.minimum((x * 1000).astype(int), 999)
    weight, total, centres = np.bincount(bins, w), np.bincount(bins, w * y), np.arange(0.5, 1000)
    best = np.inf
    for order, nu in product((1, 2, 3), np.logspace(0, 15, 61)):
        rows = annihilator(centres, order)
        system = sparse.diags_array(weight) + nu * rows.T @ rows
        bands = [np.pad(system.diagonal(k), (k, 0)) for k in range(order, -1, -1)]
        means = np.interp(x * 1000, centres, solveh_banded(bands, total))
        best = min(best, np.mean(w * (means - truth) ** 2))
    return best


def irregular(name: str) -> dict[str, object]:
    rng, p = np.random.default_rng(1), 100_000
    x, w = np.sort(rng.uniform(size=p)), rng.integers(1, 6, p).astype(float)
    truth = SIGNALS[name](x, x * p)
    truth, losses = truth / truth.std(), []
    for y in truth + rng.normal(size=(2, p)) / np.sqrt(w):
        ours = np.mean(w * (hs.fit(y, x, weights=w, progress=False).fitted - truth) ** 2)
        losses.append((ours, hindsight_loss(x, w, y, truth)))
    label = f"10⁵ uneven, unbalanced levels ({name}), over Whittaker with hindsight"
    return {"measure": label, "measured": np.divide(*np.sum(losses, axis=0)), "target": 1.2}


def gaps(p: int) -> dict[str, object]:
    rng, losses = np.random.default_rng(2), []
    truth = 3 * true_means(STANDARD["trend and season"], p)
    for y in truth + rng.normal(size=(20 if p < 1000 else 2, p)):
        both = np.where(rng.uniform(size=p) < 0.05, np.nan, y), y
        losses.append([np.mean((hs.fit(v, progress=False).fitted - truth) ** 2) for v in both])
    label = f"season with 5% missing, p = {p:,}, over the complete series"
    return {"measure": label, "measured": np.divide(*np.sum(losses, axis=0)), "target": 1.3}


def main() -> None:
    with ProcessPoolExecutor() as pool:
        jobs = [pool.submit(irregular, name) for name in ("Smooth", "slow sine")]
        jobs += [pool.submit(gaps, p) for p in (500, 100_000)]
        cases = [pool.submit(case, *key) for key in product(SIGNALS, SAMPLES, RATIOS)]
        layouts = [job.result() for job in jobs]
        print(*layouts, sep="\n", flush=True)
        save("accuracy", cases=[job.result() for job in cases], layouts=layouts)
    print("Wrote benchmarks/results/accuracy.json; the site's Accuracy page sums it up.")


if __name__ == "__main__":
    main()
