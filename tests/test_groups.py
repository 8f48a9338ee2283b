"""A fit for each group of a long table, against `fit` on each group's rows."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import hybridshrink as hs

RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "site": RNG.choice(["north", "east", "<b>"], 240),
        "sex": RNG.choice(["f", "m"], 240),
        "day": pd.Timestamp("2020") + pd.to_timedelta(RNG.integers(0, 60, 240), "D"),
        "w": RNG.integers(0, 4, 240),
    },
    RNG.permutation(240),
)
TABLE["y"] = np.sin(TABLE.day.dt.day_of_year / 9) + TABLE.site.str.len() + RNG.normal(0, 0.3, 240)


@pytest.mark.parametrize("options", [{}, {"method": "pls", "order": 2, "weights": "w"}])
@pytest.mark.parametrize("by", ["site", ["site"], ["site", "sex"]])
def test_each_group_is_fitted_by_itself(by, options):
    fits = pickle.loads(pickle.dumps(hs.fit_groups("y", "day", data=TABLE, by=by, **options)))
    expected = {key: hs.fit("y", "day", data=rows, **options) for key, rows in TABLE.groupby(by)}
    assert list(fits) == list(expected)
    tidy = dict(list(fits.to_frame().groupby(by)))
    for key, fit in expected.items():
        pd.testing.assert_series_equal(fits[key].fitted, fit.fitted)
        pd.testing.assert_frame_equal(
            tidy[key].loc[:, "level":].reset_index(drop=True), fit.to_frame()
        )


def test_values_and_other_tables():
    expected = hs.fit_groups("y", "day", data=TABLE, by="site", weights="w", method="ms").to_frame()
    shuffled = hs.fit_groups(
        TABLE.y, TABLE.day[::-1], by=TABLE.site.sort_index(), weights=TABLE.w[::-1], method="ms"
    )
    pd.testing.assert_frame_equal(shuffled.to_frame(), expected)
    for data in pl.from_pandas(TABLE), pa.table(TABLE), TABLE.to_dict("list"):
        fits = hs.fit_groups("y", "day", data=data, by="site", weights="w", method="ms")
        assert_allclose(fits.to_frame()["mean"], expected["mean"])
        assert fits.summary().startswith("Fits of y along day by site: 3 groups")


def test_without_x_each_group_counts_its_own_rows():
    fits = hs.fit_groups(TABLE.y.to_numpy(), by=np.arange(240) % 2, method="ls")
    assert list(fits[1].levels) == list(range(120))
    assert list(fits.to_frame())[:2] == ["group", "level"]


def test_short_groups_are_reported():
    short = TABLE[:4].assign(site=["one", "one", "none", "none"], y=[1, 2, None, None])
    with pytest.warns(UserWarning, match="2 of 5 groups"):
        fits = hs.fit_groups("y", "day", data=pd.concat([TABLE, short]), by="site")
    assert (len(fits), list(fits.skipped)) == (3, ["none", "one"])
    assert "one" not in fits
    assert "Skipped 'one'" in fits.summary()
    assert "<b>\n" not in fits._repr_html_() and "&lt;b&gt;" in fits._repr_html_()
    with pytest.raises(KeyError, match="sigma2"):
        fits["one"]
    with pytest.raises(ValueError, match="No group could be fitted"):
        hs.fit_groups("y", "day", data=short, by="site")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"by": "town"}, "`by`.*no column 'town'"),
        ({"by": []}, "`by` is empty"),
        ({"by": TABLE.site.where(TABLE.w > 0)}, "`by` is missing"),
        ({"by": "site", "weights": TABLE.w.where(TABLE.site != "east", -1)}, "^`weights`"),
        ({"by": "site", "method": "loess"}, "^`method`"),
    ],
)
def test_faults_in_the_call_stop_everything(arguments, message):
    with pytest.raises(ValueError, match=message):
        hs.fit_groups("y", "day", data=TABLE, **arguments)


def test_one_warning_counts_the_doubtful_groups_and_their_panels_are_marked():
    table = TABLE.reset_index(drop=True)
    table.loc[(table.site == "east").idxmax(), "day"] = pd.Timestamp("1920")
    with pytest.warns(UserWarning) as caught:
        fits = hs.fit_groups("y", "day", data=table, by="site")
    doubtful = [key for key in fits if fits[key].flags]
    (message,) = (str(each.message) for each in caught)
    assert "east" in doubtful and len(doubtful) < 3
    assert f"{len(doubtful)} of 3 groups" in message and "'east'" in message
    assert [ax.get_title() for ax in fits.plot().axes if ax.texts] == doubtful
    plt.close("all")


def test_a_group_column_may_share_a_name_with_the_results():
    table = TABLE.rename(columns={"site": "level"})
    frame = hs.fit_groups("y", "day", data=table, by="level", method="ls").to_frame()
    assert list(frame)[:2] == ["level_group", "level"]


def test_a_panel_for_each_group():
    fits = hs.fit_groups("y", "day", data=TABLE, by=["site", "sex"], method="ms")
    assert [ax.get_title() for ax in fits.plot().axes] == [", ".join(key) for key in fits]
    (ax,) = fits.plot([("east", "m")]).axes
    assert len(ax.lines[0].get_ydata()) == fits["east", "m"].layout.n
    plt.close("all")
