"""Draw the default's fit to every public data file: `python -m benchmarks.accuracy.sheet`."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import hybridshrink as hs
from benchmarks import public_data

OUTPUT = Path(__file__).resolve().parents[2] / "build" / "sheets"
COLUMNS = {  # y and x, where None stands for the file's months
    "mcycle.csv": ("accel", "times"),
    "cps71.csv": ("logwage", "age"),
    "nottem.csv": ("value", "time"),
    "GLB.Ts+dSST.csv": ("J-D", "Year"),
    "AustralianWines.csv": ("Red", None),
    "international-airline-passengers.csv": ("column 2", None),
    "co2_mm_mlo.txt": ("average", None),
    "61111-0002.csv": ("Consumer price index", None),
}
Named = Iterator[tuple[str, hs.Fit]]


def series(folder: Path) -> Named:
    for name in pd.read_csv(folder / "peers.csv").series:
        yield name, hs.fit("y", "x", data=pd.read_csv(folder / f"{name}.csv"))


def archive(folder: Path) -> Named:
    return ((each.name, hs.fit(each.y)) for each in public_data.archive(folder))


def files(folder: Path) -> Named:
    for name, (y, x) in COLUMNS.items():
        table = hs.read_table(folder / name, missing=[-99.99, "-"])
        yield name, hs.fit(y, x or table.select_dtypes("period[M]").columns[0], data=table)


def draw(fits: list[tuple[str, hs.Fit]], path: Path) -> None:
    figure = Figure((22, 2.6 * len(fits) / 4), layout="constrained")
    for ax, (name, fit) in zip(figure.subplots(len(fits) // 4, 4).flat, fits, strict=True):
        fit.plot(ax)
        periods = textwrap.shorten(", ".join(f"{p:.4g}" for p in fit.periods or ()), 40)
        noise = ", ".join(fit.noise.kinds) or "plain"
        ax.set_title(f"{name}\nNoise: {noise}. Periods: {periods or 'none'}.", size=10)
        ax.get_legend().remove()
        print(f"--- {name}\n{fit}\n")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)
    print(f"Wrote {path}")


if __name__ == "__main__":
    for name, read in {"series": series, "data": files, "archive": archive}.items():
        fits = list(read(folder)) if (folder := public_data.folder(name)) else []
        for first in range(0, len(fits), 24):
            draw(fits[first : first + 24], OUTPUT / f"{name}-{first // 24 + 1}.png")
