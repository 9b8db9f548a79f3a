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
from verify import outputs
from verify.data_files import DataFile
from verify.errors import InputError
from verify.files import read_text
from verify.schemas import check_format, convert

FORMAT = 1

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
    variant: Variant = Variant.PAPER
    format: int = FORMAT


_KEYS = InstanceFile.__struct_fields__


def load(
    path: Path,
    *,
    rho: Numeric | None = None,
    beta: Numeric | None = None,
    eta: Numeric | None = None,
    tuning: Tuning | None = None,
) -> Instance:
    """Read an instance. Given parameters replace the file's; `tuning` supplies an eta that it lacks."""
    return parse(read_text(path), path, rho=rho, beta=beta, eta=eta, tuning=tuning)


def parse(
    text: str,
    path: Path,
    *,
    rho: Numeric | None = None,
    beta: Numeric | None = None,
    eta: Numeric | None = None,
    tuning: Tuning | None = None,
) -> Instance:
    """`load`, for text that has been read from `path` already."""
    file = DataFile.parse_json(text, path)
    given = {key: value for key, value in {"rho": rho, "beta": beta, "eta": eta}.items() if value is not None}
    return _instance(file, {key: exact(value, key) for key, value in given.items()}, tuning)


def from_dict(data: object) -> Instance:
    """The instance that JSON data describes. Unknown keys are kept in `extra`."""
    return parse(json.dumps(data, default=str), Path("the instance"))


def _instance(file: DataFile, given: dict[str, Fraction], tuning: Tuning | None) -> Instance:
    check_format(file, FORMAT)
    merged = replace(file, data=file.data | given) if isinstance(file.data, dict) else file
    stored = convert(merged, InstanceFile, number=exact)
    if stored.eta is None and tuning is None:
        raise file.error((), "the key `eta` is missing")
    further = {key: value for key, value in file.data.items() if key not in _KEYS}
    try:
        instance = Instance(
            rho=stored.rho,
            beta=stored.beta,
            eta=1 if stored.eta is None else stored.eta,
            variant=stored.variant,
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
    return "{\n" + ",\n".join(f" {json.dumps(key)}: {texts[key]}" for key in data) + "\n}\n"


def to_dict(instance: Instance) -> dict[str, Any]:
    """The instance as JSON data, its further keys included."""
    return {
        "format": FORMAT,
        "rho": show(instance.rho),
        "beta": show(instance.beta),
        "eta": show(instance.eta),
        "variant": instance.variant.value,
        **{key: value for key, value in instance.extra.items() if key not in _KEYS},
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
