# Paths are relative to nbs/, where this file is linked.
project:
  type: website
  output-dir: _site

format:
  html:
    theme: default
    css: styles.css
    toc: true
    include-in-header:
      # Search for each word by itself, so that "negative risk" finds "the risk is negative".
      text: |
        <script>
        addEventListener("DOMContentLoaded", () => {
          window.Fuse = class extends window.Fuse {
            constructor(pages, options) {
              super(pages, {...options, useExtendedSearch: true, threshold: 0.15});
            }
          };
        });
        </script>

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
      - guides/gallery.ipynb
      - reference/explorer.ipynb
      - playground.ipynb
      - guides/questions.ipynb
      - section: How to
        contents:
          - guides/howto_files.ipynb
          - guides/howto_stacks.ipynb
          - guides/howto_sklearn.ipynb
          - guides/howto_rule.ipynb
          - guides/howto_migrate.ipynb
      - section: The paper
        contents:
          - paper/overview.ipynb
          - paper/layout.ipynb
          - paper/annihilators.ipynb
          - paper/basis.ipynb
          - paper/economy.ipynb
          - paper/shrinkage.ipynb
          - paper/pls.ipynb
          - paper/monotone.ipynb
          - paper/variance.ipynb
          - paper/soft_threshold.ipynb
          - paper/hybrid.ipynb
          - paper/adaptation.ipynb
          - paper/rules.ipynb
          - paper/theory.ipynb
          - paper/paper_notes.ipynb
      - section: Case studies
        contents:
          - paper/wine_study.ipynb
          - paper/artificial_study.ipynb
          - paper/uneven_study.ipynb
      - section: The default
        contents:
          - default/model.ipynb
          - section: The noise
            contents:
              - default/sample.ipynb
              - default/families.ipynb
              - default/spread.ipynb
              - default/correlation.ipynb
              - default/spikes.ipynb
              - default/contest.ipynb
              - default/cleaning.ipynb
              - default/noise.ipynb
          - section: The seasons
            contents:
              - default/season.ipynb
              - default/periodogram.ipynb
              - default/periods.ipynb
              - default/profiles.ipynb
          - section: The trend
            contents:
              - default/parts.ipynb
              - default/trend.ipynb
              - default/splines.ipynb
              - default/growth.ipynb
              - default/walk.ipynb
              - default/multiscale.ipynb
              - default/detail_shrinkage.ipynb
              - default/all_parts.ipynb
              - default/blending.ipynb
          - section: The whole fit
            contents:
              - default/reading.ipynb
              - default/guesses.ipynb
              - default/choosing.ipynb
              - default/shortcut.ipynb
              - default/together.ipynb
              - default/averaging.ipynb
              - default/bands.ipynb
              - default/filling.ipynb
              - default/diagnostics.ipynb
              - default/wording.ipynb
      - section: Answers from a fit
        contents:
          - answers/decomposition.ipynb
          - answers/between.ipynb
          - answers/slope.ipynb
          - answers/gentle.ipynb
          - answers/trend.ipynb
          - answers/waves.ipynb
          - answers/jump_evidence.ipynb
          - answers/breaks.ipynb
          - answers/knowledge.ipynb
          - answers/cyclic.ipynb
          - answers/estimates.ipynb
      - section: Reference
        contents:
          - reference/reference.ipynb
          - reference/fitting.ipynb
          - reference/result.ipynb
          - reference/groups.ipynb
          - reference/plots.ipynb
          - reference/tables.ipynb
          - reference/cli.ipynb
          - reference/regressor.ipynb
          - reference/datasets.ipynb
      - section: Benchmarks
        contents:
          - guides/accuracy.ipynb
          - guides/speed.ipynb
      - section: Internals
        contents:
          - section: Inputs
            contents: internals/inputs/*.ipynb
          - section: The paper's search
            contents: internals/paper/*.ipynb
          - section: Numerics
            contents: internals/numerics/*.ipynb
          - section: Many series
            contents: internals/batch/*.ipynb
          - section: Files
            contents: internals/files/*.ipynb
          - section: Widgets
            contents: internals/widgets/*.ipynb
          - internals/*.ipynb
      - contributing.ipynb
