"""The event loop that a dedicated server runs on."""

import asyncio


def fastest_loop() -> asyncio.AbstractEventLoop:
    """uvloop's, where that is installed. There is none for Windows."""
    try:
        import uvloop
    except ImportError:
        return asyncio.new_event_loop()
    loop: asyncio.AbstractEventLoop = uvloop.new_event_loop()
    return loop
