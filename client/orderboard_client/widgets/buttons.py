"""Controls that keep no state of their own: each is painted from the value it is given."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

from orderboard.protocol.commands import Command
from orderboard_client.widgets.box import Box, Point
from orderboard_client.widgets.canvas import Canvas
from orderboard_client.widgets.control import Control, Gives
from orderboard_client.widgets.keys import Action
from orderboard_client.widgets.painter import Painter
from orderboard_client.widgets.stamps import stamp
from orderboard_client.widgets.theme import Ink, mix

Look = Literal["ivory", "brass", "iron"]

_METAL: dict[Look, tuple[str, str]] = {
    "ivory": ("paper", "ink"),
    "brass": ("brass", "walnut_dark"),
    "iron": ("iron", "cream"),
}
_SPECKS = {",": -3, ".": -2, ";": -2, "'": 3, "`": 3, "-": -1}
"""Marks too small to read at a key's size. Each is enlarged, and moved down this far to centre."""


def keycap_width(painter: Canvas, cap: str) -> float:
    return max(painter.text_width(cap, "key") / painter.text_size + 9, 19) if cap else 0


def keycap(painter: Canvas, centre: Point, cap: str, faint: bool = False) -> None:
    if cap:
        width = keycap_width(painter, cap)
        _keycap(painter, Box(centre[0] - width / 2, centre[1] - 9, width, 18), cap, faint)


@stamp
def _keycap(painter: Canvas, box: Box, cap: str, faint: bool) -> None:
    painter.fill(box, "walnut_dark", 4, 0.4 if faint else 0.92)
    painter.frame(box, "brass", 1, 4, 0.25 if faint else 0.6)
    ink = "cream_faint" if faint else "brass_light"
    if cap in _SPECKS:
        painter.text(box.moved(0, _SPECKS[cap]), cap, "key_speck", ink, "centre")
    else:
        painter.text(box.inset(2), cap, "key", ink, "centre")


def _face(painter: Canvas, box: Box, label: str, cap: str, ink: Ink, faint: bool) -> None:
    """A label, with its key beside it, or under it on a control that is tall and narrow."""
    room, cap_width = box.inset(7, 2), keycap_width(painter, cap)
    if cap and box.h >= 46 and painter.text_width(label, "control") > room.w - cap_width - 6:
        cap_box, room = room.cut_bottom(22)
        keycap(painter, cap_box.centre, cap, faint)
    elif cap:
        cap_box, room = room.cut_right(cap_width, 4)
        keycap(painter, cap_box.centre, cap, faint)
    if room.h >= 36 and " " in label:
        painter.paragraph(room, label, "control", ink, "centre", middle=True)
    else:
        painter.text(room, label, "control", ink, "centre")


@stamp
def _button(
    painter: Canvas, box: Box, label: str, cap: str, look: Look, on: bool, is_disabled: bool
) -> None:
    metal, ink = _METAL["brass" if on else look]
    if is_disabled:
        dull = mix(
            metal, "iron_light" if look == "iron" else "cream_faint", 0.3 if look == "iron" else 0.7
        )
        painter.fill(box, dull, 5, 0.75)
        painter.frame(box, "iron_light", 1, 5, 0.6)
        _face(painter, box, label, cap, mix(ink, dull, 0.42), faint=True)
    else:
        if not on:
            painter.fill(box.moved(0, 1.5), "black", 5, 0.3)
        painter.plate(box, metal, sunk=on)
        _face(painter, box, label, cap, ink, faint=False)


def button(
    painter: Painter,
    box: Box,
    label: str,
    on_press: Callable[[], object],
    *,
    action: Action | None = None,
    look: Look = "ivory",
    on: bool = False,
    why_not: str = "",
    tip: str = "",
    gives: Gives = None,
    leads_to: Gives = None,
    on_release: Callable[[], object] | None = None,
    repeats: bool = False,
) -> Control:
    """With `on_release` it is held, like a whistle. With `on` it is shown as the one chosen."""
    _button(painter, box, label, painter.cap(action), look, on, bool(why_not))
    return painter.add(
        Control(
            box=box,
            name=label,
            action=action,
            on_press=on_press,
            on_release=on_release,
            repeats=repeats,
            why_not=why_not,
            tip=tip,
            gives=gives,
            leads_to=leads_to,
        )
    )


def toggle(
    painter: Painter,
    box: Box,
    label: str,
    on: bool,
    on_change: Callable[[bool], object],
    *,
    action: Action | None = None,
    ink: Ink = "ink",
    why_not: str = "",
    tip: str = "",
    gives: Gives = None,
) -> Control:
    """A box to tick, and its label. Give it `ink="cream"` on wood or iron."""
    tick, rest = box.cut_left(24, 6)
    tick = tick.centred(20, 20)
    painter.plate(tick, "brass" if on else "paper", 3, sunk=not on)
    if on:
        stroke = [(tick.x + 5, tick.cy), (tick.x + 8.5, tick.y + 14), (tick.x + 15, tick.y + 5.5)]
        painter.lines(stroke, "walnut_dark", 2.4)
    if cap := painter.cap(action):
        cap_box, rest = rest.cut_right(keycap_width(painter, cap) + 4, 2)
        keycap(painter, cap_box.centre, cap, bool(why_not))
    painter.text(rest, label, "body", mix(ink, "cream_faint", 0.5) if why_not else ink)
    flip = partial(on_change, not on)
    return painter.add(
        Control(
            box=box, name=label, action=action, on_press=flip, why_not=why_not, tip=tip, gives=gives
        )
    )


def chooser(
    painter: Painter,
    box: Box,
    options: Sequence[str],
    chosen: int,
    on_choose: Callable[[int], object],
    *,
    action: Action | None = None,
    look: Look = "ivory",
    why_not: str = "",
    gives: Sequence[Gives] = (),
) -> None:
    """A few options side by side. Its key goes on to the next."""
    if action and options:
        cap_box, box = box.cut_right(keycap_width(painter, painter.cap(action)), 4)
        keycap(painter, cap_box.centre, painter.cap(action), bool(why_not))
        following = (chosen + 1) % len(options)
        painter.hotkey(
            action,
            partial(on_choose, following),
            why_not=why_not,
            gives=lambda command: command in gives,
        )
    widths = tuple(painter.text_width(option, "control") + 24 for option in options)
    for index, cell in enumerate(box.columns(widths, 3)):
        button(
            painter,
            cell,
            options[index],
            partial(on_choose, index),
            look=look,
            on=index == chosen,
            why_not=why_not,
            gives=gives[index] if gives else None,
        )


def tabs(
    painter: Painter,
    box: Box,
    labels: Sequence[str],
    chosen: int,
    on_choose: Callable[[int], object],
    *,
    actions: Sequence[Action | None] = (),
    leads_to: Sequence[Gives] = (),
) -> None:
    """Index tabs, to stand on the top edge of a sheet of paper that is painted before them."""
    caps = [painter.cap(actions[index]) if actions else "" for index in range(len(labels))]
    widths = tuple(
        painter.text_width(label, "control") + keycap_width(painter, cap) + 28
        for label, cap in zip(labels, caps, strict=True)
    )
    row, _ = box.cut_left(min(sum(widths) + 3 * len(widths), box.w))
    for index, cell in enumerate(row.columns(widths, 3)):
        front = index == chosen
        tab = cell if front else cell.cut_top(3)[1]
        with painter.clipped(Box(tab.x, tab.y, tab.w, tab.h + (3 if front else 0))):
            card = mix("paper", "manila", 0.25) if front else mix("manila", "walnut", 0.22)
            painter.fill(Box(tab.x, tab.y, tab.w, tab.h + 12), card, 7)
        _face(painter, tab, labels[index], caps[index], "ink", faint=False)
        painter.add(
            Control(
                box=tab,
                name=labels[index],
                action=actions[index] if actions else None,
                on_press=partial(on_choose, index),
                leads_to=leads_to[index] if leads_to and not front else None,
            )
        )


def stepper(
    painter: Painter,
    box: Box,
    text: str,
    on_step: Callable[[int], object],
    *,
    less: Action | None = None,
    more: Action | None = None,
    ink: Ink = "ink",
    look: Look = "ivory",
    why_not: str = "",
) -> None:
    """A value between two buttons, which call `on_step` with -1 and 1."""
    for step, sign, key in ((-1, "−", less), (1, "+", more)):
        width = 32 + keycap_width(painter, painter.cap(key))
        cell, box = box.cut_left(width, 4) if step < 0 else box.cut_right(width, 4)
        press = partial(on_step, step)
        button(painter, cell, sign, press, action=key, look=look, why_not=why_not, repeats=True)
    painter.text(box, text, "strong", ink, "centre")


def lever(
    painter: Painter,
    box: Box,
    label: str,
    notches: Sequence[str],
    position: int,
    on_move: Callable[[int], object],
    *,
    less: Action | None = None,
    more: Action | None = None,
    why_not: str = "",
    gives: Sequence[Command] = (),
) -> None:
    """A brass handle in an iron quadrant: upright if its box is, with the first notch lowest.

    `notches` are their labels, which may be empty, and `gives` has a command for each.
    """
    painter.plate(box, "iron", 7)
    upright = box.h > box.w
    head, travel = box.inset(6).cut_top(20, 2)
    keys, travel = travel.cut_bottom(22, 2) if upright else (head.cut_right(110)[0], travel)
    title = head if upright else head.cut_right(110)[1].inset(4, 0)
    painter.text(title, label, "label", "brass_light", "centre" if upright else "left")
    for cell, key in zip(keys.columns(2), (less, more), strict=True):
        keycap(painter, cell.centre, painter.cap(key), bool(why_not))

    cells = travel.rows(len(notches))[::-1] if upright else travel.columns(len(notches))
    parts = [cell.cut_left(38) if upright else cell.cut_top(cell.h - 18) for cell in cells]
    first, last = parts[0][0].centre, parts[-1][0].centre
    slot = Box(first[0], last[1], last[0] - first[0], first[1] - last[1]).inset(-3.5)
    painter.fill(slot, "black", 3.5, 0.8)
    for index, (groove, legend) in enumerate(parts):
        ink = "brass_light" if index == position else "cream_faint"
        painter.text(legend, notches[index], "small_strong", ink, "left" if upright else "centre")
        painter.fill(groove.centred(*((18, 1.5) if upright else (1.5, 16))), "brass_dark")
    x, y = parts[min(max(position, 0), len(parts) - 1)][0].centre
    handle = Box(x - 16, y - 7, 32, 14) if upright else Box(x - 8, y - 13, 16, 26)
    painter.fill(handle.moved(0, 2), "black", 6, 0.5)
    painter.plate(handle, "iron_light" if why_not else "brass", 6)

    def move_to(notch: int) -> None:
        if notch != position and 0 <= notch < len(notches):
            on_move(notch)

    def drag(point: Point) -> None:
        axis = 1 if upright else 0
        move_to(min(range(len(cells)), key=lambda n: abs(cells[n].centre[axis] - point[axis])))

    for index, cell in enumerate(cells):
        # A click on the notch that the handle is in still counts: it takes the lever in hand.
        painter.add(
            Control(
                box=cell,
                name=f"{label} {index}",
                on_press=partial(on_move, index) if index == position else None,
                on_point=drag,
                on_wheel=lambda turns, _: move_to(position + (1 if turns > 0 else -1)),
                tab_stop=False,
                why_not=why_not,
                gives=gives[index] if gives else None,
            )
        )
    for step, key, beyond in ((-1, less, gives[:position]), (1, more, gives[position + 1 :])):
        if key:
            press = partial(move_to, position + step)
            painter.hotkey(key, press, repeats=True, gives=beyond.__contains__, why_not=why_not)
