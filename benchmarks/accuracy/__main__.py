"""Every accuracy benchmark: `make accuracy`. Each also runs alone, by the command it prints."""

from benchmarks.report import PEERS_ONLY, run_all

CACHED, OTHERS = ["held_out", "answers"], ["archive"]
run_all("benchmarks.accuracy", CACHED if PEERS_ONLY else CACHED + OTHERS)
