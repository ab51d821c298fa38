import dataclasses
import math
import pickle

import numpy as np
import pytest

import firstpassage as fp

PROCESS, LINE = fp.TemperedStable(0.6, 1.0, 2.0), fp.Linear(1.0, -0.5)


def draw(size):
    return fp.first_passage(PROCESS, LINE, size, 3, horizon=1.2, work=True)


@pytest.mark.parametrize("shape", [(20, 300), (2, 3, 4), (5,), (), (0, 3)])
def test_shaped_events_are_the_flat_ones(shape, tmp_path):
    events, flat = draw(shape), draw(math.prod(shape))
    assert events.shape == events.position.shape == events.jumped.shape == shape
    assert all(counts.shape == shape for counts in events.work.values())
    assert len(events) == len(flat)
    assert repr(events).splitlines()[1:] == repr(flat).splitlines()[1:]
    assert events.to_dataframe().equals(flat.to_dataframe())
    assert events.ravel().shape == flat.shape
    fp.write_events(events, tmp_path / "events.npz")
    assert np.array_equal(fp.read_events(tmp_path / "events.npz").position, flat.position)
    if len(flat):
        assert repr(fp.Summary.of(events)) == repr(fp.Summary.of(flat))


@pytest.mark.parametrize("index", [np.s_[2:], np.s_[:, ::-2], [3, 3, 0], 1, (1, 2), "mask"])
def test_a_selection_takes_every_field_and_count(index):
    events = draw((4, 50))
    index = events.crept if index == "mask" else index
    chosen = events[index]
    for name in events.columns():
        assert np.array_equal(getattr(chosen, name), getattr(events, name)[index])
    for name, counts in events.work.items():
        assert np.array_equal(chosen.work[name], counts[index])
    assert (chosen.horizon, chosen.seed) == (1.2, None)
    assert fp.Summary.of(chosen).size == len(chosen) == np.size(events.time[index])


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda: draw((2, -1)), "size must be"),
        (lambda: draw((2, 1.5)), "size must be"),
        (lambda: draw((10**7, 10**7)), "memory"),
        (lambda: draw((1,) * 99), "dimensions"),
        (lambda: draw(3)["time"], "a field is an attribute"),
        (lambda: list(draw(3)), "to_dataframe"),
    ],
)
def test_refusals(act, words):
    with pytest.raises((ValueError, TypeError), match=words):
        act()


def test_the_repr_says_what_its_mean_is_of():
    assert "mean time" in repr(fp.first_passage(PROCESS, LINE, 9, 0))
    assert "mean time" not in repr(draw(9))
    assert "min(passage time, 1.2)" in repr(draw(9))
    assert "given time <= 0.5" in repr(dataclasses.replace(draw(9), before=0.5))


def test_a_pickle_without_the_newer_fields_loads():
    old = draw(9)
    del vars(old)["before"], vars(old)["origin"]
    loaded = pickle.loads(pickle.dumps(old))
    assert loaded.before == math.inf
    assert repr(loaded[:4]) == repr(draw(9)[:4])
