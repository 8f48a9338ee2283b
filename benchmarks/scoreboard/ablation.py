"""What each start, penalty and special case is worth: the scoreboard with one switched off.

Run `python -m benchmarks.scoreboard.ablation`. It takes some minutes, and writes the table on the
page of the whole algorithm.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.accuracy.scoring import tabulate
from benchmarks.report import Row, publish
from benchmarks.scoreboard import running
from benchmarks.scoreboard.versions import TODAY
from hybridshrink._auto.starts import STARTS

SEED = 0
Switch = Callable[[], AbstractContextManager[object]]


def setting(name: str, value: object) -> Switch:
    return lambda: patch(f"hybridshrink._auto.{name}", value)


def without(start: str) -> Switch:
    return setting("starts.STARTS", tuple(each for each in STARTS if each.name != start))


SWITCHES: dict[str, Switch] = {
    "nothing": nullcontext,
    **{f"the start {each.name}": without(each.name) for each in STARTS},
    "the cost of setting aside": setting("averaging.set_aside", lambda candidate: 0.0),
    "the cost of roughness": setting("averaging.ROUGH_COST", 0.0),
    "the credit for leaving one out": setting("averaging.CROSS_CHECK", 0.0),
    "steep rises": setting("averaging.rises_for", lambda *arguments: []),
    "the logarithmic axis": setting("axis.SKEWED", 0.0),
    "keeping the ends": setting("series.ABSURD", -1.0),
    "widening the band": setting("posterior.widening", lambda df, spare: 1.0),
}
# Each column is a section, whether a third of its cases will do, and which of its measures to take.
COLUMNS = {
    "bad fits": ("trial", False, 0),
    "plain noise": ("plain", True, 0),
    "eight noises": ("noises", False, 0),
    "real series": ("real", True, 0),
    "sure breaks on rises": ("rises", True, 0),
    "shifts found": ("breaks", True, 3),
}


def _row(switch: str, name: str, k: int) -> Row:
    with SWITCHES[switch]():
        return running.row(name, SEED, k, TODAY)


def score(switch: str, name: str, quick: bool, place: int) -> float:
    table = tabulate(_row, [(switch, name, k) for k in running.cases(name, quick)])
    return float(running.measure(name, table)[place].measured)


def main() -> None:
    rows = {}
    for switch in SWITCHES:
        rows[switch] = {column: score(switch, *how) for column, how in COLUMNS.items()}
        print(switch, np.round(list(rows[switch].values()), 3), flush=True)
    table = pd.DataFrame.from_dict(rows, orient="index")
    losses = ["plain noise", "eight noises", "real series"]
    table[losses] /= table.loc["nothing", losses]
    publish("scoreboard/ablation", table.reset_index(names="without"), [])


if __name__ == "__main__":
    main()
