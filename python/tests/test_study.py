import json
import os
import signal
import subprocess
import sys
import threading
import time

import cadlift
from distributed import Client, LocalCluster


def counts(path):
    records = map(json.loads, path.read_text().splitlines()[1:])
    return {r["name"]: [row["cells"] for row in r["orderings"]] for r in records}


def test_a_cluster_that_loses_a_worker_gives_the_counts_of_the_command(tmp_path):
    systems, expected, found = tmp_path / "systems", tmp_path / "a.jsonl", tmp_path / "b.jsonl"
    study = [sys.executable, "-m", "cadlift", "study"]
    subprocess.run([*study, "generate", systems, "--type", "22", "--count", "8"], check=True)
    settings = {"kind": "tticad", "heuristics": ["gmods"]}
    flags = ["--kind", "tticad", "--heuristics", "gmods"]
    subprocess.run([*study, "run", systems, "-o", expected, *flags], check=True)
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        victim = min(client.run(os.getpid).values())
        records_at_kill = []

        def kill():
            while not found.exists() or found.read_text().count("\n") < 2:
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            records_at_kill.append(found.read_text().count("\n") - 1)

        threading.Thread(target=kill, daemon=True).start()
        cadlift.study.run(systems, found, client=client, **settings)
    assert records_at_kill[0] < 8
    assert counts(found) == counts(expected) and len(counts(found)) == 8
    assert counts(cadlift.study.run(systems, tmp_path / "c.jsonl", **settings)) == counts(expected)
    assert "virtual best" in cadlift.study.report(found)
