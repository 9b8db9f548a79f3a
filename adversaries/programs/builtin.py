"""Algorithm 1 of the paper, the edits of it that have names, and the baseline."""

from __future__ import annotations

from adversaries.programs.algorithm import Algorithm
from adversaries.programs.equivalence import same

_SHORT = "any(budget[i] < 1 for i in resources)"
_GREEDY = "argmax(reward(x) - sum(dual[i] * (use(x, i) - rho) for i in resources) for x in actions)"
_STEP = "dual[i] + eta * (use(action, i) - rho)"
_DESCEND = f"dual[i] = max({_STEP}, 0)"

#: Replenishing Dual Gradient Descent.
_LISTING = f"""\
dual[i] = 0
for t in rounds:
    if {_SHORT}:
        action = void
    else:
        action = {_GREEDY}
        {_DESCEND}"""


def _edited(old: str, new: str) -> Algorithm:
    return Algorithm.parse(_LISTING.replace(old, new).splitlines())


ALGORITHM_1 = Algorithm.parse(_LISTING.splitlines())
NO_GUARD = _edited(_SHORT, "False")
LATE_GUARD = _edited("< 1", "< 0")
NO_FREEZE = _edited(f"    {_DESCEND}", _DESCEND)
NO_PROJECTION = _edited(_DESCEND, f"dual[i] = {_STEP}")

#: The dual descent of Balseiro, Lu and Mirrokni, "The Best of Many Worlds: Dual Mirror Descent for Online
#: Allocation Problems", with Euclidean steps. The duals follow the proposal, whether or not it fits.
BASELINE = Algorithm.parse(
    f"""\
dual[i] = 0
for t in rounds:
    action = {_GREEDY}
    {_DESCEND}
    if any(budget[i] < use(action, i) for i in resources):
        action = void""".splitlines()
)


def recognised(algorithm: Algorithm) -> Algorithm:
    """Algorithm 1 or a named edit of it, if the algorithm is shown equal to one; or else itself."""
    named = (ALGORITHM_1, NO_GUARD, LATE_GUARD, NO_FREEZE, NO_PROJECTION)
    return next((known for known in named if same(algorithm, known)), algorithm)
