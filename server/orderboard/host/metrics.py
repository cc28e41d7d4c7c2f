"""What `/metrics` shows."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5)


class Metrics:
    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)

        def gauge(name: str, text: str) -> Gauge:
            return Gauge(f"orderboard_{name}", text, registry=registry)

        def counter(name: str, text: str, *labels: str) -> Counter:
            return Counter(f"orderboard_{name}", text, labels, registry=registry)

        def histogram(name: str, text: str) -> Histogram:
            return Histogram(f"orderboard_{name}", text, buckets=_SECONDS, registry=registry)

        self.connections = gauge("connections", "Open websockets.")
        self.sessions = gauge("sessions", "Sessions in memory.")
        self.players = gauge("players", "Players connected to a session.")
        self.spectators = gauge("spectators", "Spectators connected to a session.")
        self.storage_ok = gauge("storage_ok", "1 while the database can be written.")
        self.actions = counter("actions", "Numbered requests carried out or refused.")
        self.refusals = counter("refusals", "Numbered requests refused.")
        self.sent_bytes = counter("sent_bytes", "Bytes of replies.")
        self.dismissals = counter("dismissals", "Connections closed by the server.", "reason")
        self.faults = counter("session_faults", "Sessions stopped by an error in the program.")
        self.lost_seconds = counter("clock_lost_seconds", "Real time that clocks fell behind by.")
        self.commit_seconds = histogram("commit_seconds", "Time for one group commit.")
