"""The report: `build` gathers the findings, `sections` words them, and `render` writes them twice."""
