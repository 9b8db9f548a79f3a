"""Instances as JSON: reading them with messages that name the place, and writing them exactly."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from adversaries.model.instance import MAX_NESTING, Action, Instance, Item, Repeat, Request
from adversaries.model.rationals import Numeric, brief, exact, show
from verify.errors import InputError, Place
from verify.files import read_text, write_atomically

FORMAT = 1
_KEYS = ("format", "rho", "beta", "eta", "variant", "requests", "sequence")

Tuning = Callable[[Instance], Fraction]
"""Chooses eta from an instance's other parameters."""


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
    rho: Numeric | None,
    beta: Numeric | None,
    eta: Numeric | None,
    tuning: Tuning | None,
) -> Instance:
    """`load`, for text that has been read from `path` already."""
    data = parse_json(text, path)
    given = {key: value for key, value in {"rho": rho, "beta": beta, "eta": eta}.items() if value is not None}
    try:
        if tuning and isinstance(data, dict) and "eta" not in data | given:
            untuned = from_dict(data | given | {"eta": 1})
            return untuned.with_eta(tuning(untuned))
        return from_dict(data | given if isinstance(data, dict) else data)
    except InputError as error:
        raise InputError(error.cause, error.place or _locate(text, path, error.cause, given)) from None


def save(instance: Instance, path: Path) -> None:
    """Write an instance atomically."""
    write_atomically(path, dumps(instance))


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


def from_dict(data: object) -> Instance:
    """The instance that JSON data describes. Unknown keys are kept in `extra`."""
    if not isinstance(data, Mapping):
        raise InputError('an instance is a JSON object with the keys "rho", "requests" and so on')
    check_format(data)
    requests = _list(_field(data, "requests"), "requests")
    return Instance(
        rho=_field(data, "rho"),
        beta=_field(data, "beta"),
        eta=_field(data, "eta"),
        variant=data.get("variant", "paper"),
        requests=[_read_request(menu, f"requests[{index}]") for index, menu in enumerate(requests)],
        sequence=_read_sequence(_field(data, "sequence"), "sequence", 0),
        extra=json.loads(json.dumps({key: data[key] for key in data if key not in _KEYS}, default=float)),
    )


def check_format(data: Mapping[str, Any]) -> None:
    """Refuse a stored file that this version cannot be sure to understand."""
    version = data.get("format", FORMAT)
    if type(version) is int and version > FORMAT:
        raise InputError(f"format {version} is newer than this boundcheck reads ({FORMAT}); upgrade it")
    if version not in (FORMAT, str(FORMAT)) or version is True:
        raise InputError(f"format must be {FORMAT}, not {brief(version)}")


def parse_json(text: str, path: Path) -> Any:
    """JSON with its decimals kept exact. A syntax error or a repeated key is an `InputError`."""
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = error.msg[:1].lower() + error.msg[1:]
        if not text.strip():
            cause = "the file is empty"
        elif text[error.pos : error.pos + 1] in tuple("“”‘’'"):
            cause += "; use straight double quotes"
        elif text.startswith(("//", "/*", "#", "```"), error.pos):
            cause = "JSON has no comments or fences; remove this line"
        elif text[: error.pos].rstrip().endswith(",") and text.startswith(("]", "}"), error.pos):
            cause = "remove the comma before this bracket"
        raise InputError(f"not valid JSON: {cause}", Place(str(path), error.lineno, error.colno)) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply", Place(str(path))) from None
    except InputError as error:
        raise InputError(error.cause, Place(str(path))) from None
    except (ValueError, ArithmeticError):
        raise InputError("the JSON holds a number with too many digits", Place(str(path))) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data and data[key] != value:
            raise InputError(f"the key {brief(key)} appears twice in one object, with different values")
        data[key] = value
    return data


def _field(data: Mapping[str, Any], key: str, where: str = "") -> Any:
    if key in data:
        return data[key]
    near = next((other for other in data if str(other).strip().lower() == key), None)
    hint = f"; {near!r} must be spelled that way" if near else ""
    raise InputError(f'{where and f"{where}: "}the key "{key}" is missing{hint}')


def _list(value: object, where: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{where}: expected a list, not {brief(value)}")
    return list(value)


def _read_request(menu: object, where: str) -> Request:
    return tuple(_read_action(action, f"{where}[{k}]") for k, action in enumerate(_list(menu, where)))


def _read_action(data: object, where: str) -> Action:
    if not isinstance(data, Mapping):
        raise InputError(f'{where}: expected an object with "reward" and "consumption", not {brief(data)}')
    consumption = _list(_field(data, "consumption", where), f"{where}.consumption")
    reward = _field(data, "reward", where)
    try:
        return Action(exact(reward, "the reward"), consumption)
    except InputError as error:
        raise InputError(f"{where}: {error.cause}") from None


def _read_sequence(data: object, where: str, depth: int) -> list[Item]:
    if depth > MAX_NESTING:
        raise InputError(f"the sequence nests repeats more than {MAX_NESTING} deep")
    items: list[Item] = []
    for position, item in enumerate(_list(data, where)):
        if isinstance(item, Mapping):
            here = f"{where}[{position}]"
            body = _read_sequence(_field(item, "sequence", here), f"{here}.sequence", depth + 1)
            items.append(Repeat(_whole(_field(item, "repeat", here)), body))
        else:
            items.append(_whole(item))
    return items


def _whole(value: Any) -> Any:
    """Programs write whole numbers as 1e6, 100.0 or "100". Anything else is left for `Instance` to refuse."""
    if isinstance(value, Decimal | float | str):
        try:
            number = exact(value)
        except InputError:
            return value
        return int(number) if number.denominator == 1 else value
    return value


def _dump_sequence(sequence: Iterable[Item]) -> list[Any]:
    return [
        {"repeat": item.times, "sequence": _dump_sequence(item.sequence)}
        if isinstance(item, Repeat)
        else item
        for item in sequence
    ]


def _locate(text: str, path: Path, cause: str, given: Iterable[str]) -> Place:
    """The line and column of the value whose path, such as `requests[3][1]`, opens `cause`."""
    route = re.match(rf"(?:{'|'.join(_KEYS)})\b(?:\[\d+\]|\.\w+)*", cause)
    if not route or route[0] in given:
        return Place(str(path))
    skip, separators = json.JSONDecoder().raw_decode, re.compile(r"[\s,:]*")

    def next_value(position: int) -> int:
        return position + len(separators.match(text, position)[0])  # type: ignore[index]

    at = next_value(0)
    for step in re.findall(r"\w+", route[0]):
        at = next_value(at + 1)
        if step.isdigit():
            for _ in range(int(step)):
                at = next_value(skip(text, at)[1])
            continue
        while True:
            key, end = skip(text, at)
            at = next_value(end)
            if key == step:
                break
            at = next_value(skip(text, at)[1])
    return Place(str(path), text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at))
