import time

from selsp.core.clock import cpu_clock, off_the_clock


def spin(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass


def test_nested_blocks_are_left_out_once():
    start = cpu_clock()
    spin(0.02)
    with off_the_clock():
        spin(0.05)
        with off_the_clock():
            spin(0.05)
    assert 0.019 < cpu_clock() - start < 0.06
