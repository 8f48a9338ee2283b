# Paths are relative to nbs/, where this file is linked. The site is the notebooks in the sidebar.
project:
  type: website
  output-dir: _site
  render:
    - /*.ipynb
    - /guides/*.ipynb
    - /paper/*.ipynb
    - /default/*.ipynb
    - /answers/cycle_mean.ipynb
    - /answers/cyclic.ipynb
    - /answers/knowledge.ipynb
    - /answers/noise_shape.ipynb
    - /answers/unmodelled.ipynb
    - /reference/explorer.ipynb
    - /reference/reference.ipynb
  post-render: python -m tools.site

format:
  html:
    theme: default # Most others load fonts from the web.
    css: styles.css
    include-in-header: header.html
    html-math-method: katex
    html-table-processing: none
    toc: true
    grid:
      sidebar-width: 240px
      body-width: 800px
      margin-width: 210px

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
      - section: "The default: its core"
        contents:
          - default/prior.ipynb
          - default/kalman.ipynb
          - default/learning.ipynb
          - default/components.ipynb
      - section: "The default: its terms"
        contents:
          - default/trend.ipynb
          - default/rare.ipynb
          - default/rises.ipynb
          - default/axis.ipynb
          - default/seasons.ipynb
          - default/cycle.ipynb
          - default/marks.ipynb
          - default/effects.ipynb
          - default/correlated.ipynb
          - default/noise.ipynb
          - default/counts.ipynb
          - default/repeats.ipynb
          - default/closed.ipynb
      - section: "The default: what you can tell it"
        contents:
          - default/resolution.ipynb
          - answers/knowledge.ipynb
          - answers/cyclic.ipynb
          - default/subjects.ipynb
          - default/known_errors.ipynb
          - default/censoring.ipynb
          - default/tails.ipynb
          - default/lines.ipynb
          - default/terms.ipynb
      - section: "The default: its choice"
        contents:
          - default/model.ipynb
          - default/periodogram.ipynb
          - default/periods.ipynb
          - default/search.ipynb
          - default/starts.ipynb
          - default/averaging.ipynb
          - default/long.ipynb
          - default/algorithm.ipynb
          - default/template.ipynb
          - default/sharing.ipynb
      - section: "The default: its answers"
        contents:
          - answers/cycle_mean.ipynb
          - answers/noise_shape.ipynb
          - default/checks.ipynb
          - answers/unmodelled.ipynb
      - reference/reference.ipynb
      - section: Benchmarks
        contents:
          - guides/accuracy.ipynb
          - guides/speed.ipynb
      - contributing.ipynb
