# Paths are relative to nbs/, where this file is linked.
project:
  type: website
  output-dir: _site

format:
  html:
    theme: default
    css: styles.css
    toc: true

website:
  title: hybridshrink
  favicon: images/icon.svg
  search: true
  page-navigation: true
  sidebar:
    style: docked
    search: true
    collapse-level: 1
    contents:
      - text: Overview
        href: index.ipynb
      - getting_started.ipynb
      - explorer.ipynb
      - section: The paper
        contents:
          - layout.ipynb
          - annihilators.ipynb
          - basis.ipynb
          - shrinkage.ipynb
          - pls.ipynb
          - monotone.ipynb
          - variance.ipynb
          - soft_threshold.ipynb
          - hybrid.ipynb
          - adaptation.ipynb
          - theory.ipynb
          - paper_notes.ipynb
      - section: Beyond the paper
        contents:
          - ensemble.ipynb
          - seasons.ipynb
          - parts.ipynb
          - splines.ipynb
          - multiscale.ipynb
          - local.ipynb
          - uncertainty.ipynb
          - diagnostics.ipynb
      - section: Case studies
        contents:
          - wine_study.ipynb
          - artificial_study.ipynb
          - uneven_study.ipynb
      - section: How to
        contents:
          - howto_files.ipynb
          - howto_stacks.ipynb
          - howto_sklearn.ipynb
          - howto_migrate.ipynb
      - section: Reference
        contents:
          - reference.ipynb
          - fitting.ipynb
          - options.ipynb
          - result.ipynb
          - levels.ipynb
          - plots.ipynb
          - many.ipynb
          - tables.ipynb
          - cli.ipynb
          - regressor.ipynb
          - datasets.ipynb
      - section: Benchmarks
        contents:
          - accuracy.ipynb
          - speed.ipynb
      - section: Numerics
        contents:
          - dense_basis.ipynb
          - modes.ipynb
          - compression.ipynb
          - fast_basis.ipynb
          - splits.ipynb
          - compiled.ipynb
      - section: Internals
        contents:
          - checks.ipynb
          - progress.ipynb
          - threads.ipynb
          - stacks.ipynb
          - tuning.ipynb
          - panels.ipynb
          - static_sliders.ipynb
          - file_rows.ipynb
          - file_outline.ipynb
          - file_numbers.ipynb
          - file_dates.ipynb
          - file_columns.ipynb
          - cli_columns.ipynb
          - cli_output.ipynb
      - contributing.ipynb
