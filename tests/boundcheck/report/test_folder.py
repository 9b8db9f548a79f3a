"""A report replaces only a report, and only as a whole."""

import json
import os
from pathlib import Path

import pytest

from boundcheck.report import folder
from verify import outputs
from verify.errors import InputError


def report(version=1, **files):
    files = {name.replace("__", "/"): text for name, text in files.items()}
    index = {"format": version, "generator": folder.GENERATOR, "files": [*files, folder.INDEX]}
    return {**files, folder.INDEX: json.dumps(index)}


def contents(path):
    return {p.relative_to(path).as_posix(): p.read_text() for p in path.rglob("[!.]*") if p.is_file()}


@pytest.fixture(params=["one step", "two renames"])
def out(request, tmp_path, monkeypatch):
    if request.param == "two renames":
        monkeypatch.setattr(outputs, "_exchange", lambda one, other: False)
    folder.publish(tmp_path / "out", report(page="old", figures__stale="old"))
    return tmp_path / "out"


def test_a_new_report_drops_the_old_files_and_keeps_those_of_others(out):
    (out / "figures/mine").write_text("notes")
    folder.publish(out, new := report(page="new"))
    assert contents(out) == new | {"figures/mine": "notes"}
    assert list(out.parent.iterdir()) == [out]


def test_an_interruption_while_writing_leaves_the_old_report_whole(out):
    class Interrupted(dict):
        def items(self):
            yield "page", "new"
            raise KeyboardInterrupt

    before = contents(out.parent)
    with pytest.raises(KeyboardInterrupt):
        folder.publish(out, Interrupted())
    assert contents(out.parent) == before


def test_an_interruption_between_the_renames_puts_the_old_report_back(out, monkeypatch):
    def rename(path, target, rename=Path.rename):
        if path.name == "new":
            raise KeyboardInterrupt
        return rename(path, target)

    before = contents(out.parent)
    monkeypatch.setattr(outputs, "_exchange", lambda one, other: False)
    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(KeyboardInterrupt):
        folder.publish(out, report(page="new"))
    assert contents(out.parent) == before


def test_a_file_of_someone_else_is_not_overwritten(out):
    (out / "extra").write_text("mine")
    with pytest.raises(InputError, match="not known as boundcheck"):
        folder.publish(out, report(extra="ours"))
    assert (out / "extra").read_text() == "mine"


@pytest.mark.parametrize("index", [None, "", "[]", '{"format": 1, "files": ["thesis.tex"]}'])
def test_a_folder_that_is_no_report_is_refused(tmp_path, index):
    (tmp_path / "thesis.tex").write_text("years of work")
    if index is not None:
        (tmp_path / folder.INDEX).write_text(index)
    before = contents(tmp_path)
    for attempt in (folder.check_replaceable, lambda out: folder.publish(out, report())):
        for out in (tmp_path, tmp_path / "thesis.tex"):
            with pytest.raises(InputError, match="not a report"):
                attempt(out)
    assert contents(tmp_path) == before


def test_a_newer_format_is_refused(tmp_path):
    folder.publish(tmp_path / "out", report(version=2))
    with pytest.raises(InputError, match="format 2 is newer"):
        folder.check_replaceable(tmp_path / "out")


def test_the_current_folder_is_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="current"):
        folder.check_replaceable(Path())


def test_a_link_to_the_folder_stays_a_link(out):
    (link := out.parent / "link").symlink_to(out)
    folder.publish(link, report(page="new"))
    assert link.is_symlink()
    assert (out / "page").read_text() == "new"


def test_an_edit_to_the_report_is_not_lost(out):
    (out / "figures/stale").write_text("my corrections")
    for attempt in (folder.check_replaceable, lambda out: folder.publish(out, report(page="new"))):
        with pytest.raises(InputError, match="stale: was changed after"):
            attempt(out)
    assert (out / "figures/stale").read_text() == "my corrections"


def test_a_report_does_not_replace_the_paper_that_it_is_about(out):
    with pytest.raises(InputError, match="page: is an input"):
        folder.check_replaceable(out, [out / "figures/../page", None])


def test_a_report_of_the_first_release_is_replaced_unless_it_was_edited_later(out):
    (out / outputs.LEDGER).unlink()
    written = (out / folder.INDEX).stat().st_mtime
    os.utime(out / "page", (written + 60, written + 60))
    with pytest.raises(InputError, match="page: .*left alone"):
        folder.check_replaceable(out)
    os.utime(out / "page", (written, written))
    folder.publish(out, new := report(page="new"))
    assert contents(out) == new
