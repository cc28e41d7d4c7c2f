"""Movement in closed form, so that a client can draw it smoothly between updates."""

import math

from msgspec import Struct

from orderboard.railroad.line import FPS_PER_MPH, Heading
from orderboard.railroad.track import Track, TrackKind


class Motion(Struct, frozen=True, array_like=True):
    """From `time_s`, the velocity changes at `accel_fps2` until it is `final_fps`, then holds.

    Velocities are signed like `x_ft`, and one motion never changes direction.
    """

    time_s: int
    x_ft: float
    velocity_fps: float = 0.0
    accel_fps2: float = 0.0
    final_fps: float = 0.0

    @property
    def sign(self) -> int:
        """Which way it goes; 0 for something standing still."""
        velocity_fps = self.velocity_fps or self.final_fps
        return (velocity_fps > 0) - (velocity_fps < 0)

    @property
    def ramp_s(self) -> float:
        return (self.final_fps - self.velocity_fps) / self.accel_fps2 if self.accel_fps2 else 0.0

    def velocity_at(self, time_s: float) -> float:
        elapsed_s = max(time_s - self.time_s, 0)
        if elapsed_s >= self.ramp_s:
            return self.final_fps
        return self.velocity_fps + self.accel_fps2 * elapsed_s

    def mph_at(self, time_s: float) -> float:
        return abs(self.velocity_at(time_s)) / FPS_PER_MPH

    def x_at(self, time_s: float) -> float:
        elapsed_s = time_s - self.time_s
        if elapsed_s <= 0:
            return self.x_ft
        if not self.accel_fps2:
            return self.x_ft + self.final_fps * elapsed_s
        ramp_s = min(elapsed_s, (self.final_fps - self.velocity_fps) / self.accel_fps2)
        ramp_ft = (self.velocity_fps + self.accel_fps2 * ramp_s / 2) * ramp_s
        return self.x_ft + ramp_ft + self.final_fps * (elapsed_s - ramp_s)

    def time_at(self, x_ft: float) -> float:
        """When it gets to a place that lies ahead of it; infinite if it stops short."""
        sign = self.sign
        distance_ft = (x_ft - self.x_ft) * sign
        if not sign:
            return math.inf
        if distance_ft <= 0:
            return self.time_s
        speed_fps, final_fps, ramp_s = abs(self.velocity_fps), abs(self.final_fps), self.ramp_s
        ramp_ft = (speed_fps + final_fps) / 2 * ramp_s
        if distance_ft <= ramp_ft:
            there_fps = math.sqrt(max(speed_fps**2 + 2 * self.accel_fps2 * sign * distance_ft, 0))
            return self.time_s + 2 * distance_ft / (speed_fps + there_fps)
        if not final_fps:
            return math.inf
        return self.time_s + ramp_s + (distance_ft - ramp_ft) / final_fps


class Placement(Struct, frozen=True):
    """Where a train is. Its motion is that of its head, the front of the engine."""

    motion: Motion
    heading: Heading
    length_ft: int
    edges: tuple[str, ...]
    """The track under it, from its tail to its head."""

    @property
    def is_stopped(self) -> bool:
        return not (self.motion.velocity_fps or self.motion.final_fps)

    @property
    def is_backing(self) -> bool:
        return self.motion.sign == -self.heading

    def head_ft(self, time_s: float) -> float:
        return self.motion.x_at(time_s)

    def tail_ft(self, time_s: float) -> float:
        return self.motion.x_at(time_s) - self.heading * self.length_ft

    def extent_ft(self, time_s: float) -> tuple[float, float]:
        """Its lower and its higher `x_ft`."""
        head_ft = self.motion.x_at(time_s)
        if self.heading > 0:
            return head_ft - self.length_ft, head_ft
        return head_ft, head_ft + self.length_ft

    def span_ft(self, track: Track, edge_id: str, time_s: float) -> tuple[float, float] | None:
        """The part of one edge that it covers."""
        if edge_id not in self.edges:
            return None
        edge = track.edges[edge_id]
        low_ft, high_ft = self.extent_ft(time_s)
        return max(low_ft, edge.from_ft), min(high_ft, edge.to_ft)

    def main(self, track: Track) -> int:
        """Of two main tracks, the one that it is on or will take, by its current. 0 for both."""
        edges = [track.edges[edge] for edge in self.edges]
        currents = {edge.current for edge in edges} - {0}
        is_crossing = any(e.station and not e.current and e.kind is TrackKind.MAIN for e in edges)
        if len(currents) > 1 or (is_crossing and edges[-1].station in track.doubled and currents):
            return 0
        return currents.pop() if currents else self.heading

    def is_aside(self, track: Track, current: int) -> bool:
        """Whether what belongs to one of two mains is off its way. A `current` of 0 never is."""
        return current != 0 and self.main(track) == -current

    def goes_by(self, track: Track, other: "Placement") -> bool:
        """Whether another train is wholly on the other main track, or in its siding."""
        if not track.doubled:
            return False
        currents = {track.edges[edge].current for edge in other.edges}
        return len(currents) == 1 and self.is_aside(track, currents.pop())

    def line(self, track: Track) -> str:
        return track.edges[self.edges[-1]].line
