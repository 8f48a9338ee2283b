"""Pickle sample fits, each beside what it answered: `python -m tools.write_pickles FOLDER`.

Run it once for each new format, into tests/stored/N, and never rewrite an older folder. Use the
oldest NumPy, pandas and scikit-learn that settings.ini allows, without pyarrow: newer ones read
their pickles, but not the reverse. Folder 0 was written with the package of commit 44a059d,
folder 1 with that of 29b5e06, folder 2 with that of 9d840a0, and folder 3 with version 0.4.0.
"""

import pickle
import sys
from itertools import chain
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import hybridshrink as hs
from hybridshrink.annihilators import difference_matrix

STORED = """method order alpha nu threshold q hybrid z shrinkage counts observed means risk sigma2
fitted residuals candidates components parts season periods"""
VERSION = tuple(map(int, hs.__version__.split(".")[:2]))


def first_samples():
    """Fits of each method and each kind of level, with some new levels to predict at."""
    rng, p = np.random.default_rng(0), 40
    t = np.arange(p)
    y = np.sin(t / 6) + rng.normal(0, 0.2, p)
    beyond = [-1, 2.5, p + 3]
    yield "auto", hs.fit(y), beyond
    yield "auto_known_noise", hs.fit(y, sigma2=0.04), beyond
    cycle = np.tile([2.0, 0.0, -1.0, -1.0], 16) + np.arange(64) / 30 + rng.normal(0, 0.2, 64)
    yield "auto_season", hs.fit(cycle), [-1, 2.5, 64, 65, 66, 67]
    for method in "ls", "js", "pls", "ms", "st", "hs":
        yield method, hs.fit(y, method=method), beyond
    yield "own_penalty", hs.fit(y[:24], method="pls", penalty=difference_matrix(24, 2)), beyond
    cosines = np.linalg.qr(np.cos(np.outer(t[:24] + 0.5, t[:24]) * np.pi / 24)).Q
    yield "own_basis", hs.fit(y[:24], method="ms", basis=cosines), beyond

    days = pd.date_range("2021-03-10", periods=p + 2, tz=ZoneInfo("Europe/Paris"))
    levels = {
        "month_ends": pd.date_range("2020-01-31", periods=p + 2, freq="ME"),
        "days": days.tz_localize(None),
        "zoned": days,
        "hours": pd.date_range("2021-03-27", periods=p + 2, freq="h", tz="UTC"),
        "periods": pd.period_range("2001Q1", periods=p + 2, freq="Q"),
        "durations": pd.to_timedelta(np.arange(p + 2), unit="min"),
    }
    gappy = np.where(t == 7, np.nan, y)
    for name, x in levels.items():
        yield name, hs.fit(pd.Series(gappy, x[:p].rename("when"), name="sales")), x[[7, -1]]
    x, weights = rng.uniform(0, 40, p).round(), rng.uniform(0.5, 2, p)
    x, y = x**1.1, np.sin(x / 6) + rng.normal(0, 0.2, p)
    yield "uneven", hs.fit(y, x, weights=weights), beyond
    yield "uneven_hs", hs.fit(y, x, weights=weights, method="hs"), beyond
    sizes = ["XS", "S", "M", "L", "XL", "XXL"]
    labels = pd.Categorical.from_codes(t % 5, sizes, ordered=True)
    yield "categories", hs.fit(t % 5 + rng.normal(0, 0.2, p), labels), ["M", "XXL"]
    for name, options in ("regressor", {}), ("regressor_pls", {"method": "pls", "order": 2}):
        yield name, hs.HybridShrinkRegressor(**options).fit(x[:, None], y), beyond


def bases():
    cosines, fast = hs.fast_basis.CosineBasis(20, 4.0), hs.fast_basis.FastBasis(100, 3, 4.0)
    return hs.penalty_basis(np.arange(12) ** 2, 2), cosines, fast


def later_samples():
    """Fits with the options that came after 0.1.0."""
    rng, t, beyond = np.random.default_rng(1), np.arange(48), [-1, 2.5, 51]
    wave, noise = np.sin(2 * np.pi * t / 48), rng.normal(0, 0.2, 48)
    yield "exposure", hs.fit(rng.poisson(5 * np.exp(wave)), exposure=np.full(48, 5)), beyond
    yield "trials", hs.fit(rng.binomial(9, 0.5 + wave / 3), trials=np.full(48, 9)), beyond
    yield "outliers", hs.fit(wave + noise * (1 + t / 9) + 15 * (t == 9)), beyond
    slow = lfilter([1], [1, -0.7], rng.normal(size=150))
    yield "correlated", hs.fit(slow, noise="correlated"), beyond
    yield "period", hs.fit(np.exp(t / 24) * (4 + t % 6) + noise, period=6), beyond
    yield "shape", hs.fit(t / 40 + noise, bounds=(0, 1), shape="increasing"), beyond
    yield "cyclic", hs.fit(wave + noise, cyclic=48), beyond
    for basis, count in zip(bases(), (1, 4, 4), strict=True):
        p = len(basis.eigenvalues)
        fit = hs.fit(slow[:p], weights=np.full(p, count), method="ms", basis=basis)
        yield f"basis_of_{p}", fit, beyond


def hard_samples():
    """Fits that reach the corners of format 1: gaps, drift, a link, a wave within the trend."""
    rng, t, beyond = np.random.default_rng(2), np.arange(144), [-9, 2.5, 66, 70.5, 160]
    noise = np.where(abs(t - 68) < 9, np.nan, rng.normal(0, 0.2, 144))
    yield "drift", hs.fit(np.cos(t * np.pi / 3 + t / 70) * (1 + t / 70) + noise, period=6), beyond
    yield "step", hs.fit((np.sin(t / 9) + 2 * (t > 100) + noise)[54:120]), beyond
    swing = np.sin(2 * np.pi * 2.84 * t / 144) + np.random.default_rng(2).normal(0, 0.2, 144)
    yield "swing", hs.fit(swing), beyond
    yield "growth", hs.fit(np.exp(t / 25 + noise)[:96]), beyond


def newest_samples():
    """Fits with the options that came after 0.2.0, and one with a jump."""
    rng, t, beyond = np.random.default_rng(3), np.arange(48), [-1, 2.5, 23.5, 51]
    y, sale = np.sin(t / 8) + rng.normal(0, 0.2, 48), rng.random(48) < 0.3
    yield "covariates", hs.fit(y + 2 * sale, covariates=pd.DataFrame({"sale": sale})), beyond
    yield "resolution", hs.fit(y, resolution=20), beyond
    yield "jump", hs.fit(y + 4 * (t > 23)), beyond


def seasonal_corners():
    """Fits that reach each kind of season that format 2 can hold."""
    rng, t, beyond = np.random.default_rng(4), np.arange(144), [-9, 2.5, 66, 70.5, 160]
    noise, wave = rng.normal(0, 0.2, 144), np.sin(t * np.pi / 6)
    drifting = np.cos(t * np.pi / 3 + t / 70) * (1 + t / 70)
    yield "drift", hs.fit(np.where(abs(t - 68) < 9, np.nan, drifting + noise), period=6), beyond
    yield "two_seasons", hs.fit(wave + (t % 5 == 0) + noise, period=[12, 5]), beyond
    yield "faint_season", hs.fit(noise[:60], period=7), beyond
    summer = t % 12 < 6
    yield "unseen_phases", hs.fit((wave + noise)[summer], t[summer], period=12), beyond
    cycle = lfilter([1], [1, -1.6, 0.92], rng.normal(size=300))
    yield "wandering", hs.fit(cycle + rng.normal(0, 0.5, 300)), beyond
    yield "seasonal_counts", hs.fit(rng.poisson(np.exp(1 + 1.5 * wave + t / 99))), beyond
    slow = lfilter([1], [1, -0.8], noise)
    yield "correlated_season", hs.fit(wave + slow, noise="correlated"), beyond

    hours = pd.date_range("2021-03-24", periods=240, freq="h", tz=ZoneInfo("Europe/Paris"))
    y = np.sin(hours.hour.to_numpy() * np.pi / 4) + (hours.hour > 8) + rng.normal(0, 0.1, 240)
    yield "summer_time", hs.fit(y[:200], hours[:200], period="24h"), hours[[3, 230]]
    days = pd.date_range("2019-12-01", "2023-12-26")
    y = rng.normal(0, 0.2, len(days)) + 3 * ((days.month == 12) & (days.day == 25))
    y += np.sin(days.dayofyear.to_numpy() * 2 * np.pi / 365.25)
    yield "marked_dates", hs.fit(y[:1140], days[:1140]), days[[24, -2, -1]]
    t = np.union1d(rng.choice(1200, 240), 17 + 365 * np.arange(4))
    y = np.sin(t / 150) + 3 * (t % 365 == 17) + rng.normal(0, 0.2, len(t))
    yield "marked_steps", hs.fit(y, t), [17, 17.3, 1477, 1478]


def other_corners():
    """Fits that reach the other corners of format 2: gaps, links, ties, no noise, and bins."""
    rng, t, beyond = np.random.default_rng(5), np.arange(80), [-9, 2.5, 40.5, 300, 900]
    noise, curve = rng.normal(0, 0.2, 80), np.sin(t / 9)
    yield "long_gap", hs.fit(curve + noise, t + 600 * (t > 40)), beyond
    yield "flat", hs.fit(np.full(20, 3.5)), beyond
    yield "exact_line", hs.fit(2.0 * t[:20] - 7), beyond
    yield "growth", hs.fit(np.exp(t / 20 + noise)), beyond
    yield "amounts", hs.fit(rng.gamma(0.7, np.exp(curve)) * (rng.random(80) < 0.6)), beyond
    yield "bend", hs.fit(abs(t - 40) / 4 + noise), beyond
    yield "copies", hs.fit(np.repeat(curve + noise, 3), np.repeat(t, 3)), beyond
    x = np.sort(rng.uniform(0, 80, 80))
    slow = lfilter([1], [1, -0.8], noise)
    yield "correlated_uneven", hs.fit(np.sin(x / 9) + slow, x, noise="correlated"), beyond
    table = pd.DataFrame({"price": rng.normal(10, 1, 80), "shop": rng.choice(list("abc"), 80)})
    rates = np.exp(3 + 2 * curve - 0.6 * (table.price - 10) + 0.5 * (table.shop == "b"))
    yield "counted_covariates", hs.fit(rng.poisson(rates), exposure=1, covariates=table), beyond
    yield "cyclic_counts", hs.fit(rng.poisson(np.exp(np.sin(t * np.pi / 40))), cyclic=80), beyond
    x = rng.integers(0, 60, 8300)
    yield "binned", hs.fit(np.sin(x / 9) + rng.normal(0, 1, 8300), x), beyond


def term_samples():
    """Fits with each component and option that format 3 added."""
    rng, t, beyond = np.random.default_rng(6), np.arange(96), [-9, 2.5, 40.5, 110]
    noise, curve = rng.normal(0, 0.2, 96), np.sin(t / 12)
    yield "known_errors", hs.fit(curve + noise, se=np.linspace(0.05, 0.2, 96)), beyond
    y = np.maximum(curve + noise, -0.3)
    yield "censored", hs.fit(y, censored=y == -0.3), beyond
    levels = rng.normal(size=8)[t % 8]
    yield "subjects", hs.fit(curve + noise + levels, t // 8, subject=t % 8), beyond
    yield "line", hs.fit(t / 30 + noise, trend="linear"), beyond
    yield "like", hs.fit(curve - noise, like=hs.fit(curve + noise)), beyond
    yield "rise", hs.fit(2 * np.tanh((t - 40) / 3) + noise), beyond
    yield "held", hs.fit((curve + noise)[t // 4 * 4]), beyond
    x = np.logspace(-2, 2, 96)
    yield "log_axis", hs.fit(np.sin(np.log(x)) + noise, x), beyond
    hours = np.arange(24 * 10) % 24
    sales = rng.normal(100 + 3 * hours, 9) * ((hours > 6) & (hours < 18))
    yield "closed_hours", hs.fit(sales), [3, 12, 250, 262]


def samples():
    yield from first_samples()
    if VERSION >= (0, 2):
        yield from later_samples()
    if VERSION == (0, 2):
        yield from hard_samples()
    if VERSION >= (0, 3):
        yield from newest_samples()
    if VERSION >= (0, 4):
        yield from term_samples()


def plain(value):
    """A value as built-in types, which any version of any library reads alike."""
    if isinstance(value, pd.DataFrame):
        return {"index": value.index.tolist(), **value.to_dict("list")}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return value.tolist() if hasattr(value, "tolist") else value


def stored_values(fit):
    """What a pickle must keep."""
    names = STORED.split()
    if fit.method == "auto":
        names += ["trend"] * (VERSION >= (0, 2)) + ["effects"] * (VERSION >= (0, 3))
    return {
        **{name: plain(getattr(fit, name)) for name in names},
        **({"noise": plain(vars(fit.noise))} if VERSION >= (0, 2) else {}),
        "levels": [str(level) for level in fit.levels],
        "rows": [str(label) for label in getattr(fit.fitted, "index", [])],
        "name": getattr(fit.fitted, "name", None),
    }


def answers(fit, x):
    """What a default fit works out on demand and without chance, at its levels and at `x`."""
    found = {"filled": fit.filled, "effects": fit.effects}
    for name in "breaks", "bends":
        found[name] = getattr(fit, name).astype({"level": str})
    for of in "mean", "trend", "season", "slope", "trend_slope", "observation":
        if of != "observation":
            found[of] = np.r_[fit.predict(fit.levels, of), fit.predict(x, of)]
        found[f"{of} band"] = np.c_[fit.interval(of=of), fit.interval(x=x, of=of)]
    return plain(found)


def write_answers(folder):
    """Open each stored default, and record its answers."""
    found = {}
    for path in sorted(folder.glob("*.pickle")):
        record = pickle.loads(path.read_bytes())
        model = pickle.loads(record["pickle"])
        fit = getattr(model, "fit_", model)
        if fit.method == "auto":
            found[path.stem] = answers(fit, record["x"])
    (folder / "answers.pkl").write_bytes(pickle.dumps(found, protocol=4))


def write_fits(folder, fits):
    for name, model, x in fits:
        fit = getattr(model, "fit_", model)
        if name in ("auto_season", "hs"):
            fit.summary()  # A fit that has been looked at also holds what it worked out.
        record = {
            "pickle": pickle.dumps(model, protocol=4),
            "stored": stored_values(fit),
            "x": x,
            "predicted": plain(fit.predict(x)),
            "band": [plain(limit) for limit in fit.interval()],
        }
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(record, protocol=4))


def main(folder):
    folder.mkdir(parents=True)
    write_fits(folder, chain(samples(), seasonal_corners(), other_corners()))
    write_answers(folder)
    waves = {basis: np.sin(np.arange(len(basis.eigenvalues))) for basis in bases()}
    records = [(basis, plain(y), plain(basis.analyze(y))) for basis, y in waves.items()]
    (folder / "bases.pkl").write_bytes(pickle.dumps(records, protocol=4))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
