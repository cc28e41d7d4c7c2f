"""The keys that work on every desk."""

from orderboard_client.widgets import Action, action

HELP = action("shell.help", "Help and keys", "f1")
TIMETABLE = action("shell.timetable", "Timetable", "f2")
ORDERS = action("shell.orders", "Your orders", "f3")
RULEBOOK = action("shell.rulebook", "Rulebook", "f4")
CHAT = action("shell.chat", "Chat", "f5")
WHY = action("shell.why", "Ask the coach why", "f6")
NEXT_SEAT = action("shell.next-seat", "Your next seat", "f7")
CALL_BOARD = action("shell.call-board", "Call board", "f8")
PAUSE = action("shell.pause", "Pause", "f9")
SLIPS = action("shell.slips", "Slips and merits", "f10")
FULL_SCREEN = action("shell.full-screen", "Full screen", "f11")

# These are not declared with `action`, and so cannot be moved.
BACK = Action("shell.back", "Back", "escape")
CONFIRM = Action("page.confirm", "Go on", "return")
PAGE_UP = Action("shell.page-up", "Page up", "page up")
PAGE_DOWN = Action("shell.page-down", "Page down", "page down")


def letter(key: str) -> Action:
    """A fixed key on a page of the menu."""
    return Action(f"page.{key}", key, key)
