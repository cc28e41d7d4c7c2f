"""The toolkit that every screen and desk is drawn with.

**Units.** Everything is placed in units, not pixels. A window is at least 1280x720 units, more in
one direction if it is not 16:9, and a desk gets at least 1260x570 of them. `Box` has the cuts for
laying out. For your own pixels there are `painter.surface`, `painter.px(box)` and `painter.scale`;
say `painter.covers(box)` of a picture that you draw whole, and no desk top is laid under it.
The window keeps its pixels between frames: give `painter.mark` any others that you touch.

**Painting.** There is no tree of widgets. A screen paints itself from its state, and each widget
function draws one control and tells the painter what it does:

    WHISTLE = action("engineman.whistle", "Whistle", "space")       # rebindable; in the help

    def draw(self, painter, box):                                   # every frame
        scene, cab = box.cut_top(300, gap=10)
        ...                                                         # what moves: straight on
        painter.panel("cab", cab, self.paint_cab, depends=self.view.cab)     # the rest: cached

    def paint_cab(self, painter, box):                              # only when needed
        painter.paper(box)
        top, rest = box.inset(12).cut_top(34, gap=8)
        button(painter, top, "Whistle", self.open, on_release=self.shut, action=WHISTLE)
        painter.paragraph(rest, order.text, "typed")

A panel is repainted when its `depends` changes or a control is pressed, so name in `depends` all
that it shows, and nothing that changes every second. Hover, focus, tooltips and the coach's
highlight are laid over each frame and need no repainting.

**Drawing** (`canvas.py`): `fill`, `frame`, `line`, `lines`, `polygon`, `circle`; `walnut`, `paper`,
`tissue`, `plate`, `nameplate`, `screw`, `shadow`, `double_rule`; `text`, `paragraph` and their
measures; `clipped`. Colours and text styles go by their names in `assets/theme.toml`. Text takes
the player's text size where it fits and never leaves its box: what is cut becomes a tooltip.

**Controls**: `button`, `toggle`, `chooser`, `tabs`, `stepper` and `lever` are functions. `Scroll`
(`rows`, `text`, `area`) and `TextField` have state, so keep them. `painter.hotkey` is a key alone,
`painter.tip` a tooltip, `painter.block` covers what is under a pop-up, and
`painter.add(Control(...))` makes anything you drew answer clicks, drags, the wheel or a key.
`why_not="..."` disables a control and says why. A key works while its control is painted. Tab
reaches every control and Enter presses it.

**The coach.** Tell each control what it `gives`: a command, or a test on one. It then glows when
that command is advised, the coach names its key, and a test can play by following the coach. Where
a command takes several steps, mark whichever is next: `leads_to` on a tab or a row, `wants` on a
field. Every advised command must find a control.

**Keys.** Function keys, Esc, Tab, Page Up and Page Down are the shell's, and so is Enter while a
control has the focus. Letters, digits, punctuation, space and arrows are the desks'.

`Stage` holds it together for one window: `begin(surface)` gives the painter, `end` lays on the
highlights, and `inputs.handle(event)` works the controls.
"""

from orderboard_client.widgets.box import Box, Point
from orderboard_client.widgets.buttons import (
    button,
    chooser,
    keycap,
    keycap_width,
    lever,
    stepper,
    tabs,
    toggle,
)
from orderboard_client.widgets.canvas import Canvas
from orderboard_client.widgets.control import Control, Cue, Gives
from orderboard_client.widgets.field import TextField
from orderboard_client.widgets.keys import Action, action
from orderboard_client.widgets.painter import Painter
from orderboard_client.widgets.scrolling import Passage, Scroll
from orderboard_client.widgets.stage import Stage
from orderboard_client.widgets.theme import Ink, mix, rgb

__all__ = [
    "Action",
    "Box",
    "Canvas",
    "Control",
    "Cue",
    "Gives",
    "Ink",
    "Painter",
    "Passage",
    "Point",
    "Scroll",
    "Stage",
    "TextField",
    "action",
    "button",
    "chooser",
    "keycap",
    "keycap_width",
    "lever",
    "mix",
    "rgb",
    "stepper",
    "tabs",
    "toggle",
]
