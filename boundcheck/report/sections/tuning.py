"""The learning rate that the proof asks for, beside the one that is stated."""

from __future__ import annotations

from collections.abc import Iterator

from boundcheck.report.findings import Findings
from boundcheck.report.render import markup as m
from boundcheck.report.render import plots
from boundcheck.report.sections import words
from verify.tuning.results import Curve, Rate, Tuning

_CURVE = plots.Style("the proof's bound", plots.INK)
_LEAST = plots.Style("its minimiser", plots.BLUE, dashed=True)
_STATED = plots.Style("a stated rate", plots.ORANGE, marker="D")


def tuning(findings: Findings) -> Iterator[m.Block]:
    groups: dict[object, list[tuple[Tuning, Curve | None]]] = {}
    for tuned, curve in findings.paper.tunings:
        rates = tuple((rate.rate, rate.stated, rate.delivered) for rate in tuned.rates)
        groups.setdefault((tuned.minimum.bound, rates, bool(tuned.failing)), []).append((tuned, curve))
    for number, group in enumerate(groups.values(), 1):
        tuned, curve = group[0]
        yield m.Heading(" and ".join(each.name for each, _ in group))
        yield from _account(tuned)
        if curve:
            yield _figure(f"tuning-{number}", tuned, curve, words.parameters(findings.plan.base))
        lines = [
            (words.mixed(line.says), " ", m.Math(line.tex) if line.tex else "")
            for line in tuned.minimum.derivation
        ]
        pasted = "\n\n".join(filter(None, (rate.latex for rate in tuned.rates)))
        yield m.Fold(
            "The derivation, and LaTeX to paste", [m.Bullets(lines), *[m.Verbatim(pasted)] * bool(pasted)]
        )


def _account(tuned: Tuning) -> Iterator[m.Block]:
    least = tuned.minimum
    sentence = m.say("For a free learning rate the proof gives the bound {bound}.", bound=m.Math(least.bound))
    if least.rate:
        rate, value = m.Math(f"{least.variable} = {least.rate}"), m.Math(least.value)
        proof = "That is proved." if least.proved else words.mixed(f"That is not proved: {least.reason}.")
        sentence = (
            sentence,
            m.say(" It is least at {rate}, where it is {value}. ", rate=rate, value=value),
            proof,
        )
    yield m.Paragraph(sentence)
    if tuned.failing:
        yield m.Paragraph(m.Strong("This bound rests on steps that fail their check."))
    rows = [
        [
            rate.setting.replace("beta", "β") or "stated",
            m.Math(rate.rate),
            m.Math(rate.stated),
            m.Math(rate.gives),
            _finding(rate),
        ]
        for rate in tuned.rates
    ]
    yield m.Table(["Setting", "Stated rate", "Stated bound", "The proof gives", "Finding"], rows)


def _finding(rate: Rate) -> m.Inline:
    badge = m.Badge("delivered", "good") if rate.delivered else m.Badge("not delivered", "bad")
    if rate.is_best:
        return badge, m.Aside(
            "The best rate for β = 0." if "unknown" in rate.setting else "The rate is the minimiser."
        )
    if not rate.best_rate:
        return badge
    return badge, m.Aside(
        m.say("{rate} gives {bound}.", rate=m.Math(rate.best_rate), bound=m.Math(rate.best_bound))
    )


def _figure(name: str, tuned: Tuning, curve: Curve, where: str) -> m.Figure:
    series = [
        plots.Series(_CURVE, curve.rates, curve.values),
        plots.Series(_LEAST, [curve.best[0]] * 2, [min(curve.values) / 1.6, max(curve.values)]),
        *(plots.Series(_STATED, [eta], [bound]) for eta, bound in curve.stated),
    ]
    notes = [
        (
            eta,
            bound / (1.35 if eta <= curve.best[0] * 1.01 else 1.05),
            f"stated rate, {rate.setting.replace('beta', 'β')}".rstrip(", "),
            plots.ORANGE,
        )
        for rate, (eta, bound) in zip(tuned.rates, curve.stated, strict=True)
    ]
    panel = plots.Panel("The bound against the learning rate", "η", series, True, True, notes=notes)
    eta, bound = map(words.number, curve.best)
    return m.Figure(
        [plots.plot(name, panel.title, panel, plots.LARGE)],
        f"At {where}, the least bound is {bound}, at η = {eta}.",
        [plots.key(style) for style in (_CURVE, _LEAST)],
    )
