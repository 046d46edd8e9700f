"""The queue's statistics in Prometheus's format."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate

from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from app.storage.upkeep import QueueStats


def exposition(stats: QueueStats, router_is_up: bool | None) -> bytes:
    """`router_is_up` is None where the operator has set none."""
    return generate_latest(_Metrics(stats, router_is_up))


class _Metrics(Collector):
    def __init__(self, stats: QueueStats, router_is_up: bool | None) -> None:
        self._stats, self._router_is_up = stats, router_is_up

    def collect(self) -> Iterator[Metric]:
        stats = self._stats
        yield GaugeMetricFamily("pourplan_jobs_queued", "Jobs that wait.", stats.queued)
        yield GaugeMetricFamily("pourplan_jobs_running", "Jobs being solved.", stats.running)
        yield GaugeMetricFamily(
            "pourplan_oldest_queued_seconds",
            "The age of the oldest that waits.",
            stats.longest_wait,
        )
        yield GaugeMetricFamily("pourplan_workers", "Workers with a heartbeat.", stats.workers)
        ended = CounterMetricFamily("pourplan_jobs_finished", "Jobs ended.", labels=["status"])
        for status in ("succeeded", "failed", "cancelled"):
            ended.add_metric([status], self._count(status))
        yield ended
        yield CounterMetricFamily(
            "pourplan_job_crashes", "Attempts whose solver or worker died.", self._count("crashed")
        )
        yield self._histogram("wait", "From a job's acceptance to its first start.")
        yield self._histogram("solve", "From a job's first start to its end.")
        if self._router_is_up is not None:
            yield from self._of_the_router(self._router_is_up)

    def _of_the_router(self, is_up: bool) -> Iterator[Metric]:
        yield GaugeMetricFamily("pourplan_router_up", "Whether the router answers this API.", is_up)
        yield CounterMetricFamily(
            "pourplan_router_failures",
            "Calls and attempts that found the router away.",
            self._count("router_failed"),
        )
        drives = CounterMetricFamily("pourplan_drives", "Driving times fetched.", labels=["source"])
        drives.add_metric(["cache"], self._count("drive_cached"))
        drives.add_metric(["router"], self._count("drive_routed"))
        yield drives

    def _count(self, name: str) -> int:
        return sum(row.total for row in self._stats.tallies if row.name == name)

    def _histogram(self, name: str, meaning: str) -> Metric:
        rows = [row for row in self._stats.tallies if row.name == name]
        bounds = (floatToGoString(row.up_to) for row in rows)  # type: ignore[no-untyped-call]
        buckets = list(zip(bounds, accumulate(row.total for row in rows), strict=True))
        seconds = sum(row.seconds for row in rows)
        return HistogramMetricFamily(f"pourplan_job_{name}_seconds", meaning, buckets, seconds)
