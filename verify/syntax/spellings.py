"""The spellings that the scanner knows. Each maps to a kind of item and one canonical text."""

from __future__ import annotations


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _table(kind: str, spellings: dict[str, str]) -> dict[str, tuple[str, str]]:
    return {each: (kind, text) for text, several in spellings.items() for each in several.split()}


def _commands(names: str) -> dict[str, str]:
    return {name: "\\" + name for name in names.split()}


#: The first spelling of each is the one that is printed.
RELATIONS = {
    "=": "= ==",
    "!=": r"\neq \ne ≠",
    "<": r"< \lt",
    ">": r"> \gt",
    "<=": r"\leq \le \leqslant \leqq <= ≤ ⩽ ≦",
    ">=": r"\geq \ge \geqslant \geqq >= ≥ ⩾ ≧",
    ":=": r":= \coloneqq \coloneq \colonequals \triangleq \doteq ≔ ≜ ≝ ≐",
    "=:": r"=: \eqqcolon ≕",
    "gets": r"\gets \leftarrow \longleftarrow ←",
    "in": r"\in ∈",
    "notin": r"\notin ∉",
    "subset": r"\subseteq \subset ⊆ ⊂",
    "supset": r"\supseteq \supset ⊇ ⊃",
    "sim": r"\sim ∼",
    "to": r"\to \rightarrow \longrightarrow →",
    "mapsto": r"\mapsto \longmapsto ↦",
    "approx": r"\approx ≈",
    "equiv": r"\equiv ≡",
    "preceq": r"\preceq \preccurlyeq ⪯",
    "succeq": r"\succeq \succcurlyeq ⪰",
    "lesssim": r"\lesssim ≲",
    "gtrsim": r"\gtrsim ≳",
    **_commands("prec succ ll gg simeq cong asymp propto perp ni subsetneq nleq ngeq nless ngtr nsubseteq"),
    **_commands("downarrow uparrow"),
}
#: After a list, these relations hold of each member. After a list in parentheses, of the point.
OF_EACH = ("in", "notin", "<", "<=", ">", ">=", "!=")
IMPLICATIONS = {
    "implies": r"\implies \Rightarrow \Longrightarrow ⇒ ⟹",
    "impliedby": r"\impliedby \Leftarrow \Longleftarrow ⇐ ⟸",
    "iff": r"\iff \Leftrightarrow \Longleftrightarrow ⇔ ⟺",
}
SET_OPERATORS = {
    "cap": r"\cap ∩",
    "cup": r"\cup ∪",
    "setminus": r"\setminus \backslash \smallsetminus ∖",
    "mod": r"\bmod \mod",
    **_commands("sqcup uplus oplus"),
}
PRODUCTS = {
    "cdot": r"\cdot \vdot \cdotp · ⋅ ∙",
    "times": r"\times ×",
    "*": r"* \ast ∗",
    **_commands("circ otimes odot"),
}
BIG = {
    "sum": r"\sum ∑",
    "prod": r"\prod ∏",
    "int": r"\int ∫",
    **_commands("max min sup inf argmax argmin lim limsup liminf bigcup bigcap bigotimes bigoplus"),
}
FUNCTIONS = _commands("ln log exp lg sin cos tan sinh cosh tanh arcsin arccos arctan det dim ker deg gcd arg")
FUNCTIONS["partial"] = r"\partial ∂"

_GREEK = dict(
    zip(
        "αβγδϵεζηθϑικλμνξπϖρϱστυϕφχψωΓΔΘΛΞΠΣΥΦΨΩℓ∞∇",
        r"""\alpha \beta \gamma \delta \epsilon \varepsilon \zeta \eta \theta \vartheta \iota \kappa \lambda
        \mu \nu \xi \pi \varpi \rho \varrho \sigma \tau \upsilon \phi \varphi \chi \psi \omega \Gamma \Delta
        \Theta \Lambda \Xi \Pi \Sigma \Upsilon \Phi \Psi \Omega \ell \infty \nabla""".split(),  # noqa: SIM905
        strict=True,
    )
)
_NAMES = {
    **{command: f"{command} {letter}" for letter, command in _GREEK.items()},
    **{name: name for name in _words(r"\varsigma \varkappa \imath \jmath \hbar \aleph ?")},
    r"\mu": r"\mu μ µ",
    r"\nabla": r"\nabla ∇ \grad \gradient",
    r"\varnothing": r"\varnothing \emptyset ∅",
    r"\dots": r"\dots \ldots \cdots \dotsc \dotsb \dotsm \vdots \ddots ... … ⋯",
    r"\mathbb{P}": r"\Pr ℙ",
    **{rf"\mathbb{{{plain}}}": letter for letter, plain in zip("ℝℕℤℚℂ𝔼𝕀𝟙", "RNZQCEII", strict=True)},
}

SYMBOLS: dict[str, tuple[str, str]] = {
    **_table("name", _NAMES),
    **_table("relation", RELATIONS),
    **_table("implies", IMPLICATIONS),
    **_table("setop", SET_OPERATORS),
    **_table("times", PRODUCTS),
    **_table("big", BIG),
    **_table("function", FUNCTIONS),
    **_table("sign", {"+": "+", "-": "- − –", "pm": r"\pm ±", "mp": r"\mp ∓"}),
    **_table("slash", {"/": r"/ \div \slash ÷ ∕"}),
    **_table("logic", {"and": r"\land \wedge ∧", "or": r"\lor \vee ∨"}),
    **_table("not", {"not": r"\neg \lnot ¬"}),
    **_table("forall", {"forall": r"\forall ∀"}),
    **_table("exists", {"exists": r"\exists ∃"}),
    **_table("open", {"(": r"( \lparen", "[": r"[ \lbrack", "{": r"\{ \lbrace", "<": r"\langle ⟨ 〈"}),
    **_table("close", {")": r") \rparen", "]": r"] \rbrack", "}": r"\} \rbrace", ">": r"\rangle ⟩ 〉"}),
    **_table("open", {"⌊": r"\lfloor ⌊", "⌈": r"\lceil ⌈"}),
    **_table("close", {"⌋": r"\rfloor ⌋", "⌉": r"\rceil ⌉"}),
    **_table("bar", {"|": r"| \vert \lvert \rvert", "‖": r"\| \Vert \lVert \rVert \parallel ‖ ∥"}),
    **_table("mid", {"|": r"\mid ∣"}),
    **_table("comma", {",": ",", ";": ";"}),
    **_table("colon", {":": r": \colon \vcentcolon"}),
    **_table("stop", {".": "."}),
    **_table("factorial", {"!": "!"}),
    **_table("over", {"over": r"\over"}),
    **_table("mark", {r"\top": r"\top \intercal ⊤ ᵀ", "*": r"\star ⋆", "'": r"\prime"}),
    **_table("mark", {mark: mark for mark in (r"\diamond", r"\dagger", r"\sharp", r"\bullet", r"\triangle")}),
}
BAR_ROLES = {r"\lvert": "open", r"\lVert": "open", r"\rvert": "close", r"\rVert": "close"}

#: Commands that set nothing; those of the second set take their argument with them.
SILENT = _words(
    r"""\, \; \: \! \> \/ ~ \displaystyle \textstyle \scriptstyle \scriptscriptstyle \limits \nolimits
    \nonumber \notag \qedhere \allowbreak \nobreak \relax \thinspace \medspace \thickspace \enspace \enskip
    \negthinspace \negmedspace \negthickspace \space \xspace \hfill \strut \mathstrut \displaybreak \protect
    \small \footnotesize \scriptsize \tiny \normalsize \large \Large \boldmath \unboldmath \qed
    \adjustlimits \IEEEyesnumber \IEEEnonumber \hfil \nolinebreak \linebreak \LARGE \huge"""
)
SILENT_WITH_ARGUMENT = _words(
    r"""\color \label \tag \phantom \hphantom \vphantom \vspace \hspace \mspace \intertext \shortintertext
    \footnote"""
)
GAPS = _words(r"\quad \qquad")
SKIPS = _words(r"\mkern \kern \hskip \mskip")
SIZES = {
    r"\left": "open",
    r"\right": "close",
    r"\mleft": "open",
    r"\mright": "close",
    r"\middle": "",
    **{
        f"\\{size}{suffix}": role
        for size in ("big", "Big", "bigg", "Bigg")
        for suffix, role in (("", ""), ("m", ""), ("l", "open"), ("r", "close"))
    },
}
#: Commands whose argument reads as if they were not there.
TRANSPARENT = _words(
    r"""\ensuremath \boxed \smash \cancel \bcancel \xcancel \mathclap \mathllap \mathrlap \lefteqn \mathop
    \mathrel \mathbin \mathord \mathopen \mathclose \mathinner \mathpunct \mathnormal \shoveleft \shoveright
    \textcolor \mathcolor \colorbox \cramped \crampedclap \crampedllap \crampedrlap \smashoperator \Aboxed
    \mathmakebox \mathmbox"""
)
BRACES = _words(r"\underbrace \overbrace \underbracket \overbracket")
#: Commands that are an operand, with their operator and number of arguments.
COMMANDS = {
    **dict.fromkeys(_words(r"\frac \tfrac \dfrac \cfrac \nicefrac \sfrac \flatfrac"), ("div", 2)),
    **dict.fromkeys(_words(r"\binom \tbinom \dbinom"), ("binom", 2)),
}
#: Brackets that the physics and commath packages provide as commands.
BRACKET_COMMANDS = {
    **dict.fromkeys(_words(r"\abs \absolutevalue \vqty \envert"), "||"),
    **dict.fromkeys(_words(r"\norm \enVert"), "‖‖"),
    **dict.fromkeys(_words(r"\pqty \del"), "()"),
    **dict.fromkeys(_words(r"\bqty \sbr"), "[]"),
    **dict.fromkeys(_words(r"\Bqty \cbr"), "{}"),
}
#: The physics package's words between wide spaces.
SPACED_WORDS = {rf"\q{word}": word for word in _words("and or if for then otherwise else since using")}
SPACED_WORDS |= {r"\qall": "for all", r"\qc": ",", r"\qcomma": ","}
ACCENTS = {
    **{f"\\{name}": name for name in _words("hat bar tilde vec dot ddot check breve underline mathring")},
    r"\widehat": "hat",
    r"\overline": "bar",
    r"\widetilde": "tilde",
    r"\overrightarrow": "vec",
}
FONTS = {
    **dict.fromkeys(_words(r"\bm \boldsymbol \pmb \mathbf \mathbold \vb \vectorbold \symbf"), "bold"),
    **dict.fromkeys(_words(r"\mathrm \mathsf \mathtt \mathup"), "upright"),
    **dict.fromkeys(_words(r"\mathbb \mathbbm \mathds \Bbb"), "mathbb"),
    r"\mathit": "italic",
    r"\mathcal": "mathcal",
    r"\mathscr": "mathscr",
    r"\mathfrak": "mathfrak",
    r"\operatorname": "operator",
}
FONT_SWITCHES = {r"\bf": "bold", r"\rm": "upright", r"\sf": "upright", r"\it": "italic", r"\cal": "mathcal"}
TEXT = _words(r"\text \textrm \textnormal \textup \texttt \textsf \textsc \textit \textbf \emph \mbox \hbox")
TEXT |= _words(r"\textmd \textsl")
REFERENCES = _words(r"\ref \eqref \cref \Cref \autoref \cite \citep \citet")

ROW_ENVIRONMENTS = _words("split aligned alignedat gathered multlined")
CASE_ENVIRONMENTS = _words("cases dcases rcases")
MATRIX_ENVIRONMENTS = _words("matrix pmatrix bmatrix smallmatrix array subarray")

#: Words that are part of a formula's logic, with the kind of item that each becomes.
KEYWORDS = {
    phrase: kind
    for kind, phrases in {
        "forall": "for all, for every, for each, for any, for",
        "if": "if, when, whenever, provided, provided that, as long as",
        "where": "where, with",
        "and": "and, so, thus, hence, then, therefore, and so, and thus, and hence, so that, i.e, that is"
        ", satisfies",
        "or": "or",
        "iff": "iff, if and only if",
        "subject": "s.t, s. t, st, subject to, such that",
        "otherwise": "otherwise, else, o.w, o/w",
    }.items()
    for phrase in phrases.split(", ")
}
#: Letters that spell one of these in italics were hardly meant as a product.
BARE_FUNCTIONS = _words("log ln exp max min sup inf sqrt sin cos tan abs sum frac")
#: These are words even in italics.
ITALIC_WORDS = _words("Reg Regret regret Rew Loss Var Cov Prob OPT ALG UCB LCB diam dist prox proj conv sign")
#: Subscripts that are words even in italics.
SUBSCRIPT_WORDS = _words("max min opt avg tot old new eff ref err adv reg alg out low")

SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵀ", [*"0123456789+-ni", r"\top "], strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₘₙₛₜ", "0123456789+-ijkmnst", strict=True))
