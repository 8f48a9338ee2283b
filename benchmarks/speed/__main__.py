"""Every speed benchmark: `make bench`. Each also runs alone, by the command it prints."""

from benchmarks.report import run_all

run_all("benchmarks.speed", ["real", "sizes", "stacks", "paper", "reader", "sliders"])
