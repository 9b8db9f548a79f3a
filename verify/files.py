"""The one place where users' files are decoded."""

from __future__ import annotations

import codecs
import contextlib
import os
import re
from itertools import islice
from pathlib import Path
from typing import Any

from verify.errors import InputError, Place
from verify.limits import MAX_FILE_BYTES, MAX_SOURCE_BYTES

# The UTF-32 marks come first because the little-endian one starts with the UTF-16 mark.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SIGNATURES = {b"%PDF-": "a PDF", b"PK\x03\x04": "a zip archive or a spreadsheet", b"\x1f\x8b": "compressed"}
_DECLARATION = (
    rb"(?mi)^[^%\n]{0,200}?\\usepackage\s*\[([\w-]+)\]\s*\{inputenc\}"
    rb"|^[%#][^\n]{0,80}?coding\s*[:=][ \t]*([\w-]+(?: Latin ?\d| Roman)?)"
)
#: The names that inputenc and TeX editors have for code pages, where Python has others.
_CODE_PAGES = {
    "ansinew": "cp1252",
    "applemac": "mac-roman",
    "macosroman": "mac-roman",
    "macce": "mac-latin2",
    "isolatin": "cp1252",
    "isolatin1": "cp1252",
    "isolatin2": "iso8859-2",
    "isolatin9": "iso8859-15",
    "latin1": "cp1252",
    "windowslatin1": "cp1252",
}
_UTF8_CHARACTER = rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}"
# Not Western text: bytes that Windows-1252 lacks, whole words of non-ASCII letters, or a superscript
# digit with nothing to stand on, which is how Mac Roman's two inequality signs would come out.
_NOT_WESTERN = rb"[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{4}|[\s&][\xb2\xb3]"
_CONTROLS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1A))]
_SAVE_AS_UTF8 = "save the file as UTF-8"


def read_text(path: Path, *, limit: int = MAX_FILE_BYTES) -> str:
    r"""The file's text, with `\n` for every line end and no byte-order mark.

    The encoding is the one that a byte-order mark gives, else UTF-16 or UTF-32 if zero bytes show it,
    else UTF-8 if that fits, else the code page that the file declares, else Windows-1252 (which holds
    Latin-1) if the text looks Western. Anything else is an `InputError`.
    """
    data = _read_bytes(path, limit)
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"this is not a text file: it is {kind}", Place(str(path)))
    text = _decode(data, str(path))
    del data  # A trace may be hundreds of megabytes.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if found := [at for control in _CONTROLS if (at := text.find(control)) >= 0]:
        raise InputError(
            f"this is not a text file: it holds the control character {ord(text[min(found)]):#04x}",
            _place_after(text[: min(found)], str(path)),
        )
    return text


def read_toml(path: Path) -> dict[str, Any]:
    """The content of a TOML file. A syntax error is an `InputError` at its line and column."""
    return parse_toml(read_text(path, limit=MAX_SOURCE_BYTES), path)


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    """`read_toml`, for text that has been read from `path` already."""
    import tomllib

    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("not valid TOML: it is nested too deeply", Place(str(path))) from None
    except ValueError as error:
        cause, _, where = str(error).partition(" (at ")
        numbers = [int(number) for number in re.findall(r"\d+", where)]
        place = Place(str(path), *numbers) if numbers else _place_after(text.rstrip(), str(path))
        line = text.split("\n")[place.line - 1]
        if re.search("[“”‘’]", line):
            cause += "; use straight quotes"
        elif "\xa0" in line:
            cause += "; replace the no-break space by an ordinary one"
        elif re.search(r'"[^"]*\\', line):
            cause += "; put TeX in single quotes, as in '\\eta'"
        raise InputError(f"not valid TOML: {cause[:1].lower()}{cause[1:]}", place) from None


def _read_bytes(path: Path, limit: int) -> bytes:
    data = b""
    try:
        with open(path, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            if size <= limit:
                data = stream.read(size + 1)
                if len(data) > size:  # A pipe has no size, so reading is bounded as well.
                    pieces = islice(iter(lambda: stream.read(2**20), b""), limit // 2**20 + 1)
                    data = b"".join([data, *pieces])
    except FileNotFoundError:
        raise InputError("no such file", Place(str(path))) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {reason(error)}", Place(str(path))) from None
    if max(size, len(data)) > limit:
        raise InputError(f"the file is larger than the limit of {limit / 2**20:g} MB", Place(str(path)))
    return data


def reason(error: Exception) -> str:
    """The cause of a failed read or write, for a message."""
    if isinstance(error, IsADirectoryError):
        return "it is a folder"
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a part of its path is a file, not a folder"
    return str(getattr(error, "strerror", None) or error).lower()


def _decode(data: bytes, file: str) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    if encoding is None:
        with contextlib.suppress(UnicodeDecodeError):
            return data.decode()
        if b"\0" in data:
            raise InputError("this is not a text file: it holds zero bytes", Place(file))
        encoding = _code_page(data, file)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            f"the file is marked as {encoding.upper()}, but this character is not; {_SAVE_AS_UTF8}",
            _place_after(data[: error.start].decode(encoding, "replace"), file),
        ) from None


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where mostly-ASCII text has its zero bytes."""
    head = data[:4096]
    pattern = "".join("0" if 2 * head[k::4].count(0) > len(head[k::4]) else "x" for k in range(4))
    return {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(pattern)


def _code_page(data: bytes, file: str) -> str:
    """The encoding of a file that is not UTF-8."""
    if declared := _declared_code_page(data):
        return declared
    if re.search(_UTF8_CHARACTER, data):
        mixed = data.decode("utf-8", "surrogateescape")
        strays = [found.start() for found in re.finditer("[\udc80-\udcff]", mixed)]
        # A code page can form a UTF-8 character by chance, but only now and then.
        if 10 * len(re.findall(_UTF8_CHARACTER, data)) >= len(strays):
            raise InputError(
                f"the file mixes UTF-8 with another encoding; retype this character and {_SAVE_AS_UTF8}",
                _place_after(mixed[: strays[0]], file),
            )
    if foreign := re.search(_NOT_WESTERN, data):
        raise InputError(
            f"the file is neither UTF-8 nor Western text, and does not name its code page; {_SAVE_AS_UTF8}",
            _place_after(data[: foreign.end() - 1].decode("latin-1"), file),
        )
    return "cp1252"


def _declared_code_page(data: bytes) -> str | None:
    for found in re.finditer(_DECLARATION, data[:20_000].replace(b"\r", b"\n")):
        name = (found[1] or found[2]).decode().lower().replace(" ", "")
        with contextlib.suppress(LookupError, ValueError):
            encoding = codecs.lookup(_CODE_PAGES.get(name, name)).name
            if encoding.startswith(("cp", "iso8859", "mac", "koi8", "euc", "gb", "big5", "shift")):
                return encoding
    return None


def _place_after(text: str, file: str) -> Place:
    lines = re.split(r"\r\n?|\n", text)
    return Place(file, len(lines), len(lines[-1]) + 1)
