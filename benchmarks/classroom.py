"""30 visitors, each moving a slider to a new value every 5 s for 3 minutes.

python -m benchmarks.classroom [PAGE...]    the visitors are spread over these pages; by default all are on Design
"""

import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from benchmarks.client import Update, visiting
from benchmarks.dashboard import serving
from benchmarks.sliders import SLIDERS

VISITORS, EVERY_S, FOR_S = 30, 5, 180


def visitor(url: str, page: str, seed: int, start_s: float) -> list[Update]:
    random, updates = np.random.default_rng(seed), []
    with visiting(url) as client:
        client.open(page)
        for due_s in start_s + random.uniform(0, EVERY_S) + np.arange(0, FOR_S, EVERY_S):
            time.sleep(max(due_s - time.monotonic(), 0))
            name = str(random.choice(list(SLIDERS)))
            updates.append(client.slide(name, random.uniform(*SLIDERS[name])))
    return updates


def main(pages: list[str]) -> None:
    with serving() as server, ThreadPoolExecutor(VISITORS) as pool:
        with visiting(server.url) as first:
            first.open("")
        start_s, memory_mb = time.monotonic() + 10, []
        visits = [pool.submit(visitor, server.url, pages[seed % len(pages)], seed, start_s) for seed in range(VISITORS)]
        for due_s in start_s + np.arange(30, FOR_S + 1, 30):
            time.sleep(max(due_s - time.monotonic(), 0))
            memory_mb.append(round(psutil.Process(server.pid).memory_info().rss / 1e6))
        updates = [update for visit in visits for update in visit.result()]
    median, high = np.percentile([update.seconds for update in updates], [50, 95])
    print(
        f"{len(updates)} updates: median {median:.2f} s, 95 % within {high:.2f} s, {sum(u.errors for u in updates)} "
        f"errors"
    )
    print(f"memory every 30 s: {memory_mb} MB")


if __name__ == "__main__":
    main(sys.argv[1:] or ["design"])
