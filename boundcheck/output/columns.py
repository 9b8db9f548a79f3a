"""Plain-text tables."""


def table(rows: list[list[str]]) -> list[str]:
    """The rows as lines, in left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
