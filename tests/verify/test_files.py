"""Files as people save them give the clean file's text, or a message that names the cause."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.files import read_text, read_toml

TEXT = "Hölder’s inequality, café\n$x \\le y$ for every x and y\n"


@pytest.fixture
def saved(tmp_path):
    def save(data, name="my résumé.tex"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return save


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_encodings(saved, encoding, mark, end):
    assert read_text(saved((mark + TEXT.replace("\n", end)).encode(encoding))) == TEXT


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "cp1252"),
        ("größer ± 2 m²\n", "latin-1"),
        ("\\usepackage[cp1251]{inputenc}\nТеорема\n", "cp1251"),
        ("\\usepackage[applemac]{inputenc}\n$x ≤ y$\n", "mac-roman"),
        ("% !TEX encoding = latin2\nErdős\n", "iso8859-2"),
        ("\\usepackage[utf8]{inputenc}\ncafé\n", "cp1252"),
        ("\\usepackage[latin1]{inputenc}\ncafé\n", "utf-8"),
    ],
)
def test_code_pages(saved, text, encoding):
    assert read_text(saved(text.encode(encoding))) == text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a\nТеорема".encode("cp1251"), ":2:.*code page"),
        ("a\n$x ≤ y$".encode("mac-roman"), ":2:4: .*code page"),
        ("≤\nab".encode() + b"\xe9", ":2:3: .*mixes UTF-8"),
        ("abc".encode("utf-16")[:-1], "marked as UTF-16"),
        (b"%PDF-1.5\n", "it is a PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"some text\n\0", ":2:1: this is not a text file"),
    ],
)
def test_refusals_name_the_cause(saved, data, message):
    with pytest.raises(InputError, match=message):
        read_text(saved(data))


def test_missing_folder_and_oversize(saved, tmp_path):
    with pytest.raises(InputError, match="gone.tex: no such file"):
        read_text(tmp_path / "gone.tex")
    with pytest.raises(InputError, match="it is a folder"):
        read_text(tmp_path)
    assert read_text(saved(b"12345"), limit=5) == "12345"
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(saved(b"123456"), limit=5)


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(data=st.binary(max_size=40))
def test_any_bytes_are_read_or_refused(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "bytes"
    path.write_bytes(data)
    try:
        assert "\r" not in read_text(path)
    except InputError as error:
        assert error.place.file == str(path)


def test_toml(saved):
    assert read_toml(saved("name = 'é'\r\n".encode("utf-16"))) == {"name": "é"}
    with pytest.raises(InputError, match=r":2:\d+: not valid TOML.*single quotes"):
        read_toml(saved(b'a = 1\nb = "\\lambda"\n'))
    with pytest.raises(InputError, match="no-break space"):
        read_toml(saved("a =\xa01".encode()))
    with pytest.raises(InputError, match="straight quotes"):
        read_toml(saved("a = “b”".encode()))
    with pytest.raises(InputError, match=r":1:\d+: not valid TOML"):
        read_toml(saved(b"a = [1,"))
    with pytest.raises(InputError, match="nested too deeply"):
        read_toml(saved(b"a = " + b"[" * 100_000))
