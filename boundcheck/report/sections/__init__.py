"""The report's words, tables and figures: one module a section, the same for HTML and Markdown."""
