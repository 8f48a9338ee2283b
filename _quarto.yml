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
      - reference/explorer.ipynb
      - section: The paper
        contents:
          - paper/layout.ipynb
          - paper/annihilators.ipynb
          - paper/basis.ipynb
          - paper/shrinkage.ipynb
          - paper/pls.ipynb
          - paper/monotone.ipynb
          - paper/variance.ipynb
          - paper/soft_threshold.ipynb
          - paper/hybrid.ipynb
          - paper/adaptation.ipynb
          - paper/theory.ipynb
          - paper/paper_notes.ipynb
      - section: Beyond the paper
        contents:
          - default/averaging.ipynb
          - default/season.ipynb
          - default/parts.ipynb
          - default/splines.ipynb
          - default/multiscale.ipynb
          - default/detail_shrinkage.ipynb
          - default/bands.ipynb
          - default/diagnostics.ipynb
      - section: Case studies
        contents:
          - paper/wine_study.ipynb
          - paper/artificial_study.ipynb
          - paper/uneven_study.ipynb
      - section: How to
        contents:
          - guides/howto_files.ipynb
          - guides/howto_stacks.ipynb
          - guides/howto_sklearn.ipynb
          - guides/howto_migrate.ipynb
      - section: Reference
        contents:
          - reference/reference.ipynb
          - reference/fitting.ipynb
          - internals/inputs/options.ipynb
          - reference/result.ipynb
          - internals/inputs/levels.ipynb
          - reference/plots.ipynb
          - internals/batch/many.ipynb
          - reference/tables.ipynb
          - reference/cli.ipynb
          - reference/regressor.ipynb
          - reference/datasets.ipynb
      - section: Benchmarks
        contents:
          - guides/accuracy.ipynb
          - guides/speed.ipynb
      - section: Numerics
        contents:
          - internals/numerics/dense_basis.ipynb
          - internals/numerics/modes.ipynb
          - internals/numerics/low_rank.ipynb
          - internals/numerics/fast_basis.ipynb
          - internals/numerics/splits.ipynb
          - internals/numerics/compiled.ipynb
      - section: Internals
        contents:
          - internals/inputs/validation.ipynb
          - internals/numerics/progress.ipynb
          - internals/numerics/threads.ipynb
          - internals/batch/stacks.ipynb
          - internals/widgets/explorer_state.ipynb
          - internals/widgets/panels.ipynb
          - internals/widgets/static_sliders.ipynb
          - internals/files/rows.ipynb
          - internals/files/outline.ipynb
          - internals/files/numbers.ipynb
          - internals/files/dates.ipynb
          - internals/files/columns.ipynb
          - internals/files/command_columns.ipynb
          - internals/files/command_output.ipynb
      - contributing.ipynb
