"""Results, errors and warnings, as text and as JSON."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from verify.errors import InputError, Place


def plain(value: Any) -> Any:
    """The value in JSON's types. Fractions become numbers; what is not finite becomes null."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Fraction):
        # A JSON reader refuses thousands of digits, and a float ends near 2^1024.
        if abs(value) > sys.float_info.max:
            return None
        return int(value) if value.denominator == 1 else float(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Path):
        return str(value)
    return plain(value.tolist()) if hasattr(value, "tolist") else value


def print_json(data: Any) -> None:
    click.echo(json.dumps(plain(data), indent=2, allow_nan=False))


def error_text(error: InputError) -> str:
    return f"{error.place or 'boundcheck'}: error: {error.cause}"


def failure_text(error: BaseException) -> str:
    """An unexpected exception on one line."""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}".removesuffix(": ")


def error_json(error: InputError) -> dict[str, Any]:
    place = error.place or Place("")
    where = {"file": place.file, "line": place.line, "column": place.column}
    return {"error": error.cause} | {key: value or None for key, value in where.items()}


def warn(message: str) -> None:
    click.echo(f"warning: {message}", err=True)
