"""The AI dispatcher, who is also the dispatcher's coach. He works from the sheet and book alone."""

from orderboard.crews.dispatcher.dispatcher import Dispatcher
from orderboard.crews.dispatcher.memory import DispatcherMemory

__all__ = ["Dispatcher", "DispatcherMemory"]
