site_name: decmin
theme: readthedocs
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
nav:
  - index.md
  - How to:
      - roster.md
      - conference.md
      - cluster.md
      - graphs.md
      - flows.md
  - Theory:
      - tutorial.md
      - polyhedra.md
      - matroids.md
      - baseflows.md
      - connectivity.md
      - papers.md
  - Reference:
      - rules.md
      - api.md
      - cli.md
      - workbook.md
      - files.md
      - files-pairs.md
      - files-graphs.md
      - frames.md
      - rota.md
      - certificates.md
      - limits.md
      - benchmarks.md
      - architecture.md
