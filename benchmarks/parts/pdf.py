from statistics import median

from benchmarks.bench import RELEASED, Bench
from benchmarks.table import Row, at_most
from benchmarks.worker import Worker


def measure(bench: Bench) -> list[Row]:
    ours, released, bare = [], [], []
    size = bench.scale.mixed(bench.scale.medium)
    with (
        bench.store(size) as store,
        bench.released().store(size) as old_store,
        Worker(store) as worker,
        Worker(old_store) as old_worker,
    ):
        for _ in range(1 + 3 * bench.scale.rounds):
            for times, each in ((ours, worker), (released, old_worker)):
                times += [seconds for seconds, _queries in each.call("ours.staff.page", "pdf", 1)]
            bare += worker.call("ours.bare_pdf.render", 1)
    # The first of each loaded WeasyPrint and its fonts.
    now, before, plain = (1000 * median(each[1:]) for each in (ours, released, bare))
    return [
        at_most("Episode PDF", now, before, 0.7, "ms", RELEASED),
        at_most("The same", now, plain, 2, "ms", "bare WeasyPrint"),
    ]
