"""One module for each command, holding a click command named `command`.

`boundcheck --help` imports them all, so each imports the solvers inside its function.
"""
