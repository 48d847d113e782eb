"""Server time from a slider's move to the finished page. Every value is new, so no result is cached.

python -m benchmarks.sliders [PAGE...]
"""

import statistics
import sys
import time

import numpy as np

from benchmarks.cases import CASES
from benchmarks.client import ALLOW_UPLOADS, Client, visiting
from benchmarks.dashboard import COMMAND, ROOT, serving

SLIDERS = {"heat_price_per_mwh": (30, 90), "interest_pct": (2, 8), "supply_c": (65, 85)}
_MOVES = 7


def measure(client: Client, label: str, names: list[str], random: np.random.Generator) -> None:
    cells, sent_bytes = [], 0
    for name in names:
        updates = [client.slide(name, random.uniform(*SLIDERS[name])) for _ in range(_MOVES)]
        if any(update.errors for update in updates):
            raise RuntimeError(f"{label} showed an error")
        cells.append(f"{name} {1000 * statistics.median(update.seconds for update in updates):5.0f} ms")
        sent_bytes = max(sent_bytes, *(update.sent_bytes for update in updates))
    print(f"{label:<42}{'   '.join(cells)}   {sent_bytes / 1e6:.2f} MB", flush=True)


def main(pages: list[str]) -> None:
    random = np.random.default_rng(0)
    with serving(COMMAND, ROOT, **ALLOW_UPLOADS) as server, visiting(server.url) as client:
        client.open("")
        time.sleep(5)  # the remaining kernels load in the background
        for page in pages or sorted(path.stem for path in (ROOT / "pages").glob("*.py")):
            client.open(page)
            key, views = client.views()
            for view in views if views and page not in ("design", "learn") else [""]:
                if view:
                    client.choose(key, view)
                measure(client, f"{page} {view}", list(SLIDERS), random)
            if views:
                client.choose(key, views[0])
        if CASES.is_dir():
            print(f"Delft, from upload to map: {client.upload(sorted((CASES / 'delft').glob('*.csv'))).seconds:.1f} s")
            for page in ("design", "comfort"):
                client.open(page)
                measure(client, f"Delft: {page}", list(SLIDERS), random)
            for name, low, high in (("cold_snap_k", 1, 20), ("plant_flow_pct", 40, 95), ("pump_head_pct", 20, 95)):
                updates = [client.slide(name, random.uniform(low, high), "page") for _ in range(_MOVES)]
                print(f"Delft: comfort, {name} {1000 * statistics.median(update.seconds for update in updates):.0f} ms")


if __name__ == "__main__":
    main(sys.argv[1:])
