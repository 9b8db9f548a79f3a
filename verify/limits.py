"""The stated limits on input. Each is far above real use; past one, the input is refused at once."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from verify.errors import InputError

#: The size of a data file (an instance or a trace), in bytes.
MAX_FILE_BYTES = 512 * 2**20
#: The size of one .tex, .sty or .toml file, in bytes.
MAX_SOURCE_BYTES = 8 * 2**20
#: The length of a paper with its files joined and its macros expanded, in characters.
MAX_DOCUMENT_CHARACTERS = 16 * 2**20
#: How many times a paper may read a file, and how deep `\input` may nest.
MAX_INPUTS = 2000
MAX_INPUT_DEPTH = 30
#: How deep macros may nest inside each other.
MAX_MACRO_DEPTH = 200
#: How many macros a paper may expand in all.
MAX_EXPANSIONS = 200_000
#: How deep groups, environments and blocks of pseudocode may nest.
MAX_TEX_NESTING = 100
#: The digits of a number that is read or printed. Converting one takes time that grows with their square.
MAX_NUMBER_DIGITS = 200_000


@contextmanager
def long_numbers() -> Iterator[None]:
    """Raises Python's limit of 4,300 digits to ours for a while. Every entry point works inside this.

    The limit belongs to the whole process, so it is put back afterwards, and never lowered.
    """
    before = sys.get_int_max_str_digits()
    if is_lower := 0 < before < MAX_NUMBER_DIGITS:
        sys.set_int_max_str_digits(MAX_NUMBER_DIGITS)
    try:
        yield
    except ValueError as error:
        if "set_int_max_str_digits" not in str(error):
            raise
        raise InputError(f"a number has more digits than the limit of {MAX_NUMBER_DIGITS:,}") from None
    finally:
        if is_lower:
            sys.set_int_max_str_digits(before)
