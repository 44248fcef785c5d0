import numpy as np
import pytest

from pyipt import InputError, general


class Locks:
    """Independent locks of three bits each. All true opens one, but the slope leads to all false.

    Every operation changes its argument in place.
    """

    size = 60

    def costs(self, state):
        set_bits = state.reshape(-1, 3).sum(axis=1)
        return np.where(set_bits == 3, -1, set_bits)

    def energy(self, state):
        return self.costs(state).sum()

    def random_state(self, rng):
        return rng.random(self.size) < 0.5

    def quench(self, state):
        locks = state.reshape(-1, 3)
        locks[:] = (locks.sum(axis=1) >= 2)[:, None]
        return state

    def heat(self, state, temperature, modifications, rng):
        for bit in rng.integers(self.size, size=modifications):
            state[bit] = ~state[bit]
        return state

    def transcribe(self, a, b):
        better = np.repeat(self.costs(b) < self.costs(a), 3)
        a[better], b[:] = b[better], False
        return a


def locks(**changes):
    return type("Changed", (Locks,), changes)()


@pytest.mark.parametrize("method", [general.multistart, general.thermal_cycling])
def test_ipt_opens_every_lock(method):
    result = method(Locks(), seed=0)
    assert (result.energy, result.stop_reason) == (-20, "finished")
    assert result.state.dtype == bool
    assert result.state.all()


def test_without_ipt_the_same_searches_fall_short_and_need_fewer_operations():
    result = general.multistart(locks(heat=None, transcribe=None), ipt=False, seed=0)
    assert -20 < result.energy == Locks().energy(result.state)


def test_cycling_alone_improves_on_its_initial_searches():
    result = general.thermal_cycling(Locks(), 1, initial_searches=1, returns=100, seed=0)
    assert result.energy < result.history[0][1]


def test_the_seed_decides_the_state_whatever_the_workers():
    one, three, other = (
        general.multistart(Locks(), 2, workers=workers, seed=seed).state
        for workers, seed in ((1, 5), (3, 5), (1, 6))
    )
    assert np.array_equal(one, three)
    assert not np.array_equal(one, other)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"time_limit": 0}, "time_limit"),
        ({"target": -15}, "target"),
        ({"callback": id}, "callback"),
    ],
)
def test_a_stopped_search_returns_a_state(options, reason):
    result = general.multistart(Locks(), 10**9, **options)
    assert (result.stop_reason, result.energy) == (reason, Locks().energy(result.state))


def test_an_error_in_an_operation_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        general.multistart(locks(transcribe=lambda self, a, b: 1 / 0))


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (object(), "lacks these methods: energy, random_state, quench, heat, transcribe"),
        (Locks, "not the class itself"),
        (locks(size=None), "size must be an integer"),
        (locks(quench=lambda self, state: None), "quench must return a state .* not None"),
        (locks(quench=lambda self, state: (state, 1.0)), "quench must return a regular array"),
        (locks(energy=lambda self, state: np.nan), "energy after random_state must be finite"),
        (locks(energy=lambda self, state: state), "must be a number"),
    ],
)
def test_a_faulty_problem_is_named(problem, message):
    with pytest.raises(InputError, match=message):
        general.thermal_cycling(problem)


@pytest.mark.parametrize("method", [general.multistart, general.thermal_cycling])
def test_the_archive_and_the_trace(method):
    result = method(Locks(), archive_size=3, ipt=False, seed=0, target=-15)
    energies = [Locks().energy(state) for state in result.archive]
    assert len(energies) == 3 and energies == sorted(energies)
    assert result.trace["best"][-1] == energies[0] == result.energy
    assert result.trace["mean"][-1] == pytest.approx(np.mean(energies))


def test_initial_states_are_merged():
    left = np.arange(60) < 30
    result = general.thermal_cycling(Locks(), 2, initial=[left.astype(int), ~left], seed=0)
    assert result.trace["best"][:2].tolist() == [-10, -20]
    assert result.trace["searches"].sum() == 2 and result.state.dtype == bool


def test_one_state_may_have_two_dimensions():
    problem = locks(random_state=lambda self, rng: rng.random((20, 3)) < 0.5)
    opened = np.ones((20, 3), dtype=bool)
    first = general.multistart(problem, 1, ipt=False, initial=opened)
    again = general.multistart(problem, 1, ipt=False, initial=[first, ~opened])
    assert (first.energy, len(first.trace["best"]), len(again.trace["best"])) == (-20, 2, 3)
    with pytest.raises(InputError, match=r"the initial state has shape \(60,\)"):
        general.multistart(problem, initial=opened.ravel())
