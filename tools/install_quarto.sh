#!/bin/sh
# Put `quarto` in the virtual environment that is named: conda-forge's build if micromamba is here,
# or else the makers' own package on PyPI.
set -eu
venv=$(cd "$1" && pwd)

if ! command -v micromamba >/dev/null; then
  exec "$venv/bin/python" -m pip install --quiet 'quarto-cli>=1.9,<2'
fi

micromamba create --quiet --yes --prefix "$venv/quarto" --channel conda-forge 'quarto>=1.9,<2'
# That build runs only in its activated environment.
cat >"$venv/bin/quarto" <<END
#!/bin/sh
exec "$(command -v micromamba)" run --prefix "$venv/quarto" "$venv/quarto/bin/quarto" "\$@"
END
chmod +x "$venv/bin/quarto"
