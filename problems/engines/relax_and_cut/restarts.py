"""How restarts differ, and what passes from one round to the next. Restart 0 is the published method."""

from typing import NamedTuple

from problems.arrays import Floats, Ints
from problems.context import Context, Handover
from problems.engines.relax_and_cut.pool import Duals
from problems.engines.relax_and_cut.relaxation import Relaxation
from problems.engines.relax_and_cut.settings import SubgradientParams
from problems.engines.relax_and_cut.steps import RULES


class Opening(NamedTuple):
    rule: int
    step_size: float
    duals: Duals | None


def choose_roots(context: Context, candidates: Ints, count: int) -> Ints:
    """The first candidates, or random ones in a restart. A later round keeps those of its multipliers."""
    if context._inherited:
        roots: Ints = context._inherited.state["roots"]
        return roots
    return context.rng.choice(candidates, count, replace=False) if context.restart else candidates[:count]


def open_run(relaxation: Relaxation, params: SubgradientParams, context: Context) -> Opening:
    step_size, duals = params.step_size, None
    if inherited := context._inherited:
        relaxation.discard(inherited.useless_edges)
        step_size, duals = inherited.state["step_size"], inherited.state["duals"]
    if context.restart:
        step_size *= 4 ** context.rng.uniform(-1, 0)
    return Opening((RULES.index(params.step_rule) + context.restart) % len(RULES), step_size, duals)


def perturb(multipliers: Floats, context: Context) -> None:
    """Scatter the multipliers of a restart after its first step; only slightly if they are inherited."""
    if context.restart:
        spread = 0.002 if context._inherited else 0.5
        multipliers *= context.rng.uniform(1 - spread, 1 + spread, len(multipliers))


def hand_over(relaxation: Relaxation, duals: Duals, step_size: float, context: Context) -> None:
    state = {"duals": duals, "step_size": step_size, "roots": relaxation.roots}
    context._handover = Handover(state, relaxation.useless_edges())
