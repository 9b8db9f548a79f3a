"""The grammar of the settings, cited assumptions and probabilities that govern a clause."""

from __future__ import annotations

from verify.prose.forms import (
    FOLLOWS,
    NOTHING,
    ONE,
    Form,
    atom,
    both,
    conjuncts,
)
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.quantifiers import IN_A_NORM, setting, supposing
from verify.syntax.tree import Name, Node, Op

means("setting name", "stochastic", "stochastic | i.i.d | iid")
means("setting name", "adversarial", "adversarial")
wording("setting noun", "setting | settings | case | cases | regime | regimes | model | environment")


@rule("circumstance", "in the <setting name> {setting noun}")
def _in_setting(name: str) -> Form:
    return supposing(setting(name))


@rule(
    "circumstance",
    "in [both|either] the <setting name> [{setting noun}] (and|or) [in] [the] <setting name> {setting noun}",
)
def _in_settings(first: str, second: str) -> Form:
    return supposing(Form("or", (setting(first), setting(second))))


means("circumstance", _in_settings("stochastic", "adversarial"), "in (both|either) {setting noun}")
means(
    "circumstance",
    supposing(setting("stochastic")),
    "(on|for|under) (random|stochastic|i.i.d) (requests|inputs)",
)
means("circumstance", supposing(setting("adversarial")), "against (an|any) adversary")
means("circumstance", supposing(setting("adversarial")), "(on|for|under) adversarial (requests|inputs)")

wording("citable", "assumption | assumptions | condition | conditions | hypothesis | hypotheses")
wording("citable", "equation | equations | inequality | inequalities | eq | eqs")
wording("claim noun", "lemma | theorem | proposition | corollary | claim | fact")


@rule("cited", "<reference>", "{citable} <reference>")
def _cited(label: str) -> Form:
    return atom(Op("under", (Name(label),)))


@rule("cited", "(assumption|assumptions) <numeral>")
def _cited_by_number(number: str) -> Form:
    return _cited(f"Assumption {number}")


@rule("cited", "<cited> [,] [and] [{citable}] <reference>")
def _more_cited(first: Form, label: str) -> Form:
    return both(first, _cited(label))


@rule("cited", "<cited> (,|and|, and) [assumption] <numeral>")
def _more_numbers(first: Form, number: str) -> Form:
    return both(first, _cited_by_number(number))


@rule("cited", "the [same] ({citable}|setting) (of|in|as in) [{claim noun}] <reference>")
def _cited_hypotheses(label: str) -> Form:
    return atom(Op("hypotheses", (Name(label),)))


rule("cited", "{terms} (as|is as|are as) in [{claim noun}] <reference>")(_cited_hypotheses)
rule("stipulation", "{terms} be as in [{claim noun}] <reference>")(_cited_hypotheses)
means("cited", NOTHING, "(the (above|same|standing|stated|preceding)|these|our) {citable}")
means("cited", NOTHING, "the {citable} [stated|made] above | this assumption")
means("circumstance", FOLLOWS, "(in|with) (the above|this) (setting|setup|notation)")
means("circumstance", FOLLOWS, "(in|with) the (setting|setup|notation) [described|introduced] above")
rule("cited", "<cited> and the [additional] (assumption|condition) that <premises>")(both)
same("cited", "the [additional] (assumption|condition) [that] <premises>")
rule("circumstance", "under <cited>")(supposing)


@rule("circumstance", "in the [same] setting (of|as) [{claim noun}] <reference>")
def _in_setting_of(label: str) -> Form:
    return supposing(_cited_hypotheses(label))


wording("inputs", "the (losses|inputs|requests|loss (functions|vectors)|sequence of losses)")
means("circumstance", supposing(setting("adversarial")), "no matter how {inputs} are chosen")
means("circumstance", supposing(setting("adversarial")), "(regardless of|whatever) {inputs}")
means("circumstance", FOLLOWS, "simultaneously")
means("circumstance", IN_A_NORM, "in the {term} norm")


@rule("circumstance", "after <simple>")
def _after_steps(steps: Phrase) -> Form | None:
    """The count keeps the range that its formula, or custom, gives it."""
    is_step = steps.head is not None and (steps.head.counts or steps.head.text in ("update", "mistake"))
    counted = is_step and steps.head is not None and steps.head.plural and steps.quality != NOTHING
    parts = [part for part in conjuncts(steps.quality) if part.op != "atom" or (part.fact and part.fact.math)]
    return supposing(both(*parts)) if counted else None


means("chance", Form("surely", (FOLLOWS,)), "almost surely | a.s | with probability one")


@rule("chance", "(with probability|w.p) <term>")
def _about_as_likely(probability: Node) -> Form | None:
    r"""By custom, "with probability $1 - \delta$" means at least that. Another value may be exact."""
    is_customary = isinstance(probability, Op) and probability.op == "add" and probability.args[0] == ONE
    return (
        Form("surely", (FOLLOWS,)) if probability == ONE else _likely(probability) if is_customary else None
    )


@rule("chance", "(with probability|w.p) (at least|no less than) <term>")
def _likely(probability: Node) -> Form:
    return Form("likely", (FOLLOWS,), (probability,))
