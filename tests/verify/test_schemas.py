"""A file that misses its schema is refused with the place, the cause and what was probably meant."""

from typing import Literal

import pytest

from verify.data_files import DataFile
from verify.errors import InputError
from verify.schemas import Table, check_format, convert


class Hint(Table):
    at: str
    via: list[str] = []


class Claim(Table):
    guarantee: Literal["regret", "budget"] | None = None
    hints: list[Hint] = []


class Example(Table):
    format: int
    roles: dict[Literal["horizon", "reward"], str] = {}
    claims: dict[str, Claim] = {}


TEXT = """format = 1
roles = { horizon = 'T' }

[claims.first]
guarantee = "budget"
hints = [
  { at = 'x = y', via = 'z' },
]

[claims."thm:second"]
guarantee = "regret"

[[claims."thm:second".hints]]
at = 'a'

[[claims."thm:second".hints]]
at = 'b'
"""


def load(folder, text):
    (folder / "example.toml").write_text(text)
    file = DataFile.read_toml(folder / "example.toml")
    check_format(file, 1, required=True)
    return convert(file, Example)


def test_one_value_stands_for_a_list_of_one(tmp_path):
    assert load(tmp_path, TEXT).claims["first"] == Claim("budget", [Hint("x = y", ["z"])])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"regret"', '"regert"', ":11:1: unknown guarantee `regert`; did you mean `regret`?"),
        ("via =", "vias =", ":7:19: unknown key `vias` in `claims.first.hints[0]`; did you mean `via`?"),
        ("at = 'b'", "at = 2", ":17:1: `claims.thm:second.hints[1].at` must be a string, not 2"),
        ("at = 'b'", "", ":16:23: the key `at` is missing in `claims.thm:second.hints[1]`"),
        ("horizon", "T", ":2:11: unknown key `T` in `roles`; the choices are horizon, reward"),
        ("{ horizon = 'T' }", "3", ":2:1: `roles` must be a table, not 3"),
        ("format = 1", "format = 2", ":1:1: format 2 is newer than this boundcheck reads (1); upgrade it"),
        ("format = 1", "format = '1'", ":1:1: `format` must be a whole number, not '1'"),
        ("format = 1", "", ": the file has no format version: put `format = 1` first"),
    ],
)
def test_messages(tmp_path, old, new, message):
    with pytest.raises(InputError) as refusal:
        load(tmp_path, TEXT.replace(old, new))
    assert str(refusal.value) == f"{tmp_path / 'example.toml'}{message}"
