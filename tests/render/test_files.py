import pytest

from symbolic import InputError
from symbolic.render.files import replace_files


def test_files_and_their_folders_are_written(tmp_path):
    replace_files({tmp_path / "new" / "a.tex": b"A"})
    assert [(path.name, path.read_bytes()) for path in (tmp_path / "new").iterdir()] == [("a.tex", b"A")]


def test_one_failure_leaves_every_earlier_file_whole(tmp_path):
    (tmp_path / "a.tex").write_bytes(b"old")
    (tmp_path / "b.tex").mkdir()
    with pytest.raises(InputError, match="b.tex"):
        replace_files({tmp_path / "a.tex": b"new", tmp_path / "b.tex": b"new"})
    assert (tmp_path / "a.tex").read_bytes() == b"old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.tex", "b.tex"]


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "out").write_bytes(b"mine")
    with pytest.raises(InputError, match="not a folder"):
        replace_files({tmp_path / "out" / "a.tex": b""})
