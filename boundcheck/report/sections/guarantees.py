"""Each guarantee under both tunings, over T, m, rho and beta."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from adversaries.guarantees.bounds import Guarantee
from adversaries.model.instance import UNLIMITED
from boundcheck.report.campaign import Attack
from boundcheck.report.findings import Findings
from boundcheck.report.plan import WhichPaper
from boundcheck.report.render import markup as m
from boundcheck.report.render import plots
from boundcheck.report.sections import words
from verify.logic.printing import tex
from verify.logic.terms import Named, walk

PAPER = plots.Style("paper's bound", plots.INK, marker="o")
SHARPER = plots.Style("sharper bound at the paper's rate", plots.BLUE, marker="s", weight=1.8)
WITNESS = plots.Style("worst witness at the paper's rate", plots.ORANGE, marker="D")
RETUNED = plots.Style("retuned sharper bound", plots.BLUE, dashed=True, marker="s")
RETUNED_WITNESS = plots.Style("worst witness at the retuned rate", plots.ORANGE, dashed=True, marker="D")
VACUOUS = plots.Style("a bound here is vacuous", plots.GREY, area=True)

_DRAWN: list[tuple[plots.Style, WhichPaper, Callable[[Attack], float | None]]] = [
    (PAPER, "paper", lambda attack: attack.result.bound if attack.result.hypothesis_holds else None),
    (SHARPER, "paper", lambda attack: attack.sharper),
    (WITNESS, "paper", lambda attack: attack.value),
    (RETUNED, "sharper", lambda attack: attack.result.bound if attack.result.hypothesis_holds else None),
    (RETUNED_WITNESS, "sharper", lambda attack: attack.value),
    (
        VACUOUS,
        "paper",
        lambda attack: ceiling if (ceiling := attack.result.trivial_bound) < UNLIMITED / 2 else None,
    ),
]


def guarantees(findings: Findings) -> Iterator[m.Block]:
    if not findings.on():
        return
    yield m.Paragraph(
        f"One parameter varies at a time, around {words.parameters(findings.plan.base)}. A witness is the "
        "worst input that the search found, so the true worst case lies between it and the bounds. A bound "
        "is vacuous where the ranges of rewards and consumptions alone keep every run below it; an attack "
        "there shows nothing. A bound is not drawn where its hypotheses fail."
    )
    for guarantee in findings.attacked():
        yield m.Heading(words.TITLES[guarantee])
        yield from _budget(findings) if guarantee == "budget" else _bounded(findings, guarantee)


def series_along(findings: Findings, guarantee: str, known_beta: bool, axis: str) -> list[plots.Series]:
    settings, found = findings.plan.along(axis), []
    for style, source, value in _DRAWN:
        attacks = [findings.at(guarantee, source, known_beta, setting) for setting in settings]
        ys = [value(attack) if attack else None for attack in attacks]
        if any(y is not None for y in ys):
            found.append(plots.Series(style, [float(x) for x in findings.plan.axes[axis]], ys))
    return found


def statements(findings: Findings, source: WhichPaper, guarantee: str) -> m.Bullets:
    return m.Bullets([_statement(stated) for stated in findings.papers[source].bounds.all(guarantee)])


def _statement(stated: Guarantee) -> m.Inline:
    """With its hypotheses, and the abbreviations in its bound spelled out."""
    named = (f"{part.name} = {tex(part.value)}" for part in walk(stated.bound) if isinstance(part, Named))
    clauses = {", if ": stated.hypotheses_tex, ", where ": tuple(dict.fromkeys(named))}
    ending = [(word, m.joined(map(m.Math, texs), " and ")) for word, texs in clauses.items() if texs]
    return f"{words.capitalised(stated.title)}: ", m.Math(stated.tex), *ending


def figures_table(attacks: list[Attack], caption: str) -> m.Fold:
    sharper = any(attack.sharper is not None for attack in attacks)
    head: list[m.Inline] = [
        "Tuning",
        *words.SYMBOLS.values(),
        "η",
        "Worst found",
        *["Least sharper bound"] * sharper,
    ]
    rows: list[list[m.Inline]] = []
    for attack in attacks:
        at, result = attack.target.setting, attack.result
        rows.append(
            [
                words.TUNINGS[attack.target.known_beta],
                *(f"{at.horizon:,}", str(at.resources), str(at.rho), str(at.beta)),
                *(words.number(float(result.eta)), words.reached(attack)),
                *[words.number(attack.sharper)] * sharper,
                words.number(result.bound),
                words.NOTHING if result.share is None else words.percent(result.share),
                words.outcome(attack),
                result.engine,
            ]
        )
    return m.Fold(caption, [m.Table([*head, "Bound", "Share", "Outcome", "Engine"], rows, "figures")])


def _bounded(findings: Findings, guarantee: str) -> Iterator[m.Block]:
    yield statements(findings, "paper", guarantee)
    attacks = findings.on(guarantee)
    if estimate := attacks[0].result.estimate:
        yield m.Paragraph(
            "A witness is a distribution. Its regret against the expected offline optimum is estimated on "
            f"fresh samples; ± gives the {estimate.confidence:.0%} confidence interval."
        )
    pictures, styles = [], set[plots.Style]()
    for known_beta, tuning in words.TUNINGS.items():
        for axis, symbol in words.SYMBOLS.items():
            series = series_along(findings, guarantee, known_beta, axis)
            if series and len(series[0].xs) > 1:
                styles |= {each.style for each in series}
                ticks = () if axis == "horizon" else series[0].xs
                sized = axis in ("horizon", "resources")
                panel = plots.Panel(f"{tuning}, over {symbol}", symbol, series, sized, True, ticks)
                name = f"{guarantee}-{'known' if known_beta else 'unknown'}-{axis}"
                pictures.append(plots.plot(name, f"{words.TITLES[guarantee]}: {panel.title}", panel))
    if not any(attack.result.vacuous for attack in attacks):
        styles.discard(VACUOUS)
    caption = f"The {words.QUANTITIES[guarantee]} and its bounds, on a logarithmic scale."
    yield m.Figure(pictures, caption, [plots.key(style) for style, _, _ in _DRAWN if style in styles])
    yield from _growth(findings, guarantee)
    yield figures_table(attacks, f"The figures of all {len(attacks)} attacks")


def _growth(findings: Findings, guarantee: str) -> Iterator[m.Block]:
    rows: list[list[m.Inline]] = []
    lines: list[tuple[plots.Style, WhichPaper, str]] = [
        (PAPER, "paper", "bound"),
        (WITNESS, "paper", "witness"),
        (RETUNED, "sharper", "bound"),
        (RETUNED_WITNESS, "sharper", "witness"),
    ]
    for style, source, what in lines:
        if findings.on(guarantee, source):
            rows.append([style.label.capitalize()])
            for known_beta in words.TUNINGS:
                in_t, in_m = (
                    findings.growth(guarantee, source, known_beta, a)[what] for a in ("horizon", "resources")
                )
                fitted = in_t is not None and in_m is not None
                rows[-1].append(
                    m.Math(f"T^{{{in_t:z.2f}}} \\, m^{{{in_m:z.2f}}}") if fitted else words.NOTHING
                )
    yield m.Table(
        [f"Growth fitted from T = {findings.plan.fit_from:,} on", *words.TUNINGS.values()], rows, "figures"
    )


def _budget(findings: Findings) -> Iterator[m.Block]:
    attacks = findings.on("budget")
    yield statements(findings, "paper", "budget")
    least = words.number(-max(attack.value for attack in attacks) + 0.0)
    yield m.Paragraph(
        f"Over {len(attacks)} attacks, under both tunings, the least budget of any resource in any round is "
        f"{least}. In the table, a negative overdraft is budget that is left."
    )
    yield figures_table(attacks, f"The figures of all {len(attacks)} attacks")
