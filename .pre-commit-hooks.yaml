# Name the paper's root file in `args`, as in `args: [main.tex]`: an edit to any part checks the whole.
- id: boundcheck
  name: boundcheck
  description: Verify every statement and step of a LaTeX paper.
  entry: boundcheck check
  args: [main.tex]
  language: python
  files: \.(tex|sty|toml)$
  pass_filenames: false
