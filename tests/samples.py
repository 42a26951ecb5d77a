"""Small exports that the tests of the app and the command line share."""

import numpy as np

HOSTILE = ["=1+1", "<b>x</b>", "**y** :red[z] </script><img src=x onerror=alert(1)>"]


def queue_log(path, replications=5, length=3000):
    """Waits that start 20 too high and settle near 5."""
    rng = np.random.default_rng(1)
    lines = ["Replication,Time,Wait"]
    for replication in range(1, replications + 1):
        waits = 5 + rng.standard_normal(length) + 20 * np.exp(-np.arange(length) / 60)
        lines += [f"{replication},{2.5 * (i + 1)},{wait:.6f}" for i, wait in enumerate(waits)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def responses(path, scenarios=("Base", "Extra clerk"), measure="Wait"):
    """A Simio ResponseDetail in which each scenario is about 2 below the one before."""
    rng = np.random.default_rng(2)
    lines = [f"Scenario,Replication,{measure}"]
    for index, name in enumerate(scenarios):
        values = 10 - 2 * index + 0.5 * rng.standard_normal(12)
        lines += [f"{name},{number},{value:.5f}" for number, value in enumerate(values, 1)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path
