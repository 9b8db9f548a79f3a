"""A page as one HTML file that needs no other, and runs no script."""

from __future__ import annotations

import re

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from boundcheck.report.render.markup import Page, Picture, readable
from boundcheck.report.render.mathml import embedded_font, typeset


def render(page: Page) -> str:
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "sort_of": lambda piece: type(piece).__name__,
        "typeset": lambda tex: Markup(typeset(tex)),
        "drawn": _inline_svg,
    }
    body = environment.get_template("body.html").render(page=page)
    whole = environment.get_template("page.html").render(
        page=page, body=Markup(body), font=embedded_font(body)
    )
    return readable(whole)


def _inline_svg(picture: Picture) -> Markup:
    """Without the XML prologue. matplotlib has escaped the text in it."""
    svg = picture.svg[picture.svg.index("<svg") :]
    return Markup(re.sub(r"<style.*?</style>", "", svg, count=1, flags=re.S))
