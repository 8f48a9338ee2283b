"""The smoothers that the accuracy benchmark compares with, each a function from data to fit."""

import inspect
from functools import partial
from importlib.metadata import version

import numpy as np
import pywt
from scipy.signal import whittaker_henderson
from statsmodels.tsa.seasonal import MSTL
from whittaker_eilers import WhittakerSmoother

from benchmarks.cache import remember
from hybridshrink._inputs.validation import FloatArray

_VERSIONS = [version(name) for name in ("scipy", "PyWavelets", "statsmodels", "whittaker-eilers")]


def reml(y: FloatArray, order: int) -> FloatArray:
    try:
        return whittaker_henderson(y, lamb="reml", order=order).x
    except (np.linalg.LinAlgError, ValueError):
        # Its search fails on the way to an infinite weight: give it that limit.
        t = np.arange(len(y))
        return np.polynomial.Polynomial.fit(t, y, order - 1)(t)


def eilers(y: FloatArray, order: int) -> FloatArray:
    smoother = WhittakerSmoother(lmbda=1.0, order=order, data_length=len(y))
    search = smoother.smooth_optimal(y.tolist(), break_serial_correlation=False)
    return np.array(search.get_optimal().get_smoothed())


def wavelet(y: FloatArray, name: str, bayes: bool = False) -> FloatArray:
    """Translation-invariant denoising at full depth with reflected ends; len(y) is a power of 2."""
    p = len(y)
    coarse, *details = pywt.swt(np.r_[y, y[::-1]], name, int(np.log2(p)), trim_approx=True)
    sigma = np.median(np.abs(details[-1])) / 0.6745
    if bayes:
        spreads = [np.sqrt(max(np.mean(d**2) - sigma**2, 1e-12)) for d in details]
        kept = [pywt.threshold(d, sigma**2 / s) for d, s in zip(details, spreads, strict=True)]
    else:
        kept = [d * (np.abs(d) > sigma * np.sqrt(2 * np.log(p))) for d in details]
    return pywt.iswt([coarse, *kept], name)[:p]


def mstl(y: FloatArray, periods: tuple[int, ...]) -> FloatArray:
    """The trend and the whole fit, in two rows."""
    parts = MSTL(y, periods=periods).fit()
    return np.array([parts.trend, y - parts.resid])


def remembered(peer: partial[FloatArray], y: FloatArray) -> FloatArray:
    """`peer(y)`, from the cache unless the peer's code or its libraries have changed."""
    code = f"{inspect.getsource(peer.func)} {peer.keywords} {_VERSIONS}"
    return remember(code, [y], partial(peer, y))


PEERS: dict[str, partial[FloatArray]] = {
    **{f"SciPy REML, order {d}": partial(reml, order=d) for d in (1, 2, 3)},
    **{f"whittaker-eilers, order {d}": partial(eilers, order=d) for d in (2, 3)},
    "sym8 hard": partial(wavelet, name="sym8"),
    "Haar hard": partial(wavelet, name="haar"),
    "sym8 BayesShrink": partial(wavelet, name="sym8", bayes=True),
}
