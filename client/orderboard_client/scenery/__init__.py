"""The line in side view, drawn entirely by code. `SideView` says how to use it."""

from orderboard_client.scenery.callouts import distance_text
from orderboard_client.scenery.lens import Camera
from orderboard_client.scenery.own import Own, own_flagman_id
from orderboard_client.scenery.side_view import SideView

__all__ = ["Camera", "Own", "SideView", "distance_text", "own_flagman_id"]
