"""The grammar of sentences about the text itself: "We now prove the main result."

They have no mathematical content. They hold no relation, and no noun by which they could change a notation.
"""

from __future__ import annotations

from verify.prose.forms import IDLE, Form, has_facts, trees, walk
from verify.prose.lexicon import CHANGES_KIND
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.syntax.properties import said
from verify.syntax.tree import Name, Node

wording("result noun", "lemma | lemmas | theorem | theorems | proposition | corollary | claim | fact | facts")
wording(
    "result noun", "result | results | proof | proofs | bound | bounds | inequality | inequalities | tool"
)
wording(
    "result noun", "analysis | argument | guarantee | guarantees | observation | identity | idea | details"
)
wording("result noun", "estimate | rate | rates | consequence | ingredient | step | recursion | property")
wording(
    "praise", "main | following | next | standard | classical | classic | simple | useful | technical | key"
)
wording(
    "praise", "well known | basic | elementary | auxiliary | first | second | last | final | short | usual"
)
wording(
    "praise", "tail | regret | convergence | concentration | upper | lower | descent | central | easy | two"
)
wording(
    "praise", "immediate | direct | crucial | important | complete | full | familiar | preliminary | one step"
)
wording("praises", "{praise}", "{praise} [,|and] {praises}")
wording("part", "(this|the next|the following) (section|subsection|note|lecture|paper|chapter)")
wording("part", "these notes | the appendix | (section|appendix|chapter) {label}")


@rule("topic", "<phrase>")
def _topic(phrase: Phrase) -> Form | None:
    """What a result is about: an algorithm, a quantity or a symbol."""
    written = any(part.fact and part.fact.math for part in walk(phrase.facts()))
    return None if written or has_facts(phrase.facts()) or not phrase.is_harmless else IDLE


wording("matter", "{cited result} [(of|for|on|about) {matter}]", "{topic}")
wording("cited result", "[the|a|an|our|its|this|these|some] [{praises}] {result noun} [below|above]")
wording("cited result", "{claim noun} {label} | the following")
wording(
    "tell", "prove | show | state | recall | quote | present | analyze | study | bound | derive | establish"
)
wording(
    "tell", "give | discuss | review | need | use | obtain | control | describe | collect | record | sketch"
)
wording("tell", "summarize | (begin|start|conclude|end|finish) with | turn to | rely on | combine | apply")
wording("tells", "proves | shows | states | recalls | presents | analyzes | studies | bounds | establishes")
wording(
    "tells", "gives | discusses | reviews | uses | controls | describes | collects | records | summarizes"
)
wording("tells", "relies on | follows from | follows | combines | rests on | yields | provides | contains")
wording("when", "now | first | next | then | finally | also | only | briefly | later | below | here | again")
wording(
    "how", "without proof | for completeness | below | later | next | in {part} | by induction | as follows"
)
wording("speaker", "we [{when}] [will|shall|can|are [now] ready to] [{when}] | let us [{when}]")
wording("aim", "the (learner|algorithm|player) 's (goal|aim|objective) is to | its (goal|aim) is to")
wording("aim", "(our|the) (goal|aim|purpose|plan) [of ({part}|the (learner|algorithm|player|agent))] is to")
wording(
    "praised", "standard | classical | well known | elementary | immediate | simple | short | easy | omitted"
)
wording("praised", "straightforward | useful | (given|deferred|proved|stated) (in|to) {part} | proved below")

wording(
    "comment",
    "{speaker} {tell} {matter} [,] [{how}]",
    "({cited result} [of {matter}]|{part}) [{when}] {tells} {matter} [{how}]",
)
wording("comment", "{cited result} [of {matter}] (is|are) ({praised}|{cited result} [of {matter}])")
wording("comment", "{aim} ({tell}|minimize|maximize|compete with) {matter}", "here is {cited result}")
wording("comment", "{speaker} (begin|start) by (proving|recalling|stating|bounding) {matter}")
wording("comment", "({when}|in {part}|to this end|to (prove|bound|analyze) {matter}) [,] {comment}")
wording("comment", "{speaker} {tell} {matter} [,] and [{when}] {tell} {matter}")
wording(
    "by doing", "(combining|summing|adding|optimizing|tuning|applying|unrolling|iterating) [over] {matter}"
)
wording("comment", "({by doing}|this) [{when}] {tells} {matter}", "{by doing} , {comment}")
wording("comment", "{speaker} (make|need|use|impose) the following [two|three] [standard] {citable}")
wording("comment", "{speaker} (tune|choose|specify) {topic} (later|below)")
wording("comment", "{topic} (will be|is) (chosen|tuned|specified) (later|below)")
wording("comment", "the (learner|algorithm|player) (does not|need not) know {topic}")
wording(
    "scene", "setting | setup | set up | model | protocol | game | problem | algorithm | method | procedure"
)
wording("comment", "(the|our) [formal] {scene} (is|works|proceeds|goes|runs) (as follows|[the] following)")
wording(
    "comment", "[{we}] (consider|recall) the following [simple|standard] {scene}", "[problem] (setting|setup)"
)
wording("comment", "{inputs} (may|can) be (chosen|picked|generated) (adversarially|by an adversary)")
wording("comment", "we make no (statistical|distributional|probabilistic) assumptions (on|about) {inputs}")
wording(
    "comment", "{speaker} need (a|one|two) [more] (definition|definitions) | vectors are [written] in bold"
)
wording("comment", "(an empty sum is|empty sums are) zero")
wording("comment", "time is (slotted|discrete|divided into (slots|rounds|periods))")
means("comment sentence", IDLE, "{comment}")
same("sentence", "<comment sentence>", cost=-2)


# These say what the checker takes for granted anyway.
means("clause", IDLE, "we work in {real space} [[,] [equipped|endowed] with the {usual sign} [and norm]]")
means("clause", IDLE, "[all] (norms are euclidean|logarithms are natural|vectors are column vectors)")

for _noun, _property in (("convexity", "convex"), ("smoothness", "smooth"), ("independence", "independent")):
    _unneeded = Form("idle", text=_property)
    means("sentence", _unneeded, f"{_noun} is not (needed|required|assumed)")
    means("sentence", _unneeded, f"no {_noun} is (needed|required|assumed) | we do not (need|assume) {_noun}")


@rule(
    "sentence",
    "[for a vector {terms} ,] {we} (write|use) <term> (for|to denote) (its|the) <term> th {part of}",
)
@rule("sentence", "[for a vector {terms} ,] <term> (denotes|is) (its|the) <term> th {part of}")
def _coordinate(member: Node, index: Node) -> Form | None:
    """A subscript has that meaning anyway."""
    return IDLE if isinstance(member, Name) and member.below[-1:] == (index,) else None


wording("part of", "(coordinate|entry|component) [of {term}]")


@rule("sentence", "(sometimes we [will]|we [will] sometimes) [also] assume that {term} is also <attributes>")
def _at_times(more: Form) -> Form | None:
    """A claim that needs it must say so."""
    facts = [said(tree) for tree in trees(more)]
    return IDLE if all(fact and fact.property not in CHANGES_KIND for fact in facts) else None
