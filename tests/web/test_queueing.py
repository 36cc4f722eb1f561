from concurrent.futures import ThreadPoolExecutor, wait

from crewtrack.web.queueing import Queue

FOR_EVER = 600


def test_a_request_waits_for_the_one_ahead_in_its_lane():
    queue = Queue(lanes=2, patience=FOR_EVER)
    first, _second = queue.wait_for_turn(), queue.wait_for_turn()
    with ThreadPoolExecutor(1) as pool:
        third = pool.submit(queue.wait_for_turn)
        waited = not wait([third], timeout=0.05).done
        first.finished.set()
        assert waited
        assert third.result().started.is_set()


def test_a_request_that_never_ends_holds_up_nobody_for_good():
    queue = Queue(lanes=1, patience=0.001)
    places = [queue.wait_for_turn() for _request in range(3)]
    assert [(place.started.is_set(), place.finished.is_set()) for place in places] == [(True, False)] * 3
