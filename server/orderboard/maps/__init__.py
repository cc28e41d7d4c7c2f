"""Files to railroad: reading, checking and importing maps."""

from orderboard.maps.catalogue import list_maps, load_map, user_maps_folder
from orderboard.maps.folder import Map

__all__ = ["Map", "list_maps", "load_map", "user_maps_folder"]
