"""Threads, Ctrl-C and progress."""
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import lapwood
import pytest
from support import cavity

ENDLESS = cavity(solve={"kind": "transient", "dt": 1e-4, "steps": 10**9})


class Enough(Exception):
    pass


def test_ctrl_c_stops_a_run_which_can_then_be_resumed():
    def press_once(line):
        if "step" in line and not pressed:
            pressed.append(int(line.partition("step ")[2].split()[0].strip(",:")))
            os.kill(os.getpid(), signal.SIGINT)

    pressed, case = [], lapwood.Case(ENDLESS)
    with pytest.raises(KeyboardInterrupt):
        case.run("out", progress=press_once)
    with pytest.raises(lapwood.InputError, match="unfinished"):
        case.run("out")
    case.set("solve.steps", pressed[0] + 3000)
    assert case.run("out", resume=True).runs[0].quantities == case.run().runs[0].quantities


def test_other_threads_go_on_during_a_solve_and_an_interrupt_stops_its_own_alone():
    def stop_when_the_others_are_done(line):
        has_begun.set()
        if are_done.is_set():
            raise Enough

    has_begun, are_done = threading.Event(), threading.Event()
    with ThreadPoolExecutor(3) as pool:
        endless = pool.submit(lapwood.Case(ENDLESS).run, progress=stop_when_the_others_are_done)
        has_begun.wait()
        found = list(pool.map(lambda _: lapwood.Case(cavity()).run().runs[0].quantities, range(6)))
        are_done.set()
        assert isinstance(endless.exception(), Enough)
    assert found == [lapwood.Case(cavity()).run().runs[0].quantities] * 6


def test_progress_is_printed_for_long_work_alone(capfd, monkeypatch):
    lapwood.Case(cavity()).run(progress=False)
    assert capfd.readouterr() == ("", "")
    monkeypatch.setattr("lapwood.progress.SECONDS_BETWEEN_LINES", 0)
    lapwood.Case(cavity()).run()
    assert "s] case, run 1 of 1: setting up" in capfd.readouterr().err
