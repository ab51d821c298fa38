import pickle
import shutil

import pytest

import firstpassage as fp
from tests.files.locking import lock

SETTINGS = fp.Settings(fp.TemperedStable(0.6), 1.0, size=5)


@pytest.mark.parametrize("suffix", [".csv", ".npz", ".json"])
def test_what_cannot_take_its_place_is_kept_under_a_free_name(suffix, tmp_path, monkeypatch):
    old, taken, free = (tmp_path / f"run{end}{suffix}" for end in ("", "-1", "-2"))
    old.write_text("open in Excel")
    taken.write_text("kept before")
    lock(monkeypatch, old)
    scenario = suffix == ".json"
    write, value = (fp.write_scenario, SETTINGS) if scenario else (fp.write_events, SETTINGS.draw())
    with pytest.raises(fp.OutputKeptError, match="Access is denied") as caught:
        write(value, old)
    assert isinstance(caught.value, PermissionError)
    assert str(free) in str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).kept == free
    assert set(tmp_path.iterdir()) == {old, taken, free}
    assert (old.read_text(), taken.read_text()) == ("open in Excel", "kept before")
    assert repr((fp.read_scenario if scenario else fp.read_events)(free)) == repr(value)


def test_what_cannot_be_renamed_at_all_stays_where_it_is(tmp_path, monkeypatch):
    lock(monkeypatch)
    with pytest.raises(fp.OutputKeptError) as caught:
        fp.write_scenario(SETTINGS, tmp_path / "run.json")
    assert list(tmp_path.iterdir()) == [caught.value.kept]
    assert fp.read_scenario(caught.value.kept) == SETTINGS


def test_a_disk_without_modes_loses_nothing(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    (path := tmp_path / "run.json").write_text("old")
    monkeypatch.setattr(shutil, "copymode", refuse)
    fp.write_scenario(SETTINGS, path)
    assert fp.read_scenario(path) == SETTINGS
