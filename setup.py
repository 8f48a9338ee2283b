"""Hand the metadata in settings.ini to setuptools, and compile the kernels if we can."""

import os
from configparser import ConfigParser
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

config = ConfigParser(default_section="unused")
config.read(Path(__file__).with_name("settings.ini"), encoding="utf-8")
settings = config["DEFAULT"]

# Cython's semantics for arithmetic and indexing become those of C, and it infers local types.
DIRECTIVES = dict.fromkeys(["boundscheck", "wraparound", "initializedcheck"], False)
DIRECTIVES |= dict.fromkeys(["cdivision", "cpow", "infer_types"], True)
# The inner loops are so short that vector instructions make the pass up to twice as slow.
FLAGS = [] if os.name == "nt" else ["-O3", "-fno-tree-vectorize", "-g0", "-fno-math-errno"]

kernels = [
    Extension(f"hybridshrink._kernels.{path.stem}", [path.as_posix()], extra_compile_args=FLAGS)
    for path in sorted(Path("hybridshrink/_kernels").glob("[a-z]*.py"))
]
kernels = cythonize(kernels, build_dir="build", compiler_directives=DIRECTIVES, quiet=True)
for kernel in kernels:
    kernel.optional = True  # With no compiler, the same files run as Python.

setup(
    ext_modules=kernels,
    options={"build_ext": {"parallel": os.cpu_count()}},
    description=settings["description"],
    author=settings["author"],
    keywords=settings["keywords"].split(),
    install_requires=settings["requirements"].split(),
    extras_require={name: value.split() for name, value in config["extras"].items()},
    entry_points={"console_scripts": settings["console_scripts"].split()},
)
