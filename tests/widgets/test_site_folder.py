"""What ``firstpassage site`` refuses. The pages themselves are tested in a browser."""

import pytest

from firstpassage_widgets.cli import main
from firstpassage_widgets.lessons.folder import check_folder, write_sealed


def test_someone_else_s_page_is_left_alone(tmp_path, capsys):
    (tmp_path / "index.html").write_text("My course")
    assert main(["site", str(tmp_path)]) == 1
    assert "already has index.html, which this command did not write" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["My course"]


def test_a_file_or_an_empty_name_is_no_folder(tmp_path, capsys):
    (notes := tmp_path / "notes").write_text("")
    for name, cause in ((notes, "is not a folder"), (notes / "a", "notes"), ("", "name is empty")):
        assert main(["site", str(name)]) == 1
        assert cause in capsys.readouterr().err


@pytest.mark.parametrize("name", ["page.html", "code.js"])
def test_a_file_is_ours_until_it_is_edited(name, tmp_path):
    write_sealed(page := tmp_path / name, "one\ntwo")
    check_folder(tmp_path, [name])
    page.write_bytes(page.read_bytes().replace(b"\n", b"\r\n"))
    check_folder(tmp_path, [name])
    page.write_bytes(page.read_bytes().replace(b"two", b"three"))
    with pytest.raises(ValueError, match=f"already has {name}"):
        check_folder(tmp_path, [name])


def test_a_link_or_a_folder_is_never_ours(tmp_path):
    (tmp_path / "a.html").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "b.html").mkdir()
    with pytest.raises(ValueError, match=r"already has a\.html, b\.html,"):
        check_folder(tmp_path, ["a.html", "b.html", "c.html"])
