"""TeX as MathML that a browser can wrap, and the font to set it in.

latex2mathml escapes nothing and passes on `\\href` and styles, so its tree is rebuilt here from a list of
harmless elements. Browsers do not break a formula into lines, so it is cut into pieces at its operators.
"""

from __future__ import annotations

import base64
import io
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from html import escape
from importlib.util import find_spec
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from boundcheck.report.render.markup import readable, respelled

_TOKENS = {"mi", "mn", "mo", "mtext", "mspace"}
_SCRIPTS = {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
_LAYOUT = _SCRIPTS | {"mrow", "mfrac", "msqrt", "mroot", "mtable", "mtr", "mtd"}
_ATTRIBUTES = {"stretchy", "form", "linethickness", "accent", "width"}
_RELATIONS = set("=<>≤≥≠≔⇒⟹")
_SIGNS = set("+−")
_ORDINARY = set("∅∞∇")
_WITH_LIMITS = {"∑", "∏", "max", "min"}
_OPENING, _CLOSING, _BARS = set("([{⟨⌊⌈"), set(")]}⟩⌋⌉"), set("|‖")
_ALPHABETS = {
    "bold": "BOLD",
    "bold-italic": "BOLD ITALIC",
    "script": "SCRIPT",
    "double-struck": "DOUBLE-STRUCK",
}
#: A bracketed group of more tokens than this would not fit a phone, so it may be cut too.
_LONG_GROUP = 24
#: A formula of no more tokens than this stays in one piece.
_SHORT = 10


@cache
def typeset(tex: str) -> str:
    """HTML for a formula. What cannot be typeset is shown as its source."""
    try:
        row = _rebuilt(convert_to_element(respelled(tex, {}).replace(":=", "≔"), display="block")[0])
        pieces = list(_pieces(list(_opened(row)))) if _size(row) > _SHORT else [list(row)]
    except Exception:  # The converter raises a dozen unrelated kinds, and a report must not end on one.
        return f"<code>{escape(readable(tex))}</code>"
    # Each side of a relation is a box, so that a line breaks there before it breaks inside a side.
    sides: list[list[str]] = []
    for piece in pieces:
        if not sides or piece[0].text in _RELATIONS:
            sides.append([])
        sides[-1].append(tostring(_math(piece), encoding="unicode"))
    return "".join(f'<span class="side">{"<wbr>".join(side)}</span>' for side in sides)


def embedded_font(html: str) -> str:
    """STIX Two Math as a data URL, cut down to the characters of the page's formulas.

    Without a mathematical font a browser can stretch no bracket or root, and many systems have none.
    """
    from fontTools import subset

    package = find_spec("ziamath")
    if package is None or package.origin is None:
        return ""
    text = "".join(re.findall(r"<math.*?</math>", html, re.S))
    # A lone letter is set as its italic twin, which is another character.
    italics = "".join(_styled(letter, "ITALIC") for letter in set(text))
    options = subset.Options(flavor="woff", layout_features=["ssty", "dtls", "flac"], hinting=False)
    font = subset.load_font(str(Path(package.origin).parent / "fonts/STIXTwoMath-Regular.ttf"), options)
    cutter = subset.Subsetter(options)
    cutter.populate(text=text + italics + "√<>&ℎ𝜖𝜃𝜗𝜙𝜕")
    cutter.subset(font)
    subset.save_font(font, data := io.BytesIO(), options)
    return "data:font/woff;base64," + base64.b64encode(data.getvalue()).decode()


def _rebuilt(node: Element) -> Element:
    if node.tag not in _TOKENS:
        copy = Element(node.tag if node.tag in _LAYOUT else "mrow", _harmless(node))
        copy.extend(map(_rebuilt, node))
        if len(copy) and copy[0].text in _WITH_LIMITS:
            copy.tag = {"msub": "munder", "msubsup": "munderover"}.get(copy.tag, copy.tag)
        return copy
    text = readable(re.sub(r"&#x([0-9A-F]{4,5});", lambda code: chr(int(code[1], 16)), node.text or ""))
    if text.startswith("\\") and node.tag == "mi":
        raise ValueError(f"unknown command {text}")
    copy = Element(node.tag, _harmless(node))
    variant = node.get("mathvariant", "")
    copy.text = "".join(_styled(c, _ALPHABETS[variant]) for c in text) if variant in _ALPHABETS else text
    if variant == "normal":
        copy.set("mathvariant", "normal")
    if text in _OPENING | _CLOSING | _BARS:
        copy.tag = "mo"
        copy.attrib |= {"stretchy": node.get("stretchy", "false"), "lspace": "0", "rspace": "0"}
    elif text in _ORDINARY:
        copy.tag = "mi"
    elif text in _RELATIONS:
        copy.tag = "mo"
    elif node.tag == "mo" and text.isalpha():
        copy.attrib |= {"lspace": "0.1em", "rspace": "0.1em"}
    return copy


def _harmless(node: Element) -> dict[str, str]:
    plain = re.compile(r"[a-z]+|[0-3](\.\d+)?(em|pt)?")
    return {key: value for key, value in node.items() if key in _ATTRIBUTES and plain.fullmatch(value)}


def _styled(letter: str, alphabet: str) -> str:
    """Unicode's letter of that mathematical alphabet; Chromium ignores `mathvariant`."""
    name = re.sub(r"(LATIN|GREEK) (SMALL|CAPITAL) LETTER", r"\2", unicodedata.name(letter, ""))
    for spelled in (f"MATHEMATICAL {alphabet} {name}", f"{alphabet} {name}", f"MATHEMATICAL BOLD {name}"):
        try:
            if alphabet.startswith("BOLD") or "BOLD" not in spelled:
                return unicodedata.lookup(spelled)
        except KeyError:
            continue
    return letter


def _size(node: Element) -> int:
    return sum(part.tag in _TOKENS for part in node.iter())


def _opened(row: Element) -> Iterator[Element]:
    """The row's items, with long groups dissolved and their brackets given a fixed, large size."""
    for item in row:
        if item.tag != "mrow" or _size(item) <= _LONG_GROUP:
            yield item
            continue
        for part in item:
            if part.get("stretchy") == "true":
                part.attrib |= {"minsize": "1.8em", "maxsize": "1.8em"}
        yield from _opened(item)


def _pieces(items: list[Element]) -> Iterator[list[Element]]:
    """Cut before each relation, sum and binary sign; inside small brackets, only after a long piece."""
    piece: list[Element] = []
    depth, in_bars, after_operand = 0, False, False
    for item in items:
        base = item[0] if item.tag in _SCRIPTS and len(item) else item
        sign = (base.text or "") if base.tag == "mo" else ""
        infix = sign in _RELATIONS or (sign in _SIGNS and after_operand)
        free = (depth <= 0 and not in_bars) or sum(map(_size, piece)) > _LONG_GROUP * 2 // 3
        if piece and free and (infix or (sign == "∑" and len(piece) > 4)):
            yield piece
            piece = []
        if infix or sign in _SIGNS:
            base.set("form", "infix" if infix else "prefix")
        if "minsize" not in base.attrib:
            depth += (sign in _OPENING) - (sign in _CLOSING)
            in_bars ^= sign in _BARS
        after_operand = not sign or sign in _CLOSING or (sign in _BARS and not in_bars)
        piece.append(item)
    yield piece


def _math(items: list[Element]) -> Element:
    math, row = Element("math"), Element("mrow")
    row.extend(items)
    math.append(row)
    return math
