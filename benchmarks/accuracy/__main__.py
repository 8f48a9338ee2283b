"""Every accuracy benchmark: `make accuracy`. Each also runs alone, by the command it prints."""

from benchmarks.report import run_all

FITS = ["noises", "mixtures", "layouts", "real", "plain", "false_alarms", "gaps", "constants"]
ANSWERS = ["trend", "slope", "observations", "breaks", "rates", "constraints"]
run_all("benchmarks.accuracy", FITS + ANSWERS)
