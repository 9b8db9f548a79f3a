"""Instances as JSON: reading them with messages that name the place, and writing them exactly."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta, Struct

from adversaries.model.instance import MAX_HORIZON, Action, Instance, Item, Repeat, Variant
from adversaries.model.rationals import Numeric, exact, show
from adversaries.programs.algorithm import Algorithm
from verify import outputs
from verify.data_files import DataFile
from verify.errors import InputError
from verify.files import read_text
from verify.schemas import check_format, convert

#: Format 2 adds two keys. A file without them is written as format 1, which all releases read.
FORMAT = 2
_NEWER = {"algorithm", "margins"}

Tuning = Callable[[Instance], Fraction]
"""Chooses eta from an instance's other parameters."""


class ActionEntry(Struct, gc=False):
    """What one choice pays, from 0 to 1, and what it consumes of each resource, from -1 to 1."""

    reward: Fraction
    consumption: list[Fraction]


class RepeatEntry(Struct):
    """A part of the sequence that is played several times over."""

    repeat: Annotated[int, Meta(ge=0, le=MAX_HORIZON)]
    sequence: list[int | RepeatEntry]


class InstanceFile(Struct):
    """An input of the allocation problem. Further keys are kept and ignored."""

    rho: Annotated[Fraction, Meta(description="The budget of a round, strictly between 0 and 1.")]
    beta: Annotated[Fraction, Meta(description="The least that a void action replenishes, from 0 to 1.")]
    requests: Annotated[list[list[ActionEntry]], Meta(description="Menus. Action 0 is the void action.")]
    sequence: Annotated[list[int | RepeatEntry], Meta(description="The request index of each round.")]
    eta: Annotated[Fraction | None, Meta(description="The learning rate. Default: the paper's.")] = None
    variant: Variant | None = None
    algorithm: Annotated[list[str] | None, Meta(description="The lines of the program to play.")] = None
    margins: Annotated[list[Fraction], Meta(description="What each restoring action restores.")] = []
    format: int = 1


def _keys_of(is_format_2: bool) -> set[str]:
    keys = set(InstanceFile.__struct_fields__)
    return keys if is_format_2 else keys - _NEWER


def load(path: Path, *, tuning: Tuning | None = None, **given: Numeric | None) -> Instance:
    """Read an instance. A given rho, beta or eta replaces the file's; `tuning` supplies an eta it lacks."""
    return parse(read_text(path), path, tuning=tuning, **given)


def parse(text: str, path: Path, *, tuning: Tuning | None = None, **given: Numeric | None) -> Instance:
    """`load`, for text that has been read from `path` already."""
    parameters = {key: exact(value, key) for key, value in given.items() if value is not None}
    return _instance(DataFile.parse_json(text, path), parameters, tuning)


def from_dict(data: object) -> Instance:
    """The instance that JSON data describes. Unknown keys are kept in `extra`."""
    return parse(json.dumps(data, default=str), Path("the instance"))


def _instance(file: DataFile, given: dict[str, Fraction], tuning: Tuning | None) -> Instance:
    check_format(file, FORMAT)
    data = file.data
    if isinstance(data, dict):
        # In format 1 the newer keys have no meaning, so they are further keys like any other.
        further = {
            key: data[key] for key in data if key not in _keys_of(str(data.get("format")) in ("2", "2.0"))
        }
        data = {key: value for key, value in data.items() if key not in further or key not in _NEWER} | given
    stored = convert(replace(file, data=data), InstanceFile, number=exact)
    if stored.eta is None and tuning is None:
        raise file.error((), "the key `eta` is missing")
    algorithm = _algorithm(file, stored)
    try:
        instance = Instance(
            rho=stored.rho,
            beta=stored.beta,
            eta=1 if stored.eta is None else stored.eta,
            algorithm=algorithm,
            margins=stored.margins,
            requests=[[Action(a.reward, a.consumption) for a in menu] for menu in stored.requests],
            sequence=_read_sequence(stored.sequence),
            extra=json.loads(json.dumps(further, default=float)),
        )
    except InputError as error:
        # The model's messages open with the path of the value, such as `requests[3][1]`.
        opening = re.match(r"(?:\w+|\[\d+\]|\.)*", error.cause)
        route = [
            int(step) if step.isdigit() else step
            for step in re.findall(r"\w+", opening[0] if opening else "")
        ]
        raise file.error(() if given.keys() & route else tuple(route), error.cause) from None
    return instance.with_eta(tuning(instance)) if stored.eta is None and tuning else instance


def _algorithm(file: DataFile, stored: InstanceFile) -> Algorithm:
    if stored.algorithm is None:
        if stored.variant is Variant.CUSTOM:
            raise file.error(("variant",), 'the variant custom needs the key `algorithm`, and "format": 2')
        return (stored.variant or Variant.PAPER).algorithm
    if stored.variant not in (None, Variant.CUSTOM):
        raise file.error(("variant",), "`variant` and `algorithm` both say what to play; keep one")
    try:
        return Algorithm.parse(stored.algorithm)
    except InputError as error:
        raise file.error(("algorithm",), error.cause) from None


def _read_sequence(entries: list[int | RepeatEntry]) -> list[Item]:
    return [
        Repeat(e.repeat, _read_sequence(e.sequence)) if isinstance(e, RepeatEntry) else e for e in entries
    ]


def save(instance: Instance, path: Path) -> None:
    """Write an instance atomically. A file that is there is replaced only if it is an instance too."""
    if path.is_file() and _read_back(path):
        outputs.overwrite(path, dumps(instance))
    else:
        outputs.OutputFile(path).write(dumps(instance))


def is_witness(path: Path) -> bool:
    """Whether the file is an attack's witness, laid out byte for byte as `dumps` does it."""
    instance = _read_back(path)
    return (
        instance is not None and "attack" in instance.extra and path.read_bytes() == dumps(instance).encode()
    )


def _read_back(path: Path) -> Instance | None:
    try:
        return load(path, tuning=lambda instance: instance.eta)
    except InputError:
        return None


def dumps(instance: Instance) -> str:
    """The text of an instance file, with one request a line so that it reads and diffs well."""
    data = to_dict(instance)
    texts = {key: json.dumps(value) for key, value in data.items() if key != "requests"}
    texts["requests"] = "[\n  " + ",\n  ".join(map(json.dumps, data["requests"])) + "\n ]"
    if instance.variant is Variant.CUSTOM:
        texts["algorithm"] = "[\n  " + ",\n  ".join(map(json.dumps, data["algorithm"])) + "\n ]"
    return "{\n" + ",\n".join(f" {json.dumps(key)}: {texts[key]}" for key in data) + "\n}\n"


def to_dict(instance: Instance) -> dict[str, Any]:
    """The instance as JSON data, its further keys included."""
    newer: dict[str, Any] = {"margins": list(map(show, instance.margins))} if instance.margins else {}
    if instance.variant is Variant.CUSTOM:
        newer["algorithm"] = list(instance.algorithm.lines)
    return {
        "format": 2 if newer else 1,
        "rho": show(instance.rho),
        "beta": show(instance.beta),
        "eta": show(instance.eta),
        "variant": instance.variant.value,
        **newer,
        **{key: value for key, value in instance.extra.items() if key not in _keys_of(bool(newer))},
        "requests": [
            [{"reward": show(a.reward), "consumption": list(map(show, a.consumption))} for a in request]
            for request in instance.requests
        ],
        "sequence": _dump_sequence(instance.sequence),
    }


def _dump_sequence(sequence: Iterable[Item]) -> list[Any]:
    return [
        {"repeat": item.times, "sequence": _dump_sequence(item.sequence)}
        if isinstance(item, Repeat)
        else item
        for item in sequence
    ]
