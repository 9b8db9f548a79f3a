"""The stated limits on input. Each is far above real use; past one, the input is refused at once."""

#: The size of a data file (an instance or a trace), in bytes.
MAX_FILE_BYTES = 256 * 2**20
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
