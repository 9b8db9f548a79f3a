"""Saves the runs that refute steps, so that each message can end in a command that shows it."""

from __future__ import annotations

import json
import os
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from verify.errors import InputError
from verify.outputs import OutputFolder, create

if TYPE_CHECKING:
    from verify.results import CheckResult, Step

FOLDER = ".boundcheck"


def save_counterexamples(result: CheckResult, *, allow_outside: bool = False) -> dict[int, str]:
    """Writes each instance to `.boundcheck/` beside the paper; returns the replay commands by step."""
    examples = [(s, s.counterexample.instance) for s in result.steps if s.counterexample]
    instances = [(step, instance) for step, instance in examples if instance is not None]
    if not instances:
        return {}
    folder = OutputFolder(_folder(result.document.path.parent))
    options = ["--paper", str(result.document.path)]
    options += ["--spec", str(result.spec)] if result.spec_origin == "option" else []
    options += ["--allow-outside"] if allow_outside else []
    commands = {}
    for step, instance in instances:
        folder.make_room(name := instance_name(step))  # A run that the user has edited is kept.
        path = folder.write(name, json.dumps(instance) + "\n")
        commands[step.index] = replay_command(path, result, step, options)
    return commands


def instance_name(step: Step) -> str:
    return f"{Path(step.place.file).stem}-{step.place.line}-{step.place.column}.json"


def replay_command(instance: Path, result: CheckResult, step: Step, options: list[str]) -> str:
    """`options` are those that name the paper."""
    file = Path(step.place.file)
    included = ["--in", file.name] if file != result.document.path else []
    return shlex.join(
        ["boundcheck", "replay", str(instance), *options, "--line", str(step.place.line), *included]
    )


def _folder(beside: Path) -> Path:
    """A folder that git ignores, or a temporary one where the paper's folder cannot be written."""
    folder = beside / FOLDER
    try:
        folder.mkdir(exist_ok=True)
        if not folder.is_symlink() and os.access(folder, os.W_OK):
            if not os.path.lexists(ignore := folder / ".gitignore"):
                create(ignore, "*\n")
            return folder
    except (OSError, InputError):
        pass
    import tempfile

    return Path(tempfile.mkdtemp(prefix="boundcheck-"))
