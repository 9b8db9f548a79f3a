"""Writing TOML by hand, since a spec's comments and layout are its author's."""

from __future__ import annotations

import json
import re


def string(text: str) -> str:
    """TeX reads best in TOML's single quotes, which cannot hold a prime."""
    return f"'{text}'" if text.isprintable() and "'" not in text else json.dumps(text, ensure_ascii=False)


def key(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else string(text)
