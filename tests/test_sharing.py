"""Many visitors on one server: what is fitted once, and who goes first."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import macq
from macq.costs import estimation, ranges
from macq.costs.settings import Settings
from macq.dashboard import ahead, turns
from macq.dashboard.address import opened_at
from macq.dashboard.direction import steps_away
from macq.execution import local, sharing
from macq.execution.runner import run_tasks
from tests.helpers import fleet, wait_until


class Cancelled(Exception):
    pass


@pytest.fixture(autouse=True)
def memory(monkeypatch):
    monkeypatch.setattr(sharing, "memory", sharing.Memory())
    return sharing.memory


def counted(monkeypatch, module, name, before=lambda: None):
    calls, honest = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: (calls.append(given), before(), honest(*given))[-1])
    return calls


def test_a_model_that_all_ask_for_at_once_is_fitted_once(monkeypatch):
    asking = set()
    fits = counted(monkeypatch, estimation, "run_fit", lambda: wait_until(lambda: len(asking) == 5))
    ranged = counted(monkeypatch, ranges, "_alternatives")

    def visit(number):
        runner = macq.Runner(workers=1, progress=lambda *_: asking.add(number))
        return macq.estimate(macq.read_plants(fleet()), quantiles="coarse", ranges=True, runner=runner).plants

    with ThreadPoolExecutor(5) as threads:
        first, *others = threads.map(visit, range(5))
    assert (len(fits), len(ranged)) == (3, 3)
    assert all(first.equals(other) for other in others)


def test_another_visitor_takes_over_from_one_who_leaves(plants, monkeypatch):
    fits, is_watched = counted(monkeypatch, estimation, "run_fit"), threading.Event()

    def leave(done, total):
        if done == 1:
            wait_until(is_watched.is_set)
            raise Cancelled

    def visit(progress):
        return macq.estimate(plants, quantiles="coarse", runner=macq.Runner(workers=1, progress=progress))

    with ThreadPoolExecutor(1) as thread:
        leaver = thread.submit(visit, leave)
        wait_until(lambda: fits)
        assert len(visit(lambda *_: is_watched.set()).frontiers) == 3
    assert (type(leaver.exception()), len(fits)) == (Cancelled, 3)


def test_small_tasks_come_back_in_their_places_from_batches():
    local.POOL.warm_up()
    assert dict(run_tasks(None, abs, [(-number,) for number in range(7)], seconds=0)) == {n: n for n in range(7)}


def draw(line, drawn, name):
    with line.joined(is_first_page=name == "new"):
        drawn.append(name)


def test_pages_go_in_turn_and_a_first_page_goes_ahead(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN", 600)
    line, drawn = turns._Line(), []
    with ThreadPoolExecutor(3) as threads, line.joined(is_first_page=True):
        for waiting, name in enumerate(("second", "third", "new"), start=2):
            threads.submit(draw, line, drawn, name)
            wait_until(lambda waiting=waiting: len(line._runs) == waiting)
        assert drawn == []
    assert drawn == ["new", "second", "third"]


def test_a_page_that_is_slow_or_waits_for_workers_holds_nobody_up(monkeypatch):
    line, drawn = turns._Line(), []
    with ThreadPoolExecutor(1) as thread, line.joined(is_first_page=True):
        thread.submit(draw, line, drawn, "past a slow one").result(90)
        monkeypatch.setattr(turns, "_LONGEST_TURN", 600)
        with line.stepped_aside():
            thread.submit(draw, line, drawn, "past a waiting one").result(90)
    assert len(drawn) == 2
    assert line.is_empty


def test_a_sliders_next_steps_are_fitted_ahead_as_it_will_ask_for_them(monkeypatch):
    state = opened_at({"sample": "teaching", "direction": "1,0.29,1"}, "What if")
    steps = steps_away(state)
    assert [each.direction for each in steps] == [(1, 0.28, 1), (1, 0.29, 0.99), (1, 0.3, 1)]
    assert steps_away(state.with_direction(None)) == []
    local.POOL.warm_up()
    ahead.fit_ahead(state.plants, steps)
    ahead._THREAD.submit(int).result()
    monkeypatch.setattr(sharing, "run_tasks", lambda _, function, tasks, **more: (pytest.fail("refit") for _ in tasks))
    assert estimation.estimate_to_show(state.plants, Settings(direction=(1, 0.3, 1)), None).summary["mac_priced"]
