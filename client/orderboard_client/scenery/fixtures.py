"""What is built beside the line and never moves."""

from bisect import bisect
from functools import partial
from typing import NamedTuple

import numpy as np
import pygame

from orderboard.railroad.line import MILE_FT, Landmark, LandmarkKind, Office, Station
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.running import needs_full_stop
from orderboard_client.scenery import bridges, building_art, pole_line, sign_art
from orderboard_client.scenery.canvas import Sprite
from orderboard_client.scenery.crowd import crowd_of
from orderboard_client.scenery.ground_plan import GroundPlan
from orderboard_client.scenery.lens import RANGE_FT, paired
from orderboard_client.scenery.palette import LAMPLIGHT
from orderboard_client.scenery.stage import Stage
from orderboard_client.scenery.towns import shelter_at, town_at
from orderboard_client.scenery.trackwork import BRIDGES, bridge_half_ft

WHISTLE_POST_FT = MILE_FT // 4
POST_BACK_FT = -13.0
"""Posts stand on the near side, where a train does not hide them."""
_BORE_FT = 20.0
BLUFFS = 3


class Post(NamedTuple):
    """A board that speaks to trains going one way."""

    line: str
    x_ft: float
    faces: int
    words: str
    paint: str
    meaning: str
    """What a callout says of it."""


def posts_of(railroad: Railroad, book: Rulebook) -> list[Post]:
    posts = []
    for faces in (1, -1):
        for limit in railroad.speed_limits:
            x_ft = limit.from_ft if faces > 0 else limit.to_ft
            meaning = f"Slow to {limit.speed_mph} mph"
            posts.append(
                Post(limit.line, x_ft, faces, f"SLOW\n{limit.speed_mph}", "#f3cf4a", meaning)
            )
        for mark in railroad.landmarks:
            near_ft = mark.x_ft - faces * mark.length_ft / 2
            if needs_full_stop(book, mark):
                meaning = f"Full stop: {mark.name or mark.kind.replace('-', ' ')}"
                posts.append(
                    Post(mark.line, near_ft - faces * 40, faces, "STOP", "#f2a79a", meaning)
                )
            if mark.kind is LandmarkKind.ROAD_CROSSING:
                x_ft = mark.x_ft - faces * WHISTLE_POST_FT
                posts.append(Post(mark.line, x_ft, faces, "W", "#f8f3e2", "Whistle post"))
    return posts


class Fixtures:
    def __init__(self, plan: GroundPlan, book: Rulebook) -> None:
        self._plan = plan
        self._railroad = plan.railroad
        self._pole_ft = book.flagging.pole_ft
        self._posts = sorted(posts_of(plan.railroad, book), key=lambda post: post.x_ft)
        self._posts_ft = [post.x_ft for post in self._posts]

    def posts_near(self, x_ft: float, beyond_ft: float = 0) -> list[Post]:
        """In the picture, or up to `beyond_ft` out of it."""
        reach_ft = RANGE_FT + beyond_ft
        first, last = (bisect(self._posts_ft, x_ft + side * reach_ft) for side in (-1, 1))
        return self._posts[first:last]

    def landmarks_near(self, stage: Stage) -> list[Landmark]:
        return [
            mark
            for mark in self._plan.near(stage.camera.x_ft).landmarks
            if abs(mark.x_ft - stage.camera.x_ft) < RANGE_FT + mark.length_ft / 2
            and self._plan.line_back_ft(stage.camera.line, mark.line, mark.x_ft) == 0
        ]

    def stand_all(self, stage: Stage, marks: list[Landmark]) -> None:
        camera = stage.camera
        pole_line.stand_poles(stage, self._pole_ft)
        self._stand_posts(stage)
        for station in self._plan.near(camera.x_ft).stations:
            if abs(station.x_ft - camera.x_ft) < RANGE_FT + 400:
                self._stand_station(stage, station)
        for mark in marks:
            _stand_landmark(stage, mark)
        for curve in self._railroad.curve_index.between(
            camera.line, camera.x_ft - RANGE_FT, camera.x_ft + RANGE_FT
        ):
            for x_ft in range(curve.from_ft + 40, curve.to_ft, 110 + curve.sight_ft // 5):
                rock = bluff(stage, x_ft % BLUFFS)
                stage.stand(rock, stage.along(x_ft), pole_line.BACK_FT + 12 + x_ft % 17)

    def _stand_posts(self, stage: Stage) -> None:
        camera = stage.camera
        for post in self.posts_near(camera.x_ft):
            if (post.line, post.faces) == (camera.line, camera.facing):
                sprite = sign_art.post(post.words, stage.px_per_ft * 1.1, post.paint)
                stage.stand(sprite, stage.along(post.x_ft), POST_BACK_FT, least=0.2)
        for mileposts in self._railroad.mileposts:
            mile = round(mileposts.mile(camera.x_ft))
            if mileposts.line == camera.line and mile >= 0:
                sprite = sign_art.post(str(mile), stage.px_per_ft * 1.1)
                stage.stand(sprite, stage.along(mileposts.x_ft(mile)), POST_BACK_FT - 2)

    def _stand_station(self, stage: Stage, station: Station) -> None:
        camera = stage.camera
        line_ft = self._plan.line_back_ft(camera.line, station.line, station.x_ft)
        if line_ft is None:
            return
        station_ft = stage.along(station.x_ft)
        back_ft = line_ft + self._plan.depot_back_ft(station.name)
        has_depot = station.office is not Office.NONE or station.name in self._railroad.yards
        is_indoors = station.name == camera.indoors
        town = town_at(station, has_depot, is_indoors, camera.facing, stage.dark, stage.px_per_ft)
        for sprite, beyond_ft, behind_ft, lamps in town:
            along_ft = station_ft + beyond_ft
            if abs(along_ft) < RANGE_FT:
                x, y, px_per_ft = stage.stand(sprite, along_ft, back_ft + behind_ft)
                for across_ft, up_ft, flame_ft, pool_ft in lamps:
                    spot = x + across_ft * px_per_ft, y, px_per_ft
                    stage.lamp(spot, up_ft, LAMPLIGHT, flame_ft, pool_ft)


def bluff(stage: Stage, variant: int) -> Sprite:
    land = stage.land
    return building_art.bluff(variant, land.ridges[2], land.leaves[1], stage.px_per_ft * 0.65)


def _stand_landmark(stage: Stage, mark: Landmark) -> None:
    along_ft = stage.along(mark.x_ft)
    if mark.kind is LandmarkKind.ROAD_CROSSING:
        stage.stand(sign_art.crossbuck(stage.px_per_ft), along_ft + 14, 12)
    elif mark.kind is LandmarkKind.TANK:
        stage.stand(building_art.tank(stage.px_per_ft), along_ft, 18)
    elif mark.kind is LandmarkKind.PLATFORM:
        for part in shelter_at(mark.name, stage.px_per_ft):
            stage.stand(part, along_ft, 16)
    elif mark.kind is LandmarkKind.TUNNEL:
        _stand_tunnel(stage, along_ft, max(mark.length_ft, 100) / 2)
    elif mark.kind in BRIDGES:
        bridges.stand_bridge(stage, along_ft, bridge_half_ft(mark))


def tunnel_parts(px_per_ft: float) -> tuple[Sprite, Sprite]:
    """A set of the lining, and the cheek of a portal."""
    return building_art.timber(_BORE_FT + 2, px_per_ft), building_art.masonry(7, 27, 0, px_per_ft)


def _stand_tunnel(stage: Stage, middle_ft: float, half_ft: float) -> None:
    """The hill is cut open on the near side, to show the train in the bore."""
    lens = stage.lens
    timber, cheek = tunnel_parts(stage.px_per_ft)
    stage.band("#241f21", middle_ft, half_ft, 8, (0, _BORE_FT + 3))
    timbers_ft = np.arange(middle_ft - half_ft, middle_ft + half_ft, 12.0)
    timbers_ft = timbers_ft[np.abs(timbers_ft) < 260]
    stage.later(crowd_of(timber).laid(lens.places(timbers_ft, 7.5)), 0, 7.5)

    along_ft = lens.between(middle_ft - half_ft, middle_ft + half_ft)
    if len(along_ft):
        along_ft = np.interp(
            np.arange(len(along_ft) * 3 - 2) / 3, np.arange(len(along_ft)), along_ft
        )
        x, y, px_per_ft = lens.places(along_ft, -8)
        inside_ft = half_ft - np.abs(along_ft - middle_ft)
        roof = paired(x, y - _BORE_FT * px_per_ft).tolist()[::-1]
        beds = (
            (stage.land.leaves[2], 1.0),
            ("#7d6644", 0.88),
            ("#cdbb91", 0.76),
            ("#ab9870", 0.5),
            ("#c2af86", 0.4),
            ("#8f7e5e", 0.16),
        )
        for bed, (paint, share) in enumerate(beds):
            ripple_ft = np.sin((along_ft - middle_ft) / (7 + 3 * min(bed, 2)) + bed) * share
            up_ft = _BORE_FT + share * (5 + 17 * np.tanh(inside_ft / 45)) + ripple_ft
            top = paired(x, y - up_ft * px_per_ft).tolist()
            stage.later(partial(pygame.draw.polygon, color=paint, points=top + roof), 0, -8)
    for end_ft in (middle_ft - half_ft, middle_ft + half_ft):
        stage.stand(cheek, end_ft, -9)
