"""Which environments are theorem-like, and the numbers that LaTeX prints for them."""

from __future__ import annotations

import re
from collections import defaultdict, deque
from collections.abc import Iterable
from typing import NamedTuple

from verify.latex.markers import SECTIONS, USUAL_HEADINGS, usual_heading
from verify.latex.syntax import Scanner

#: The commands that `Numbering.declare` reads.
DECLARATION = re.compile(
    r"\\(documentclass|(?:sp|re)?newtheorem(?:rep)?|new(?:md|framed|shaded|boxed|tcb|key)theorem(?:env)?"
    r"|(?:New|Declare|Provide)TcbTheorem|mdtheorem|declare(?:key)?theorem|newaliascnt|numberwithin"
    r"|counterwithin|counterwithout|setcounter|addtocounter|stepcounter|refstepcounter)(?![a-zA-Z])(\*?)"
)
_ARGUMENT = re.compile(r"\s*(?:\[([^\]]{0,2000})\]|(?=\{))")
_FORMAT_PART = re.compile(r"\\the([a-zA-Z]+)\s*|\\(arabic|[aA]lph|[rR]oman)\s*\{(\w+)\}|\\[a-zA-Z@]+|[{}]")
_NUMERALS = (
    ("C", 100),
    ("XC", 90),
    ("L", 50),
    ("XL", 40),
    ("X", 10),
    ("IX", 9),
    ("V", 5),
    ("IV", 4),
    ("I", 1),
)
_CLASSES_WITH_CHAPTERS = ("book", "report", "memoir", "scrbook", "scrreprt", "amsbook")


class Kind(NamedTuple):
    heading: str
    #: None if it has no number.
    counter: str | None
    #: For a theorem of tcolorbox, which takes its title and its label as arguments: the labels' prefix.
    prefix: str | None = None


class Numbering:
    r"""LaTeX's counters. `formats` are the paper's own `\the...` definitions, in reading order."""

    def __init__(self, scanner: Scanner, formats: Iterable[tuple[int, str, str | None]]) -> None:
        self._scanner = scanner
        self._kinds: dict[str, Kind] = {}
        self._values: defaultdict[str, int] = defaultdict(int)
        self._aliases: dict[str, str] = {}
        self._within = {"subsection": "section", "subsubsection": "subsection"}
        self._lettered = ""
        self._coming_formats = deque(formats)
        self._formats: dict[str, str | None] = {}

    def kind(self, environment: str) -> Kind | None:
        """What a theorem-like environment is. One that is not declared is known by its name."""
        if environment in self._kinds:
            return self._kinds[environment]
        if (plain := self._kinds.get(environment.rstrip("*"))) and plain.prefix is not None:
            return plain._replace(counter=None)
        heading = usual_heading(environment)
        if heading is None:
            return None
        return Kind(heading, None if environment.endswith("*") else environment)

    def name(self, kind: Kind, offset: int) -> str:
        """Count one more of this kind, and give its name as printed."""
        if kind.counter is None:
            return kind.heading
        while self._coming_formats and self._coming_formats[0][0] <= offset:
            _, counter, text = self._coming_formats.popleft()
            self._formats[counter] = text
        self.step(kind.counter)
        return f"{kind.heading} {self._printed(kind.counter, set())}".strip()

    def step(self, counter: str) -> None:
        if counter == "chapter":
            self._within.setdefault("section", "chapter")
        counter = self._aliases.get(counter, counter)
        self._values[counter] += 1
        reset = [counter]
        for outer in reset:
            reset += [inner for inner, its in self._within.items() if its == outer and inner not in reset]
        self._values.update(dict.fromkeys(reset[1:], 0))

    def start_appendix(self) -> None:
        self._lettered = "chapter" if "section" in self._within else "section"
        self._values.update(dict.fromkeys(SECTIONS, 0))

    def declare(self, found: re.Match[str]) -> int:
        """Act on a match of `DECLARATION`, and give the offset after its arguments."""
        command, starred = found[1], bool(found[2])
        if "theorem" in command.lower():
            return self._declare_theorem(command, found.end(), numbered=not starred)
        count = 1 if command == "documentclass" or "step" in command else 2
        (first, second), _, end = self._arguments(found.end(), count)
        if command == "documentclass":
            if first in _CLASSES_WITH_CHAPTERS:
                self._within["section"] = "chapter"
        elif command == "newaliascnt":
            self._aliases[first] = self._aliases.get(second, second)
        elif command == "counterwithout":
            self._within.pop(first, None)
        elif command.endswith("within"):
            self._within[self._aliases.get(first, first)] = second
        elif "step" in command:
            self.step(first)
        elif re.fullmatch(r"-?[0-9]{1,9}", second):
            first = self._aliases.get(first, first)
            self._values[first] = int(second) + (self._values[first] if command == "addtocounter" else 0)
        return end

    def _declare_theorem(self, command: str, position: int, *, numbered: bool) -> int:
        by_keys = command.startswith("declare") or "key" in command
        count = 1 if by_keys else 4 if "tcb" in command.lower() else 2
        (name, heading, *box), options, end = self._arguments(position, count)
        if by_keys:
            self._declare_by_keys(name, ",".join(options))
        elif box:
            self._declare_by_keys(name, f"name={heading}," + options[0].replace("number within", "within"))
            self._kinds[name] = self._kinds[name]._replace(prefix=box[1])
        else:
            self._add_kind(name, heading, options[1], options[2], numbered=numbered)
        if command.endswith("rep"):
            self._kinds[f"{name}rep"] = self._kinds[name]
        return end

    def _arguments(self, position: int, count: int) -> tuple[list[str], list[str], int]:
        """The arguments (two or more, perhaps empty), the options around them, and their end."""
        text = self._scanner.text
        arguments, options, index = [""] * max(count, 2), [""] * (max(count, 2) + 1), 0
        while found := _ARGUMENT.match(text, position):
            if found[1] is not None:
                options[index], position = found[1].strip(), found.end()
            elif index < count and (span := self._scanner.group(position, len(text))):
                arguments[index], position = text[slice(*span)].strip(), span[1] + 1
                index += 1
            else:
                break
        return arguments, options, position

    def _declare_by_keys(self, environments: str, options: str) -> None:
        pairs = (option.partition("=") for option in options.split(","))
        keys = {key.strip(): value.strip(" \n\t{}") for key, _, value in pairs}

        def first_of(*names: str) -> str:
            return next((keys[name] for name in names if name in keys), "")

        for name in map(str.strip, environments.split(",")):
            self._add_kind(
                name,
                first_of("name", "title", "heading") or name.capitalize(),
                first_of("sibling", "numberlike", "sharenumber"),
                first_of("numberwithin", "within", "parent"),
                numbered=keys.get("numbered") != "no",
            )

    def _add_kind(self, name: str, heading: str, shared: str, within: str, *, numbered: bool) -> None:
        words = " ".join(re.sub(r"\\[a-zA-Z@]+|\\.|[{}]", "", heading).split())
        heading = words or USUAL_HEADINGS.get(name, name.capitalize())
        if shared and shared != name:
            self._aliases[name] = self._aliases.get(shared, shared)
        elif within:
            self._within[name] = within
        self._kinds[name] = Kind(heading, name if numbered else None)

    def _printed(self, counter: str, seen: set[str]) -> str:
        """`seen` keeps a format that refers to itself from going round for ever."""
        if counter in seen or len(seen) > len(SECTIONS) * 2:
            return ""
        seen.add(counter)
        if (text := self._formats.get(counter)) is not None:
            return _FORMAT_PART.sub(lambda part: self._format_part(part, seen), text).strip()
        if counter in self._aliases:
            return self._printed(self._aliases[counter], seen)
        number = self._styled(counter, "Alph" if counter == self._lettered else "arabic")
        return f"{self._printed(self._within[counter], seen)}.{number}" if counter in self._within else number

    def _format_part(self, part: re.Match[str], seen: set[str]) -> str:
        if part[1]:
            return self._printed(part[1], seen)
        return self._styled(part[3], part[2]) if part[2] else ""

    def _styled(self, counter: str, style: str) -> str:
        value = self._values[self._aliases.get(counter, counter)]
        if style.lower() == "alph" and 0 < value <= 26:
            text = chr(ord("A") + value - 1)
        elif style.lower() == "roman" and 0 < value < 400:
            text = ""
            for numeral, worth in _NUMERALS:
                text, value = text + numeral * (value // worth), value % worth
        else:
            text = str(value)
        return text if style[0].isupper() else text.lower()
