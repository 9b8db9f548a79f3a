r"""Fonts, accents and words: what makes `\bm{\bar{x}}`, `\bar{\mathbf{x}}` and `{\bf \bar x}` one name."""

from __future__ import annotations

import re

from verify.syntax.items import Item, has, problem, spelling
from verify.syntax.remarks import changes_nothing
from verify.syntax.spellings import BARE_FUNCTIONS, BIG, FUNCTIONS, ITALIC_WORDS, KEYWORDS

_TEXT_LAYOUT = re.compile(r"\\(?:text)?color\s*\{[^{}]*\}|\\(?:text[a-z]*|emph|bf|rm|it|sc|q?quad)\b|[{}]")
_TEXT_SPACE = re.compile(r"(?:\\[ ,;:!]|[~\s])+")
_WORD = re.compile(r"-?[^\W_]+(?:-[^\W_]+)*-?|-")
_CAPITALISED = re.compile(r"[A-Z](?=[a-z]*[aeiou])(?![a-h]+$)[a-z]{4,}")
_SPACES = ("\\", "~", r"\;", r"\quad", r"\qquad")
_SPACE = re.compile(r"\s*(?:\\[ ;]|~|\\q?quad)")
_APPLIED = re.compile(r"_|\s*(?:\\left|\\[bB]igg?l?)?(?:\(|\\\{)")
_DEFINING = re.compile(r"(?:\\text\{)?(?:def\.?|df|\.|\\Delta|\\triangle)\}?", re.IGNORECASE)


def word(text: str, start: int, end: int, role: str = "") -> Item:
    """An upright word: an operator if it names one, else a symbol."""
    if text in BIG and text != "int":
        return Item("big", text, start, end)
    if text in FUNCTIONS:
        return Item("function", text, start, end)
    return Item(
        "name", r"\mathbb{P}" if text in ("Pr", "Prob") else rf"\text{{{text}}}", start, end, role=role
    )


def words(source: str, start: int, end: int) -> Item | None:
    r"""What `\text{source}` is: a keyword, a symbol, punctuation, prose or nothing."""
    spaced = _TEXT_SPACE.sub(" ", _TEXT_LAYOUT.sub("", source))
    text = spaced.strip()
    if not text:
        return None
    if text in (",", ";", "."):
        return Item("stop" if text == "." else "comma", text, start, end)
    if kind := KEYWORDS.get(text.strip(" ,.:").lower()):
        kinds = {"iff": "implies", "or": "logic", "where": "if"}
        return Item(kinds.get(kind, kind), kind, start, end, role="word")
    if text.replace(" ", "") in BIG and text != "int":
        return word(text.replace(" ", ""), start, end)
    if text.isascii() and text.isdigit():
        return Item("number", text, start, end)
    if spaced == text and _WORD.fullmatch(text):
        return word(text, start, end)
    return Item("prose", text, start, end)


def _is_letter(item: Item) -> bool:
    return item.kind == "name" and len(item.text) == 1 and item.text.isalpha()


def _joined(items: list[Item], font: str) -> list[Item]:
    """Each run of letters as one symbol in the font. Scripts end a run."""
    result: list[Item] = []
    index = 0
    while index < len(items):
        first = last = items[index]
        index += 1
        if not _is_letter(first) and not (font == "mathbb" and first.text == "1"):
            result.append(first)
            continue
        text = first.text
        while index < len(items) and not last.scripted:
            following = items[index]
            if not (_is_letter(following) or following.text.isdigit() or following.text in ("-", ".")):
                break
            if following.text == "-" and font not in ("upright", "operator"):
                break
            text, last, index = text + following.text, following, index + 1
        if font in ("upright", "operator"):
            joined = words(text, first.start, last.end) or first
            joined.role = joined.role or ("operator" if font == "operator" else "")
        else:
            joined = Item("name", rf"\{font}{{{'I' if text == '1' else text}}}", first.start, last.end)
        joined.below, joined.above, joined.primes = last.below, last.above, last.primes
        joined.bold = first.bold
        result.append(joined)
    return result


def _embolden(items: list[Item]) -> None:
    for item in items:
        if item.kind == "name" and item.text != r"\dots":
            item.bold = item.text != r"\nabla"
        for part in item.parts:
            _embolden(part)


def in_font(font: str, items: list[Item]) -> list[Item]:
    letters = len(items) if all(map(_is_letter, items)) else 0
    if font == "italic":
        return _joined(items, "upright") if letters > 1 else items
    if font != "bold":
        return _joined(items, font)
    if letters > 2:
        return _joined(items, "upright")
    if len(items) == 1 and items[0].kind == "number" and items[0].text in ("0", "1"):
        items[0].kind = "name"
    if not has(items, "relation"):  # a whole relation in bold is emphasis
        _embolden(items)
    return items


def accented(accent: str, items: list[Item], start: int, end: int) -> Item:
    round_above = accent in ("hat", "tilde") and len(items) == 1 and spelling(items[0].above).isalpha()
    if len(items) != 1 or items[0].kind != "name" or (items[0].above is not None and not round_above):
        return Item("command", accent, start, end, (items,))
    item = items[0]
    item.text, item.start, item.end = rf"\{accent}{{{item.text}}}", start, end
    return item


def stacked(note: list[Item], base: list[Item], *, under: bool, start: int, end: int) -> Item:
    r"""`\overset{note}{base}`. On a relation the note is a reason, unless it makes it another relation."""
    if len(base) == 2 and spelling(base) in ("argmax", "argmin"):
        base = [Item("big", spelling(base), start, end)]
    if len(base) == 1 and base[0].kind == "big" and under:
        return Item("big", base[0].text, start, end, below=note, above=base[0].above)
    if len(base) != 1 or base[0].kind not in ("relation", "implies"):
        return problem("a symbol set over or under another is read only on a relation", start, end)
    relation = base[0]
    if relation.text == "=" and _DEFINING.fullmatch(spelling(note)):
        relation.text = ":="
    elif relation.text == "=" and spelling(note) in ("d", r"\text{d}", r"\mathcal{D}", r"\text{law}"):
        relation.text = "law"
    elif not _is_reason(note):
        relation.remark = " ".join(item.text for item in note)
    return relation


def _is_worded(item: Item) -> bool:
    return item.kind == "prose" or item.role == "word" or item.text.startswith(r"\text")


def _is_reason(note: list[Item]) -> bool:
    """A tag such as `(i)` or `(*)`, a reference, or words that give a reason."""
    if len(note) == 1 and note[0].is_group("()", "[]"):
        inside = note[0].content
        return _is_reason(inside) or (len(inside) < 4 and not any(map(_is_worded, inside)))
    worded = all(item.kind in ("number", "comma") or _is_worded(item) for item in note)
    return worded and changes_nothing(" ".join(item.text for item in note))


def join_names(items: list[Item]) -> list[Item]:
    r"""Join what is one symbol though written as several: `\alpha\text{-}R`, `\arg\max`, `\nabla f`."""
    result: list[Item] = []
    for item in items:
        last = result[-1] if result else item
        if last is item or last.kind not in ("name", "function") or last.below is not None or last.primes:
            result.append(item)
            continue
        if last.text == "arg" and item.text in ("max", "min", "sup", "inf") and item.kind == "big":
            item.text = "argmax" if item.text in ("max", "sup") else "argmin"
        elif last.kind != "name" or item.kind != "name":
            result.append(item)
            continue
        elif last.text == r"\nabla" and spelling(last.above) in ("", "2"):
            operand = rf"\bm{{{item.text}}}" if item.bold else item.text
            item.text, item.bold = (r"\nabla^2 " if last.above else r"\nabla ") + operand, False
        elif last.above is None and (item.text.startswith(r"\text{-") or last.text.endswith("-}")):
            item.text = last.text + item.text
        else:
            result.append(item)
            continue
        item.start, item.tab, item.gap = last.start, last.tab, last.gap
        result[-1] = item
    return result


def italic_word(text: str, start: int, end: int) -> Item | None:
    """A run of italic letters that is no product: a word, or the problem that it spells a function."""
    letters = text[start:end]
    if letters in ITALIC_WORDS or _CAPITALISED.fullmatch(letters):
        return word(letters, start, end)
    if letters in ("Not", "not") and _SPACE.match(text, end):
        return Item("not", "not", start, end)
    if letters in KEYWORDS and _SPACE.match(text, end) and text[:start].rstrip().endswith(_SPACES):
        return words(letters, start, end)
    if letters not in BARE_FUNCTIONS or len(letters) < 3:
        return None
    if (letters in BIG or letters in FUNCTIONS) and _APPLIED.match(text, end):
        return word(letters, start, end)
    message = f"two readings: \\{letters} or the product {' '.join(letters)}"
    return Item("problem", message, start, end, role=letters)
