"""How the sections name things and write numbers."""

from __future__ import annotations

import math

from adversaries.guarantees.bounds import Setting
from boundcheck.output.messages import claim_of
from boundcheck.report.campaign import Attack
from boundcheck.report.findings import Paper
from boundcheck.report.record import file_name
from boundcheck.report.render.markup import Badge, Bar, Code, Inline, Math, Tone
from verify.results import Step

TITLES = {
    "alpha-regret": "Adversarial α-regret",
    "regret": "Stochastic regret",
    "dual-norm": "Dual norm",
    "budget": "Hard budget",
}
QUANTITIES = {"alpha-regret": "α-regret", "regret": "regret", "dual-norm": "dual norm", "budget": "overdraft"}
SYMBOLS = {"horizon": "T", "resources": "m", "rho": "ρ", "beta": "β"}
TUNINGS = {True: "β\xa0known", False: "β\xa0unknown"}
TONES: dict[str, Tone] = {
    "proved": "good",
    "refuted": "bad",
    "unproved": "open",
    "unread": "open",
    "conditional": "open",
    "cited": "plain",
}
NOTHING = "–"


def number(value: float | None, digits: int = 3) -> str:
    """That many significant digits, or all those before the point."""
    if value is None:
        return NOTHING
    if abs(value) < 10**digits:
        value = float(f"{value:.{digits}g}")
    if value and not 1e-7 <= abs(value) < 1e12:
        text = f"{value:.2e}"
    else:
        text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}" if value else "0"
    return text.replace("-", "−")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def percent(share: float) -> str:
    return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}".replace("-", "−")


def share_bar(share: float | None) -> Inline:
    return NOTHING if share is None else Bar(share, percent(share))


def parameters(setting: Setting, without: str = "") -> str:
    values = {**vars(setting), "horizon": f"{setting.horizon:,}"}
    return ", ".join(
        f"{symbol}\xa0=\xa0{values[name]}" for name, symbol in SYMBOLS.items() if name != without
    )


def where_found(attack: Attack) -> str:
    return f"{parameters(attack.target.setting)}, {TUNINGS[attack.target.known_beta]}"


def reached(attack: Attack) -> str:
    """The value, and for an estimate the wider half of its interval."""
    if not (estimate := attack.result.estimate):
        return number(attack.value)
    radius = max(estimate.regret.high - attack.value, attack.value - estimate.regret.low)
    return f"{number(attack.value)}\xa0±\xa0{number(radius, 2)}"


def achievement(attack: Attack) -> str:
    """What the witness does, beside the bound."""
    if attack.target.guarantee == "budget":
        least, limit = number(-attack.value), number(-attack.result.bound)
        return f"a budget falls to {least} against a floor of {limit}"
    quantity = QUANTITIES[attack.target.guarantee]
    return f"the {quantity} reaches {reached(attack)} against a bound of {number(attack.result.bound)}"


def outcome(attack: Attack) -> Badge:
    if attack.result.broken:
        return Badge("broken", "bad")
    if not attack.result.hypothesis_holds:
        return Badge("not claimed", "plain")
    return Badge("vacuous", "plain") if attack.result.vacuous else Badge("not broken", "good")


def verdict(name: str) -> Badge:
    return Badge(name, TONES[name])


def line(paper: Paper, step: Step) -> str:
    name = file_name(paper, step.place.file)
    return f"{step.place.line}" if name == paper.result.document.path.name else f"{name}:{step.place.line}"


def place(paper: Paper, step: Step) -> str:
    claim = claim_of(paper.result, step)
    return f"{claim.name if claim else 'Running text'}, line {line(paper, step)}"


def formula(step: Step) -> Inline:
    """As it was read. What could not be read is shown as it stands."""
    if step.reading:
        return Math(step.reading)
    return Code(step.source)


def mixed(sentence: str) -> Inline:
    """A sentence of the checker's, in which mathematics stands between dollar signs."""
    parts = sentence.split("$")
    if len(parts) % 2 == 0:
        return sentence
    return tuple(Math(part) if position % 2 else part for position, part in enumerate(parts))
