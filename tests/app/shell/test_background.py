from threading import Event, get_ident

from ormgrid.background import LatestJob


def test_only_the_newest_result_arrives_and_on_the_gui_thread(qtbot):
    job, started, results = LatestJob(), Event(), []

    def endless(progress):
        started.set()
        while True:
            progress("Still going")

    job.start(endless, results.append)
    started.wait()
    job.start(lambda progress: get_ident(), lambda thread: results.append((thread, get_ident())))
    qtbot.waitUntil(lambda: not job.running)
    [(worker, receiver)] = results
    assert worker != receiver == get_ident()


def test_an_error_is_raised_on_the_gui_thread(qtbot):
    job = LatestJob()
    with qtbot.captureExceptions() as raised:
        job.start(lambda progress: 1 / 0, print)
        qtbot.waitUntil(lambda: not job.running)
    assert [kind for kind, _, _ in raised] == [ZeroDivisionError]
