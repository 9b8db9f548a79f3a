"""Check the proofs in a LaTeX paper, rederive its constants, and attack its guarantees.

The names in `__all__` are the whole public API. Each is loaded when it is first used, so that importing
the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from adversaries.algorithms.continuous import ConvexActions as ConvexActions
    from adversaries.algorithms.continuous import CustomActions as CustomActions
    from adversaries.algorithms.exact import replay as replay
    from adversaries.algorithms.online import DualDescent as DualDescent
    from adversaries.algorithms.online import ReplenishingDualDescent as ReplenishingDualDescent
    from adversaries.model.instance import Action as Action
    from adversaries.model.instance import Instance as Instance
    from adversaries.model.instance import Repeat as Repeat
    from boundcheck.api import attack as attack
    from boundcheck.api import check as check
    from boundcheck.api import load_instance as load_instance
    from boundcheck.api import prove as prove
    from boundcheck.api import save_instance as save_instance
    from boundcheck.api import tune as tune
    from boundcheck.api import tune_bound as tune_bound
    from verify.errors import InputError as InputError

_EXPORTS = {
    "boundcheck.api": ("check", "prove", "tune", "tune_bound", "attack", "load_instance", "save_instance"),
    "adversaries.algorithms.online": ("ReplenishingDualDescent", "DualDescent"),
    "adversaries.algorithms.continuous": ("ConvexActions", "CustomActions"),
    "adversaries.algorithms.exact": ("replay",),
    "adversaries.model.instance": ("Action", "Instance", "Repeat"),
    "verify.errors": ("InputError",),
}
__all__ = [name for names in _EXPORTS.values() for name in names]


def __getattr__(name: str) -> object:
    for module, names in _EXPORTS.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
