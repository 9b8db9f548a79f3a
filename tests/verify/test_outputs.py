"""Nothing that boundcheck writes can cost a user a file."""

import os
from pathlib import Path

import pytest

from verify.errors import InputError
from verify.outputs import LEDGER, OutputFile, OutputFolder, create


def test_its_own_output_is_replaced_until_someone_edits_it(tmp_path):
    path = tmp_path / "new" / "résultat.json"
    OutputFile(path).write("one")
    OutputFile(path).write("é")
    assert path.read_bytes() == "é".encode()
    path.write_text("mine")
    with pytest.raises(InputError, match="résultat.json: was changed after"):
        OutputFile(path, recognise=lambda _: True)


def test_a_users_file_is_refused_before_the_work_and_after_it(tmp_path):
    output = OutputFile(path := tmp_path / "main.toml")
    path.write_text("format = 1")
    for attempt in (lambda: OutputFile(path), lambda: output.write("{}")):
        with pytest.raises(InputError, match="main.toml: is not known as boundcheck's own"):
            attempt()
    assert path.read_text() == "format = 1"


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_refused_under_any_name(tmp_path, link):
    OutputFile(path := tmp_path / "witness.json").write("{}")
    link(path, other := tmp_path / "other.json")
    with pytest.raises(InputError, match="is an input"):
        OutputFile(other, inputs=[None, path])


def test_empty_files_devices_and_recognised_files_are_written(tmp_path):
    (empty := tmp_path / "empty").touch()
    (old := tmp_path / "old").write_text("from the first release")
    OutputFile(empty).write("new")
    OutputFile(old, recognise=lambda path: "release" in path.read_text()).write("new")
    OutputFile(Path(os.devnull)).write("new")
    assert (empty.read_text(), old.read_text(), Path(os.devnull).is_char_device()) == ("new", "new", True)


def test_a_link_stays_a_link(tmp_path):
    OutputFile(target := tmp_path / "kept" / "out").write("one")
    (link := tmp_path / "link").symlink_to(target)
    OutputFile(link).write("two")
    assert (link.is_symlink(), target.read_text()) == (True, "two")


def test_impossible_targets_are_refused_at_once(tmp_path):
    (tmp_path / "file").write_text("x")
    with pytest.raises(InputError, match="is a folder"):
        OutputFile(tmp_path)
    with pytest.raises(InputError, match="no writable folder"):
        OutputFile(tmp_path / "file" / "deeper" / "out")
    with pytest.raises(InputError, match="a folder is needed"):
        OutputFolder(tmp_path / "file")


def test_a_failed_write_loses_nothing_and_can_be_repeated(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    OutputFile(path := tmp_path / "out").write("old")
    with monkeypatch.context() as patch, pytest.raises(InputError, match="no space left"):
        patch.setattr(os, "fsync", full)
        OutputFile(path).write("new")
    assert (path.read_text(), set(os.listdir(tmp_path))) == ("old", {"out", LEDGER})
    OutputFile(path).write("newer")


def test_clearing_deletes_all_matches_or_none(tmp_path):
    folder = OutputFolder(tmp_path)
    first, second = folder.write("a.smt2", "a"), folder.write("b.smt2", "b")
    second.write_text("annotated")
    with pytest.raises(InputError, match="b.smt2"):
        folder.clear("*.smt2")
    assert first.exists()
    assert folder.make_room("b.smt2").read_text() == "annotated"
    folder.clear("*.smt2")
    assert set(os.listdir(tmp_path)) == {"b.smt2.kept", LEDGER}


def test_a_created_file_replaces_nothing(tmp_path):
    create(path := tmp_path / "main.toml", "draft")
    with pytest.raises(InputError, match="there already"):
        create(path, "another")
    assert (path.read_text(), os.listdir(tmp_path)) == ("draft", ["main.toml"])
