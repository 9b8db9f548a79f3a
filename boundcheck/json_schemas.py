"""The JSON Schemas in `schemas/`, for editors. `python -m boundcheck.json_schemas schemas` renews them."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import msgspec

from adversaries.model.instance_files import InstanceFile
from boundcheck.sweep.grid import GridFile
from verify.outputs import overwrite
from verify.spec.schema import Spec

_DIALECT = "https://json-schema.org/draft/2020-12/schema"
_EXACT_NUMBER = {
    "type": ["number", "string"],
    "pattern": r"^\s*[+-]?(\d+ */ *\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)\s*$",
}


def schema_files() -> dict[str, str]:
    """The text of each schema, by the name of its file."""
    schemas = {
        "instance": _schema(InstanceFile),
        "grid": _with_lone_values(_schema(GridFile)),
        "spec": _with_lone_values(_schema(Spec)),
    }
    return {f"{name}.schema.json": json.dumps(schema, indent=1) + "\n" for name, schema in schemas.items()}


def _schema(shape: type) -> dict[str, Any]:
    # `Fraction` is the only type of ours that msgspec does not know.
    return {"$schema": _DIALECT, **msgspec.json.schema(shape, schema_hook=lambda _: dict(_EXACT_NUMBER))}


def _with_lone_values(part: Any) -> Any:
    """In TOML files one value may stand for a list of one."""
    if isinstance(part, list):
        return [_with_lone_values(item) for item in part]
    if not isinstance(part, dict):
        return part
    inner = {key: _with_lone_values(value) for key, value in part.items()}
    if part.get("type") != "array" or part["items"].get("type") in ("array", "object"):
        return inner
    notes = {key: inner.pop(key) for key in ("description", "default") if key in inner}
    return notes | {"anyOf": [inner["items"], inner]}


if __name__ == "__main__":
    for file, text in schema_files().items():
        overwrite(Path(sys.argv[1], file), text)
