"""The published schemas say what the loaders check."""

import json
from pathlib import Path

from boundcheck.json_schemas import schema_files

FOLDER = Path(__file__).parents[2] / "schemas"


def test_the_published_schemas_are_current():
    published = {path.name: path.read_text() for path in FOLDER.glob("*.json")}
    assert published == schema_files(), "run: python -m boundcheck.json_schemas schemas"


def test_an_axis_of_a_grid_is_a_value_or_a_list():
    grid = json.loads(schema_files()["grid.schema.json"])["$defs"]["GridFile"]
    assert [form["type"] for form in grid["properties"]["horizon"]["anyOf"]] == ["integer", "array"]
    assert grid["additionalProperties"] is False
