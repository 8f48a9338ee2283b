"""Plain Gaussian noise on many signals, beside the best of eleven peers and the first release."""

import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

import hybridshrink as hs
from benchmarks import mgcv
from benchmarks.accuracy import released
from benchmarks.accuracy.scoring import coverage, loss, seeded, tabulate
from benchmarks.peers import PEERS, mstl, remembered
from benchmarks.report import Row, Target, geometric, publish
from benchmarks.signals import PERIODS, SIGNALS, SMOOTH, spikes, true_means
from hybridshrink._inputs.validation import FloatArray

SAMPLES = {256: 12, 1024: 5, 4096: 2}
RATIOS = (7, 3)  # The signal's standard deviation over the noise's, which is 1


def adaptive(name: str, samples: FloatArray) -> list[FloatArray]:
    """mgcv's adaptive smooth, told any period. Its large basis is slow, and fits two samples."""
    columns = {"x": np.arange(1.0, samples.shape[1] + 1)}
    if name in PERIODS:  # The discrete fitter often fails to end on a season with a break.
        columns["phase"] = columns["x"] % PERIODS[name]
        call = f"bam(y ~ s(x, bs = 'ad', k = 40) + s(phase, bs = 'cr', k = {PERIODS[name]}))"
    else:
        k, samples = (40, samples) if name in SMOOTH else (100, samples[:2])
        call = f"bam(y ~ s(x, bs = 'ad', k = {k}), discrete = 4096)"
    return [mgcv.fitted(call, y=y, **columns) for y in samples]


def rivals(name: str, samples: FloatArray) -> dict[str, list[FloatArray]]:
    """Each peer's fits to the samples, or to the first few."""
    fits = {label: [remembered(peer, y) for y in samples] for label, peer in PEERS.items()}
    fits["mgcv adaptive"] = adaptive(name, samples)
    fits["the paper's hs"] = [hs.fit(y, method="hs").means for y in samples]
    if name in PERIODS:
        fits["MSTL"] = [remembered(partial(mstl, periods=(PERIODS[name],)), y)[1] for y in samples]
    return fits


def simulate(name: str, p: int, snr: int) -> tuple[FloatArray, FloatArray]:
    """The true means, and the samples."""
    truth = snr * true_means(SIGNALS.get(name, spikes), p)
    # Polynomials have so few parameters that their loss needs more samples.
    count = SAMPLES[p] * (4 if name in ("line", "parabola") else 1)
    return truth, truth + seeded(name, p, snr).normal(size=(count, p))


def score(name: str, p: int, snr: int) -> Row:
    warnings.simplefilter("ignore")  # The peers warn of their own searches.
    truth, samples = simulate(name, p, snr)
    # Nothing tells a lone spike from an outlier, so there the default is told.
    told = {"noise": "plain"} if name == "spikes" else {}
    fits = [hs.fit(y, progress=False, **told) for y in samples]
    means, bands = [fit.means for fit in fits], [fit.interval() for fit in fits]

    def over(theirs: list[FloatArray]) -> float:
        return loss(means[: len(theirs)], truth) / loss(theirs, truth)

    ratios = pd.Series({peer: over(theirs) for peer, theirs in rivals(name, samples).items()})
    return {
        "signal": name,
        "p": p,
        "SNR": snr,
        "loss": loss(means, truth),
        "peer": ratios.idxmax(),
        "ratio": ratios.max(),
        "over mgcv": ratios["mgcv adaptive"],
        "over SciPy": ratios.filter(like="SciPy").max(),
        "over release": over([released.fitted(y) for y in samples]),
        "risk": np.mean([fit.risk for fit in fits]),
        "coverage": coverage(bands, truth),
        "width": np.mean(np.diff(bands, axis=1)) / (2 * 1.96),
        "flagged": np.nan if told else np.mean([bool(fit.flags) for fit in fits]),
        "mistaken": np.nan if told else np.mean([bool(fit.noise.kinds) for fit in fits]),
    }


def targets(table: pd.DataFrame) -> Iterator[Target]:
    signals = table.groupby("signal", sort=False)
    kept, covered = signals["over release"].agg(geometric), signals.coverage.mean()
    yield Target("loss over the best peer's", geometric(table.ratio))
    yield Target("the worst case", table.ratio.max())
    if kept.notna().all():
        yield Target("loss over the first release's", geometric(kept), 1.03)
        yield Target(f"the worst signal, {kept.idxmax()}", kept.max(), 1.2)
    yield Target("coverage", covered.mean(), 0.98, 0.92)
    yield Target(f"the least coverage, {covered.idxmin()}", covered.min(), least=0.85)
    yield Target("taken for another kind of noise", table.mistaken.mean(), 0.05)
    yield Target("flagged", table.flagged.mean(), 0.05)


if __name__ == "__main__":
    table = tabulate(score, product([*SIGNALS, "spikes"], SAMPLES, RATIOS))
    publish("accuracy/plain", table, targets(table))
