"""`python -m boundcheck` is the same as `boundcheck`."""

from boundcheck.cli import main

if __name__ == "__main__":
    main()
