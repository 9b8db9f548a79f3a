"""Checks the data of a file against a msgspec schema, and words msgspec's complaints for people.

Declare each table as a `Table`, with `Literal` or an enum for names, `Annotated[..., msgspec.Meta(...)]` for
ranges and descriptions, and `Fraction` for exact numbers. In TOML, one value may stand for a list of one.
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

import msgspec
from msgspec import inspect as kinds

from verify.data_files import DataFile, Route
from verify.errors import InputError, brief

Shape = TypeVar("Shape")

_COMPLAINT = re.compile(r"(?P<cause>.*?)(?: - at (?P<key>`key` in )?`\$(?P<path>[^`]*)`)?", re.S)
_STEP = re.compile(r"\.([^.\[]+)|\[(\d+)\]|\[\.\.\.\]")
_WORDS = {
    "object": "a table",
    "array": "a list",
    "str": "a string",
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
}


class Table(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A table in which a misspelt key is an error."""


def check_format(file: DataFile, newest: int, *, required: bool = False) -> None:
    """Refuse a file of a format that this release cannot be sure to understand."""
    if not isinstance(file.data, Mapping):
        return
    if required and "format" not in file.data:
        raise file.error((), f"the file has no format version: put `format = {newest}` first")
    version = file.data.get("format", newest)
    if type(version) is int and version > newest:
        cause = f"format {version} is newer than this boundcheck reads ({newest}); upgrade it"
        raise file.error(("format",), cause)
    if str(version) not in {text for known in range(1, newest + 1) for text in (f"{known}", f"{known}.0")}:
        raise file.error(("format",), f"`format` must be a whole number up to {newest}, not {brief(version)}")


def convert(
    file: DataFile,
    shape: type[Shape],
    *,
    number: Callable[[object, str], Fraction] | None = None,
    other_names: Mapping[str, str] | None = None,
) -> Shape:
    """The file's data as `shape`, or an `InputError` with the place and the cause.

    `number` reads the values of `Fraction` fields; with it, a whole number may also be written `1e6` or
    `"100"`. `other_names` maps keys that users may try, in lower case, to the right ones.
    """
    root = kinds.type_info(shape)
    data = _with_lists(file.data, root) if file.syntax == "toml" else file.data

    def attempt(data: Any) -> Shape:
        hook = number and (lambda _, value: number(value, "it"))
        return msgspec.convert(data, shape, strict=number is None, dec_hook=hook)

    try:
        return attempt(data)
    except msgspec.ValidationError as error:
        raise _Complaint(file, str(error), data, root, attempt).worded(other_names or {}) from None
    except RecursionError:
        raise file.error((), "the data is nested too deeply") from None


def advice(name: str, known: Iterable[str]) -> str:
    """What to write in place of an unknown name."""
    choices = list(known)
    close = difflib.get_close_matches(name.strip().lower(), choices, 1)
    return f"did you mean `{close[0]}`?" if close else f"the choices are {', '.join(choices)}"


def route_text(route: Route) -> str:
    """A route as people write it: `claims.bound.uses[2]`."""
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in route).removeprefix(".")


def _matching(kind: kinds.Type, value: object) -> kinds.Type:
    """The type without its annotations; of a union, the member that is meant for such a value."""
    while isinstance(kind, kinds.Metadata):
        kind = kind.type
    if not isinstance(kind, kinds.UnionType):
        return kind
    members = [_matching(member, value) for member in kind.types if not isinstance(member, kinds.NoneType)]
    wanted = kinds.StructType | kinds.DictType if isinstance(value, Mapping) else kinds.CollectionType
    fitting = [member for member in members if isinstance(member, wanted)]
    return fitting[0] if fitting and isinstance(value, Mapping | list) else members[0]


def _inner(kind: kinds.Type, step: str | int) -> kinds.Type:
    if isinstance(kind, kinds.StructType):
        return next((field.type for field in kind.fields if field.encode_name == step), kinds.AnyType())
    if isinstance(kind, kinds.DictType):
        return kind.value_type
    return kind.item_type if isinstance(kind, kinds.CollectionType) else kinds.AnyType()


def _with_lists(value: Any, declared: kinds.Type) -> Any:
    """The data, with each lone value made a list where the schema asks for a list of such values."""
    kind = _matching(declared, value)
    if isinstance(kind, kinds.AnyType):
        return value
    if isinstance(value, dict):
        return {key: _with_lists(item, _inner(kind, key)) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_lists(item, _inner(kind, 0)) for item in value]
    if isinstance(kind, kinds.CollectionType):
        containers = kinds.CollectionType | kinds.StructType | kinds.DictType
        return value if isinstance(_matching(kind.item_type, value), containers) else [value]
    return value


class _Complaint:
    """One message of msgspec, traced to the value and the type that it is about."""

    def __init__(
        self, file: DataFile, message: str, data: Any, root: kinds.Type, attempt: Callable[[Any], object]
    ) -> None:
        parts = _COMPLAINT.fullmatch(message)
        assert parts
        self.file, self.cause, self.is_about_key = file, parts["cause"], bool(parts["key"])
        self.route: Route = ()
        self.value, self.kind = data, _matching(root, data)
        for name, position in _STEP.findall(parts["path"] or ""):
            step = int(position) if position else name or self._faulty_key(lambda: attempt(data), message)
            self.route += (step,)
            self.value = self.value[step]
            self.kind = _matching(_inner(self.kind, step), self.value)

    def _faulty_key(self, attempt: Callable[[], object], message: str) -> str:
        """msgspec leaves a dictionary's key out of its path, so the entries are tried one at a time."""
        for key, item in dict(self.value).items():
            self.value.clear()
            self.value[key] = item
            try:
                attempt()
            except msgspec.ValidationError as error:
                if str(error) == message:
                    break
        return str(key)

    def worded(self, other_names: Mapping[str, str]) -> InputError:
        if found := re.fullmatch(r"Object contains unknown field `(.*)`", self.cause, re.S):
            return self._unknown_key(found[1], other_names)
        if found := re.fullmatch(r"Object missing required field `(.*)`", self.cause):
            near = next((key for key in self.value if str(key).strip().lower() == found[1]), None)
            hint = f"; {near!r} must be spelled that way" if near else ""
            return self.file.error(self.route, f"the key `{found[1]}` is missing{self._within()}{hint}")
        if self.cause.startswith("Invalid enum value"):
            return self._unknown_name()
        subject = f"`{self._subject()}`" if self.route else "the file"
        if found := re.fullmatch(r"Expected `([^`]*)`(?:, got `.*`| (.*))", self.cause):
            return self.file.error(self.route, f"{subject} {self._requirement(found[1], found[2])}")
        if self.cause.startswith("it "):
            return self.file.error(self.route, f"{subject} {self.cause.removeprefix('it ')}")
        return self.file.error(self.route, f"{subject}: {self.cause}")

    def _subject(self) -> str:
        """In TOML the position in a list is left out, since the user may have written no list."""
        in_list = self.file.syntax == "toml" and isinstance(self.route[-1], int)
        return route_text(self.route[:-1] if in_list else self.route)

    def _within(self) -> str:
        return f" in `{route_text(self.route)}`" if self.route else ""

    def _requirement(self, expected: str, constraint: str | None) -> str:
        if constraint == "of length >= 1":
            return "has no value"
        words = _WORDS | ({"object": "an object"} if self.file.syntax == "json" else {})
        wanted = " or ".join(words.get(name, name) for name in expected.split(" | ") if name != "null")
        limit = f" {constraint}".replace(" >=", " of at least").replace(" <=", " of at most")
        return f"must be {wanted}{limit if constraint else ''}, not {brief(self.value)}"

    def _unknown_key(self, key: str, other_names: Mapping[str, str]) -> InputError:
        assert isinstance(self.kind, kinds.StructType)
        hint = advice(other_names.get(key.lower(), key), (field.encode_name for field in self.kind.fields))
        return self.file.error((*self.route, key), f"unknown key `{key}`{self._within()}; {hint}")

    def _unknown_name(self) -> InputError:
        if self.is_about_key and isinstance(self.kind, kinds.DictType):
            known = _names(self.kind.key_type)
            key = next(key for key in self.value if key not in known)
            cause = f"unknown key `{key}`{self._within()}; {advice(key, known)}"
            return self.file.error((*self.route, key), cause)
        what = next(step for step in reversed(self.route) if isinstance(step, str))
        hint = advice(str(self.value), _names(self.kind))
        return self.file.error(self.route, f"unknown {what} `{self.value}`; {hint}")


def _names(declared: kinds.Type) -> list[str]:
    kind = _matching(declared, "")
    if isinstance(kind, kinds.EnumType):
        return [str(member.value) for member in kind.cls]
    return [str(value) for value in kind.values if value] if isinstance(kind, kinds.LiteralType) else []
