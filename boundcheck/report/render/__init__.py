"""One document, as HTML and as Markdown. All escaping happens in this package."""
