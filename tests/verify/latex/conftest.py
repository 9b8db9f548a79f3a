"""Small papers, written to a scratch folder and read."""

import pytest

from verify.latex.loading import read_document


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my paper é").mkdir()
    return tmp_path / "my paper é"


@pytest.fixture
def read(folder):
    """Reads `main.tex` with the given text, beside the given other files."""

    def read_text(text, files=(), **options):
        for name, content in {"main.tex": text, **dict(files)}.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_document(folder / "main.tex", **options)

    return read_text


@pytest.fixture
def formulas(read):
    """The formulas of the running text, without their spaces."""
    return lambda *given, **options: ["".join(math.text.split()) for math in read(*given, **options).text]
