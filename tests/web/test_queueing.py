from concurrent.futures import ThreadPoolExecutor, wait

from crewtrack.web.queueing import Queue

FOR_EVER = 600


def test_a_request_waits_for_the_one_ahead():
    queue = Queue(patience=FOR_EVER)
    first = queue.wait_for_turn()
    with ThreadPoolExecutor(1) as pool:
        second = pool.submit(queue.wait_for_turn)
        waited = not wait([second], timeout=0.05).done
        first.finished.set()
        assert waited
        assert second.result().started.is_set()


def test_a_request_that_never_ends_holds_up_nobody_for_good():
    queue = Queue(patience=0.001)
    places = [queue.wait_for_turn() for _request in range(3)]
    assert [(place.started.is_set(), place.finished.is_set()) for place in places] == [(True, False)] * 3
