"""The scoreboard: each answer of the default against its own truth, beside the last release."""

import argparse
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from benchmarks.report import Target, save
from benchmarks.scoreboard import coverage, sheet, trial
from benchmarks.scoreboard.running import SECTIONS, TRIAL, measure, run, section, worst
from benchmarks.scoreboard.versions import EARLIER, LAST, TODAY, library

Tables = dict[str, pd.DataFrame]  # By section


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.scoreboard", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"by default all of {', '.join(SECTIONS)}")
    add("--seed", type=int, default=0, help="0 is for tuning, and the others are held out")
    add("--quick", action="store_true", help="score a third of the cases")
    add("--size", type=int, help=f"the trial's fits, short and long (default {trial.SIZE})")
    add("--rows", type=Path, metavar="FILE.csv", help="write each case's row")
    add("--sheet", type=Path, metavar="FILE.png", help="draw the trial's twenty worst fits")
    add("--publish", action="store_true", help="write the results that the site reads")
    given = parser.parse_args()
    if unknown := set(given.sections) - set(SECTIONS):
        parser.error(f"no section is called {min(unknown)}. Choose from {', '.join(SECTIONS)}.")
    if given.publish and (given.sections or given.quick):
        parser.error("--publish needs the whole scoreboard: leave out the sections and --quick.")
    if given.size is not None and given.size < trial.LONG_EVERY:
        parser.error(f"--size must be at least {trial.LONG_EVERY}.")
    given.sections = given.sections or SECTIONS
    if given.sheet and not set(given.sections) & set(TRIAL):
        parser.error("--sheet draws the trial: add the section trial or trial_long.")
    return given


def whole_trial(tables: Tables) -> pd.DataFrame:
    return pd.concat([tables[name] for name in TRIAL if name in tables], ignore_index=True)


def measures(tables: Tables) -> dict[str, list[Target]]:
    found = {name: measure(name, table) for name, table in tables.items()}
    if set(TRIAL) <= set(tables):
        found |= {name: found[name][:2] for name in TRIAL}  # The whole trial gives the rest.
        return {"whole trial": measure("trial", whole_trial(tables))} | found
    return found


def show_worst(today: Tables, last: Tables) -> None:
    for name, table in today.items():
        figure, seconds = section(name).WORST, table.seconds.sum()
        print(f"\n{name}: {len(table)} cases in {seconds:.0f} s. Worst {figure}, today and {LAST}:")
        former = last[name].set_index("id").reindex(columns=[figure])[figure]
        for row in worst(name, table, 5).itertuples():
            line = f"{row.figure:9.3g}{former[row.id]:9.3g}  {row.id:4}: {row.case}  {row.error}"
            print(line.rstrip()[:160])


def show_breakdown(today: Tables, last: Tables) -> None:
    ours, theirs = trial.breakdown(whole_trial(today)), trial.breakdown(whole_trial(last))
    percent = "{:.0%}".format
    shares = ours.drop(columns="fits").map(percent)
    shares += " (" + theirs.drop(columns="fits").map(percent) + ")"
    print(f"\nThe trial by axis, today (and {LAST})")
    print(shares.assign(fits=ours.fits).to_string())


def show_measures(today: Tables, last: Tables) -> None:
    print(f"\n{'':70}{TODAY:>8}{LAST:>9}  target")
    former = measures(last)
    for name, targets in measures(today).items():
        before = {each.measure: each.write(each.measured) for each in former[name]}
        for k, each in enumerate(targets):
            label = f"{'' if k else name:14}{each.measure:56}"
            figures = f"{each.write(each.measured):>8}{before.get(each.measure, ''):>9}"
            print(f"{label}{figures}  {each.wanted:15}{each.verdict}".rstrip())


def publish(today: Tables, seed: int) -> None:
    """Write each section's targets, with the rows that the page on accuracy shows."""
    for name, targets in measures(today).items():
        if name == "whole trial":
            rows = trial.breakdown(whole_trial(today)).reset_index(names=["axis", "value"])
            save("scoreboard/trial", rows.assign(seed=seed), targets)
        elif name == "coverage":
            save("scoreboard/coverage", coverage.summary(today[name]), targets)
        elif name not in TRIAL:
            rows = worst(name, today[name], 5)[["id", "case", "figure"]]
            save(f"scoreboard/{name}", rows, targets)


def main() -> None:
    given = arguments()
    for release in LAST, EARLIER:
        library(release)  # Unpacked once, before the work is spread over processes
    last, today = {}, {}
    for name in tqdm(given.sections, unit="section", leave=False, disable=None):
        last[name] = run(name, given.seed, LAST, given.quick, given.size)
        today[name] = run(name, given.seed, TODAY, given.quick, given.size)
    show_worst(today, last)
    if set(TRIAL) & set(today):
        show_breakdown(today, last)
    show_measures(today, last)
    if given.rows:
        both = {TODAY: pd.concat(today.values()), LAST: pd.concat(last.values())}
        pd.concat(both, names=["version"]).droplevel(1).to_csv(given.rows)
    if given.sheet:
        sheet.draw(whole_trial(today), given.seed, given.sheet)
    if given.publish:
        publish(today, given.seed)


if __name__ == "__main__":
    main()
