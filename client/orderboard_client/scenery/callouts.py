"""Labels on what matters in the distance, each with a shape, a word and how far off it is."""

import math
from collections.abc import Iterator
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

import pygame

from orderboard.protocol.crew_commands import Headlight
from orderboard.protocol.sights import FlagSight, LinesideKind, Scene, TrainSight, Trouble
from orderboard.protocol.signalling import Aspect
from orderboard.railroad.signalling import SignalKind
from orderboard.railroad.signals import Colour
from orderboard.railroad.track import TrackKind
from orderboard_client.scenery import masts
from orderboard_client.scenery.canvas import Canvas, Point
from orderboard_client.scenery.fixtures import POST_BACK_FT, Post
from orderboard_client.scenery.ground_plan import GroundPlan
from orderboard_client.scenery.lens import RANGE_FT
from orderboard_client.scenery.palette import Rgb, signal_paint
from orderboard_client.scenery.stage import Stage
from orderboard_client.widgets import lettering, materials

_MOST_A_SIDE = 4
_PLAIN_SIGHT = 0.17
"""Within this share of the width from the camera, a thing needs no line to point it out."""
_INK, _PAPER, _RED = (28, 35, 56), (246, 238, 217), (178, 28, 22)
_HAZARDS = {
    LinesideKind.FUSEE: "Fusee burning",
    LinesideKind.WASHOUT: "Washout",
    LinesideKind.CATTLE: "Cattle on the line",
}


class Mark(Enum):
    """In order of urgency. Each has its own shape."""

    STOP = 0
    CAUTION = 1
    TRAIN = 2
    CLEAR = 3


_ASPECTS = {
    Aspect.STOP: (Mark.STOP, "STOP"),
    Aspect.RESTRICTING: (Mark.CAUTION, "restricting, into the siding"),
    Aspect.CLEAR: (Mark.CLEAR, "clear"),
}
_SIGNAL_NAMES = {
    SignalKind.HOME: "Home signal",
    SignalKind.INTERLOCKING: "Home signal",
    SignalKind.LEAVING: "Leaving signal",
    SignalKind.ENTRANCE: "Signal for {}",
    SignalKind.BLOCK: "Block signal for {}",
}


class Callout(NamedTuple):
    mark: Mark
    words: str
    x_ft: float
    gap_ft: float
    """From the nearer end of our train, or from the camera."""
    back_ft: float = 0.0
    up_ft: float = 8.0


class Lookout(NamedTuple):
    """Who is looking: the length of line that they fill, and the way they are going, if any."""

    line: str
    low_ft: float
    high_ft: float
    going: int
    edges: tuple[str, ...] = ()
    main: int = 0
    """Of two main tracks, theirs."""
    stands: bool = False
    train: str = ""

    def is_aside(self, current: int) -> bool:
        return bool(current) and current == -self.main

    def gap_ft(self, x_ft: float) -> float:
        return max(self.low_ft - x_ft, x_ft - self.high_ft, 0)

    def has_ahead(self, x_ft: float) -> bool:
        return x_ft > self.high_ft if self.going > 0 else bool(self.going) and x_ft < self.low_ft


def call_out(
    plan: GroundPlan,
    scene: Scene,
    flags: list[FlagSight],
    posts: list[Post],
    lookout: Lookout,
    time_s: float,
) -> list[Callout]:
    """Everything worth a label, the most urgent first. It tells nothing that the scene does not."""
    found = [
        *(_of_train(plan, train, lookout, time_s) for train in scene.trains),
        *_of_masts(plan, scene, lookout),
        *_of_signals(plan, scene, lookout),
        *_of_hazards(plan, scene, flags, lookout, time_s),
    ]
    for post in posts:
        gap_ft = lookout.gap_ft(post.x_ft)
        if (
            gap_ft < scene.sight_ft
            and (post.line, post.faces) == (lookout.line, lookout.going)
            and lookout.has_ahead(post.x_ft)
        ):
            mark = Mark.STOP if post.words == "STOP" else Mark.CAUTION
            found.append(Callout(mark, post.meaning, post.x_ft, gap_ft, POST_BACK_FT))
    near = [callout for callout in found if callout and callout.gap_ft < RANGE_FT]
    return sorted(near, key=lambda callout: (callout.mark.value, callout.gap_ft))


def _of_train(
    plan: GroundPlan, train: TrainSight, lookout: Lookout, time_s: float
) -> Callout | None:
    low_ft, high_ft = train.place.extent_ft(time_s)
    x_ft = min(max(lookout.high_ft if lookout.going >= 0 else lookout.low_ft, low_ft), high_ft)
    gap_ft = max(lookout.low_ft - high_ft, low_ft - lookout.high_ft, 0)
    (back_ft,) = plan.train_back_ft(lookout.line, train, [x_ft])
    if math.isnan(back_ft):
        return None
    edges = [plan.track.edges[name] for name in train.place.edges]
    on_main = any(edge.kind is TrackKind.MAIN for edge in edges)
    is_aside = all(lookout.is_aside(edge.current) for edge in edges)
    words = [train.identity.name if train.wheels else "Loose cars"]
    if train.trouble is Trouble.WRECKED:
        words.append("wrecked")
    elif not on_main:
        words.append(f"in the {edges[-1].kind}")
    elif lookout.going:
        words.append("on the other main" if is_aside else "on the main")
    if train.signals:
        words.append(f"{train.signals} signals")
    if not train.markers and on_main:
        words.append("no markers")
    if train.headlight is Headlight.COVERED:
        words.append("headlight covered")
    we_are_on_main = any(plan.track.edges[name].kind is TrackKind.MAIN for name in lookout.edges)
    in_our_way = on_main and not is_aside and we_are_on_main and lookout.has_ahead(x_ft)
    return Callout(
        Mark.STOP if in_our_way else Mark.TRAIN, ", ".join(words), x_ft, gap_ft, back_ft, 14
    )


def _of_masts(plan: GroundPlan, scene: Scene, lookout: Lookout) -> Iterator[Callout]:
    """Of two leaving signals, only the one for the track that we are on or are lined for."""
    signals = plan.railroad.signalling.signals
    facing = [(signals[s.id], s) for s in scene.signals if signals[s.id].heading == lookout.going]
    on_siding = any(plan.track.edges[name].kind is TrackKind.SIDING for name in lookout.edges)
    to_siding = on_siding or any(
        sight.aspect is Aspect.RESTRICTING and lookout.has_ahead(signal.x_ft)
        for signal, sight in facing
    )
    for signal, sight in facing:
        is_ours = signal.kind is not SignalKind.LEAVING or signal.from_siding == to_siding
        if is_ours and lookout.has_ahead(signal.x_ft):
            mark, word = _ASPECTS[sight.aspect_for(lookout.train)]
            words = f"{_SIGNAL_NAMES[signal.kind].format(signal.toward)}: {word}"
            x_ft, back_ft = masts.foot_of(signal)
            yield Callout(mark, words, x_ft, lookout.gap_ft(x_ft), back_ft, masts.HEIGHT_FT)
    for station in scene.crossed:
        x_ft = plan.railroad.station[station].x_ft
        yield Callout(Mark.TRAIN, "Train on the crossing", x_ft, lookout.gap_ft(x_ft), 0, 14)


def _of_signals(plan: GroundPlan, scene: Scene, lookout: Lookout) -> Iterator[Callout]:
    for board in scene.boards:
        station = plan.railroad.station[board.station]
        gap_ft = lookout.gap_ft(station.x_ft)
        if lookout.has_ahead(station.x_ft) or (board.stop and lookout.going and not gap_ft):
            mark, word = (
                (Mark.STOP, "STOP for orders") if board.stop else (Mark.CLEAR, "board clear")
            )
            back_ft = plan.depot_back_ft(station.name) - 7
            yield Callout(mark, f"{station.name}: {word}", station.x_ft, gap_ft, back_ft, 31)
    for seen in scene.switches:
        switch = plan.track.switches[seen.id]
        gap_ft = lookout.gap_ft(switch.x_ft)
        is_crews = not (switch.tended or switch.powered)
        if not is_crews or plan.line_back_ft(lookout.line, switch.line, switch.x_ft) != 0:
            continue
        if lookout.is_aside(plan.track.edges[switch.normal].current):
            continue
        if not lookout.main and lookout.going and plan.stand_back_ft(switch):
            # On a crossover, the far main's switches would only repeat the near one's.
            continue
        back_ft = POST_BACK_FT + plan.stand_back_ft(switch)
        if seen.reverse:
            leg = "crossover" if switch.mate else plan.track.edges[switch.reverse].kind
            words = f"Switch OPEN for the {leg}"
            mark = (
                Mark.CAUTION if seen.attended or not lookout.has_ahead(switch.x_ft) else Mark.STOP
            )
            yield Callout(mark, words, switch.x_ft, gap_ft, back_ft, 10)
        elif lookout.has_ahead(switch.x_ft):
            mark, words = Mark.CLEAR, "for the main"
            if switch.reverse in lookout.edges:
                # To a train that waits in the siding, it is as it should be.
                mark, words = (Mark.CAUTION, words) if lookout.stands else (Mark.STOP, "against us")
            yield Callout(mark, f"Switch set {words}", switch.x_ft, gap_ft, back_ft, 10)


def _of_hazards(
    plan: GroundPlan, scene: Scene, flags: list[FlagSight], lookout: Lookout, time_s: float
) -> Iterator[Callout]:
    for flag in flags:
        x_ft = flag.motion.x_at(time_s)
        if plan.line_back_ft(lookout.line, flag.line, x_ft) == 0:
            is_for_us = flag.swinging and flag.faces == -lookout.going and lookout.has_ahead(x_ft)
            back_ft = plan.main_back_ft(flag.current) - 10
            if is_for_us and not flag.spoken and not lookout.is_aside(flag.current):
                yield Callout(Mark.STOP, "Flagman: STOP", x_ft, lookout.gap_ft(x_ft), back_ft)
            else:
                words = f"Flagman of {flag.train}" if flag.train else "Trackman"
                yield Callout(Mark.TRAIN, words, x_ft, lookout.gap_ft(x_ft), back_ft)
    for thing in scene.lineside:
        gap_ft = lookout.gap_ft(thing.x_ft)
        is_behind = lookout.going and not lookout.has_ahead(thing.x_ft)
        if is_behind or plan.line_back_ft(lookout.line, thing.line, thing.x_ft) != 0:
            continue
        if thing.kind in _HAZARDS:
            mark, words = Mark.STOP, _HAZARDS[thing.kind]
            if lookout.is_aside(thing.current):
                mark, words = Mark.TRAIN, f"{words}: other main"
            yield Callout(mark, words, thing.x_ft, gap_ft, plan.main_back_ft(thing.current), 4)
        elif thing.kind is LinesideKind.FLAG_STOP:
            yield Callout(Mark.CAUTION, "Flag stop: passengers", thing.x_ft, gap_ft, -10)


def distance_text(gap_ft: float) -> str:
    step_ft = 10 if gap_ft < 300 else 50
    return f"{round(gap_ft / step_ft) * step_ft:,} ft" if gap_ft > 5 else "here"


@lru_cache(maxsize=16)
def _emblem(mark: Mark, size_px: int) -> pygame.Surface:
    art = Canvas((-1, -1, 1, 1), size_px / 2)
    if mark is Mark.STOP:
        art.disc("#ffffff", 0, 0, 1)
        art.disc(signal_paint(Colour.RED), 0, 0, 0.84)
        art.box("#ffffff", -0.55, -0.17, 0.55, 0.17)
    elif mark is Mark.CAUTION:
        art.shape(_INK, [(-1, -0.85), (0, 0.95), (1, -0.85)])
        art.shape(signal_paint(Colour.YELLOW), [(-0.75, -0.7), (0, 0.65), (0.75, -0.7)])
    elif mark is Mark.CLEAR:
        for paint, size in ((_INK, 0.95), ((255, 255, 255), 0.72)):
            art.shape(paint, [(-size, 0), (0, size), (size, 0), (0, -size)])
    else:
        art.rounded(_INK, -0.65, -0.65, 0.65, 0.65, 0.2)
    return art.sprite().image


@lru_cache(maxsize=64)
def _plaque(mark: Mark, words: str, distance: str, size_px: int, most_px: int) -> pygame.Surface:
    plaque = _blank_plaque(mark, words, size_px, most_px).copy()
    ink = (255, 255, 255) if mark is Mark.STOP else _INK
    figures = lettering.render(distance, lettering.Type("semibold", size_px), ink)
    plaque.blit(
        figures, figures.get_rect(midright=(plaque.width - size_px // 2, plaque.height / 2))
    )
    return plaque


@lru_cache(maxsize=32)
def _blank_plaque(mark: Mark, words: str, size_px: int, most_px: int) -> pygame.Surface:
    """All but the distance, which changes many times a second."""
    paper, ink = (_RED, (255, 255, 255)) if mark is Mark.STOP else (_PAPER, _INK)
    bold, plain = lettering.Type("bold", size_px), lettering.Type("semibold", size_px)
    pad, height = size_px // 2, round(size_px * 1.6)
    figures_px = lettering.width_px("2,000 ft", plain) + pad
    words = lettering.shorten(words, bold, max(most_px - figures_px - size_px - 3 * pad, size_px))
    label = lettering.render(words, bold, ink)
    size = label.width + figures_px + size_px + 3 * pad, height
    plaque = materials.rounded(size, paper, size_px / 4, 0.95).copy()
    plaque.blit(materials.rounded(size, _INK, size_px / 4, 0.7, 1), (0, 0))
    plaque.blit(
        _emblem(mark, size_px),
        (pad, (height - size_px) // 2),
        special_flags=pygame.BLEND_PREMULTIPLIED,
    )
    top = (height - label.height) // 2
    plaque.blit(label, (2 * pad + size_px, top))
    return plaque


@lru_cache(maxsize=4)
def _arrowhead(ink: Rgb, size_px: int) -> pygame.Surface:
    """A dot would pass for a lamp."""
    art = Canvas((-1, 0, 1, 1.6), size_px / 4 + 0.5)
    art.shape(ink, [(-1, 1.6), (1, 1.6), (0, 0)])
    return art.sprite().image


def _draw_leader(surface: pygame.Surface, ink: Rgb, start: Point, end: Point, size_px: int) -> None:
    head = _arrowhead(ink, size_px)
    place = head.get_rect(midbottom=end)
    # An upright one needs no smoothing, which is slow.
    draw = pygame.draw.line if start[0] == end[0] else pygame.draw.aaline
    for aside in range(max(size_px // 16, 1)):
        draw(surface, ink, (start[0] + aside, start[1]), (end[0] + aside, place.centery))
    surface.blit(head, place, None, pygame.BLEND_PREMULTIPLIED)


def draw_callouts(stage: Stage, callouts: list[Callout], size_px: int) -> None:
    """They stack in the top corner on their side, the nearest uppermost, each with its leader."""
    lens, surface, margin = stage.lens, stage.surface, size_px // 2
    for face in ("bold", "semibold"):
        lettering.cut_letters(lettering.Type(face, size_px))
    row_px = round(size_px * 1.8)
    most = max(min(_MOST_A_SIDE, int(lens.height * 0.46 / row_px)), 1)
    plaques: list[tuple[pygame.Surface, pygame.Rect]] = []
    for side in (-1, 1):
        ours = [c for c in callouts if (stage.along(c.x_ft) >= 0) == (side > 0)][:most]
        ours.sort(key=lambda callout: abs(stage.along(callout.x_ft)))
        for callout in ours:
            words = callout.words, distance_text(callout.gap_ft)
            plaque = _plaque(callout.mark, *words, size_px, lens.width - 2 * margin)
            rect = plaque.get_rect(left=margin, top=margin)
            if side > 0:
                rect.right = lens.width - margin
            # In a narrow window it goes under the other side's, rather than be cut short.
            while rect.collidelist([taken for _, taken in plaques]) >= 0:
                rect.y += row_px
            x, y, px_per_ft = lens.place(stage.along(callout.x_ft), callout.back_ft)
            y -= callout.up_ft * max(px_per_ft, stage.px_per_ft * 0.28) + 4
            if abs(x - lens.centre_x) > lens.width * _PLAIN_SIGHT:
                ink = (226, 50, 40) if callout.mark is Mark.STOP else _PAPER
                start = min(max(x, rect.left + margin), rect.right - margin), rect.centery
                _draw_leader(surface, ink, start, (x, y), size_px)
            plaques.append((plaque, rect))
    surface.blits(plaques)
