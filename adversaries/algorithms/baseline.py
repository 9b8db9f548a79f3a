"""The baseline of the paper's Table 1.

It is the dual descent of Balseiro, Lu and Mirrokni, "The Best of Many Worlds: Dual Mirror Descent for Online
Allocation Problems", with Euclidean steps. For whole instances, pass `baseline=True` to `exact.replay` or
`kernel.run`.
"""

from __future__ import annotations

from collections.abc import Sequence

from adversaries.algorithms.online import ActionSet, Decision, DualMethod
from adversaries.model.instance import Action


class DualDescent(DualMethod):
    """Propose the maximiser, play it if it fits, and move the duals by the proposal either way.

    A round counts as forced when the proposal does not fit.
    """

    def step(self, request: Sequence[Action] | ActionSet) -> Decision:
        """Play one round. `request` is a menu whose first action is void, or an `ActionSet`."""
        void = self._observe(request)
        proposal = self._maximise(request)
        fits = all(used <= left for used, left in zip(proposal.action.consumption, self.budgets, strict=True))
        decision = proposal if fits else void
        self._play(decision)
        self._descend(proposal.action)
        return decision
