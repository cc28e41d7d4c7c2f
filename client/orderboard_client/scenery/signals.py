"""What a scene shows beside its trains: boards, targets, flagmen and hazards."""

from collections.abc import Iterator

from orderboard.protocol.sights import FlagSight, LinesideKind, LinesideSight, Scene
from orderboard.railroad.line import Office
from orderboard.railroad.signals import Colour, Swing
from orderboard_client.scenery import figure_art, sign_art
from orderboard_client.scenery.canvas import Sprite
from orderboard_client.scenery.fixtures import POST_BACK_FT
from orderboard_client.scenery.ground_plan import HALF_GAUGE_FT, GroundPlan
from orderboard_client.scenery.lens import RANGE_FT
from orderboard_client.scenery.palette import signal_paint
from orderboard_client.scenery.stage import Stage
from orderboard_client.scenery.trackwork import draw_gully

_MAN_BACK_FT = -10.0
_MAN_SIZE = 1.2
_LEAST = 0.3
"""A signal is never drawn smaller than this share of its size."""


def stand_boards(stage: Stage, plan: GroundPlan, scene: Scene, order_colour: Colour) -> None:
    boards = {board.station: board for board in scene.boards}
    for station in plan.near(stage.camera.x_ft).stations:
        along_ft, board = stage.along(station.x_ft), boards.get(station.name)
        if abs(along_ft) >= RANGE_FT or (station.office is Office.NONE and not board):
            continue
        line_ft = plan.line_back_ft(stage.camera.line, station.line, station.x_ft)
        if line_ft is None:
            continue
        back_ft = line_ft + plan.depot_back_ft(station.name) - 7
        x, y, px_per_ft = stage.lens.place(along_ft, back_ft)
        spot = x, y, max(px_per_ft, stage.px_per_ft * 0.2)
        sprite = sign_art.order_board(board.stop if board else None, order_colour, stage.px_per_ft)
        stage.put(sprite, spot, along_ft, back_ft)
        if board and (board.lit or board.stop):
            paint = signal_paint(order_colour if board.stop else Colour.WHITE)
            stage.lamp(spot, sign_art.ORDER_LAMP_FT, paint, 0.95, 13)


def stand_switches(stage: Stage, plan: GroundPlan, scene: Scene, attended: tuple[str, ...]) -> None:
    seen = {switch.id: switch.reverse for switch in scene.switches}
    for switch in plan.near(stage.camera.x_ft).switches:
        along_ft = stage.along(switch.x_ft)
        if (
            abs(along_ft) >= RANGE_FT
            or plan.line_back_ft(stage.camera.line, switch.line, switch.x_ft) != 0
        ):
            continue
        reverse = seen.get(switch.id)
        back_ft = POST_BACK_FT + plan.stand_back_ft(switch)
        x, y, px_per_ft = stage.lens.place(along_ft, back_ft)
        spot = x, y, max(px_per_ft, stage.px_per_ft * _LEAST * (reverse is not None))
        stage.put(sign_art.switch_stand(reverse, stage.px_per_ft * 1.1), spot, along_ft, back_ft)
        if reverse is not None:
            stage.lamp(
                spot,
                sign_art.SWITCH_LAMP_FT,
                signal_paint(Colour.RED if reverse else Colour.WHITE),
                0.45,
                9,
            )
        if switch.id in attended or (switch.tended and plan.track.edges[switch.normal].current):
            stand_man(stage, along_ft - 5, 1, None, hand_lamp(stage))


def hand_lamp(stage: Stage) -> Colour:
    """What a trainman carries when he is not flagging."""
    return Colour.WHITE if stage.dark else Colour.NONE


def _man(
    stage: Stage, swing: Swing | None, pose: int, walking: bool, carries: Colour, facing: int
) -> Sprite:
    scale = stage.px_per_ft * 1.3
    return figure_art.trainman(swing, pose, walking, carries, stage.dark, facing, scale)


def paint_men(stage: Stage) -> Iterator[Sprite]:
    """Each pose of a conductor's signals, and of a flagman who walks or swings."""
    for pose in range(figure_art.POSES):
        for swing in Swing:
            yield _man(stage, swing, pose, False, hand_lamp(stage), 1)
        for facing in (1, -1):
            yield _man(stage, None, pose, True, Colour.RED, facing)
            yield _man(stage, Swing.ACROSS, pose, False, Colour.RED, facing)


def stand_man(
    stage: Stage,
    along_ft: float,
    facing: int,
    swing: Swing | None,
    carries: Colour,
    walking: bool = False,
    track_ft: float = 0.0,
) -> None:
    if abs(along_ft) >= RANGE_FT:
        return
    pose = int(stage.real_s * 13) % figure_art.POSES if swing or walking else 0
    sprite = _man(stage, swing, pose, walking, carries, facing)
    x, y, px_per_ft = stage.lens.place(along_ft, track_ft + _MAN_BACK_FT)
    px_per_ft = max(px_per_ft * _MAN_SIZE, stage.px_per_ft * _LEAST * 1.4)
    stage.put(sprite, (x, y, px_per_ft), along_ft, track_ft + _MAN_BACK_FT)
    if carries:
        hand_x, hand_y = figure_art.hand_at(swing, pose)
        stage.lamp(
            (x + hand_x * facing * px_per_ft, y, px_per_ft),
            hand_y - 0.75,
            signal_paint(carries),
            0.45,
            11,
        )
        stage.lamp((x, y, px_per_ft), 3, (150, 125, 90), 0, 16)


def stand_flagman(
    stage: Stage, flag: FlagSight, x_ft: float, time_s: float, track_ft: float
) -> None:
    velocity_fps = flag.motion.velocity_at(time_s)
    facing = (flag.motion.sign if velocity_fps else flag.faces) * stage.camera.facing
    swing = Swing.ACROSS if flag.swinging else None
    stand_man(
        stage, stage.along(x_ft), facing or 1, swing, Colour.RED, bool(velocity_fps), track_ft
    )


def stand_lineside(stage: Stage, thing: LinesideSight, track_ft: float) -> None:
    """`track_ft` is how far off its main track lies."""
    along_ft = stage.along(thing.x_ft)
    if abs(along_ft) >= RANGE_FT:
        return
    if thing.kind is LinesideKind.TORPEDO:
        stage.stand(sign_art.torpedo(stage.px_per_ft), along_ft, track_ft - HALF_GAUGE_FT - 0.2)
    elif thing.kind is LinesideKind.FUSEE:
        stage.stand(
            sign_art.flame(int(stage.real_s * 14) % 4, "#ff2a3c", stage.px_per_ft),
            along_ft,
            track_ft - 6,
            _LEAST,
        )
        stage.lamp(stage.lens.place(along_ft, track_ft - 6), 2, (255, 60, 70), 0.9, 34)
    elif thing.kind is LinesideKind.CATTLE:
        for beast, (offset_ft, back_ft) in enumerate(
            ((-9, 9), (12, 4), (0, -1), (21, -8), (-16, -12))
        ):
            stage.stand(
                figure_art.longhorn(beast, stage.px_per_ft * 1.1),
                along_ft + offset_ft,
                track_ft + back_ft,
                0.22,
            )
    elif thing.kind is LinesideKind.WASHOUT:
        for paint, half_ft in (("#4d3825", 24), ("#7b5d3a", 19), ("#9a7b4d", 11)):
            draw_gully(stage, paint, thing.x_ft, half_ft, track_ft, 0.5 if thing.current else 1.2)
        for side in (-1, 1):
            stage.stand(sign_art.broken_rail(side, stage.px_per_ft), along_ft - side * 24, track_ft)
    else:
        signal = sign_art.flag(
            (Colour.GREEN, Colour.WHITE), int(stage.real_s * 3) % 4, 1, stage.px_per_ft * 1.6
        )
        x, y, px_per_ft = spot = stage.lens.place(along_ft, _MAN_BACK_FT)
        stand_man(stage, along_ft - 1, -1, None, Colour.NONE)
        stage.put(
            signal,
            (x - 2 * px_per_ft, y - 3.2 * px_per_ft, max(px_per_ft * 1.5, 2.5)),
            along_ft,
            _MAN_BACK_FT - 1,
        )
        for colour, up_ft in ((Colour.GREEN, 8.5), (Colour.WHITE, 6)):
            stage.lamp(spot, up_ft, signal_paint(colour))
