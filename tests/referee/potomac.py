"""The Potomac map in the small hours, when only the extras that a test calls are running."""

from orderboard.railroad.equipment import Makeup
from orderboard.railroad.scenario import Call
from tests.referee.game import Game, at


def extra(engine, origin, destination, ready="1:00am", cars=12):
    makeup = Makeup(engine=engine, cars=cars)
    return Call(ready_s=at(ready), origin=origin, destination=destination, makeup=makeup)


def potomac(*calls, book=None, **scenario):
    return Game("12:59am", 2, book, "potomac", calls=calls, **scenario)
