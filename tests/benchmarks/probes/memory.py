"""The peak memory of the window and its worker, after the check, a quick grid and a solved one."""

import re
import sys
from pathlib import Path

from .driving import come_to_rest, drive


def peak_mb(process):
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024


def work_and_measure(window, view, paints):
    from ormcore.forest.offers import grid_roots
    from ormcore.grid_edits import new_grid
    from ormgrid.worker.client import worker

    paints.next()
    come_to_rest(window)
    workspace, ways = window.workspace, set()
    for root in grid_roots(workspace.schema):
        workspace.add_grid("New grid", new_grid(workspace.schema, root))
        ways.add(workspace.filling.running)
        paints.next()
        if len(ways) == 2:
            break
    come_to_rest(window)
    return [peak_mb("self"), peak_mb(worker().process_id)]


if __name__ == "__main__":
    sys.exit(drive(sys.argv[1], work_and_measure))
