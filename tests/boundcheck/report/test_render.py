"""Text from a paper stays text, in HTML and in Markdown."""

from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from boundcheck.report.render import html, markdown
from boundcheck.report.render import markup as m
from boundcheck.report.render.mathml import typeset

MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])
FRAGMENTS = [
    *"`*_|\\[]()<>&#!$~-+=\"' \n",
    *["<script>alert(1)</script>", "<img src=x>", "[a](b)", "![a](b)", "&lt;", "```", "\n\n", "1. ", "x"],
    *["</summary>", "www.example.org", "\\|", "    ", "---"],
]


class Parsed(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.attributes |= {name for name, _ in attributes}
        self.tags += [tag] * (tag != "span")

    def handle_data(self, data):
        self.text += data


def page_of(text):
    inline = (text, m.Link(text, "#a"), " ", m.Code(text), m.Aside(text))
    blocks = [
        m.Heading(text),
        m.Paragraph(inline),
        m.Verbatim(text),
        m.Bullets([inline]),
        m.Table([text, "b"], [[inline, m.Code(text)]]),
        m.Fold(text, [m.Paragraph(text)]),
        m.Answers([m.Answer("q", "a", "good", text)]),
    ]
    return m.Page(text, m.say("from {file}", file=text), blocks, [m.Section("a", "title", blocks)])


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=6).map(lambda parts: "".join(parts) + "z"))
def test_no_text_changes_the_structure_of_the_markdown(text):
    plain, shown = (Parsed(MARKDOWN.render(markdown.render(page_of(t)))) for t in ("z", text))
    assert shown.tags == plain.tags
    assert "".join(shown.text.split()) == "".join(plain.text.split()).replace("z", "".join(text.split()))


def test_no_text_changes_the_structure_of_the_html(monkeypatch):
    monkeypatch.setattr(html, "embedded_font", lambda body: "")
    text = "".join(FRAGMENTS)
    plain, shown = (Parsed(html.render(page_of(t))) for t in ("@@", text))
    assert (shown.tags, shown.attributes) == (plain.tags, plain.attributes)
    assert shown.text == plain.text.replace("@@", text)


@pytest.mark.parametrize(
    "tex",
    [
        r"\text{<script>alert(1)</script>}",
        r"\text{&#x0003C;img src=x&#x0003E;}",
        r"\href{javascript:alert(1)}{x}",
        r"\style{position:fixed}{x} \color{red} y",
        r"\hspace{\" onclick=\"x}",
        r"\frac{<img src=x>",
        r"a`$ <img src=x> $`b",
    ],
)
def test_a_formula_brings_no_markup(tex):
    parsed = Parsed(typeset(tex))
    assert all(tag.startswith("m") or tag in ("code", "wbr") for tag in parsed.tags)
    assert not {"href", "style", "src", "onclick", "mathcolor"} & parsed.attributes
    page = m.Page("t", m.Math(tex), [], [])
    assert Parsed(MARKDOWN.render(markdown.render(page))).tags == ["h1", "p", "code"]


def test_a_formula_can_wrap_at_its_operators_but_not_inside_brackets():
    assert typeset(r"-a + (b - c) \le \|d + e\|").count("<math>") == 3
    assert typeset(r"a + b \le c").count("<math>") == 1


def test_bold_is_a_letter_of_its_own():
    assert "𝝀" in typeset(r"\bm{\lambda}")


def test_an_unknown_command_is_shown_as_source():
    assert typeset(r"\mine{x} < 1") == r"<code>\mine{x} &lt; 1</code>"


def test_bars_in_a_formula_do_not_end_a_cell():
    page = m.Page("t", "", [m.Table(["a"], [[m.Math(r"\|x\| < |y|")]])], [])
    assert r"| $`\Vert x\Vert \lt \vert y\vert`$ |" in markdown.render(page)
