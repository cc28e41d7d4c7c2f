"""Group commit: one transaction for every session that has something to write."""

import asyncio
import logging
import time
from collections.abc import Callable
from typing import Protocol

from orderboard.store.database import Database, StoreError
from orderboard.store.pages import Page
from orderboard.store.writing import write_pages

log = logging.getLogger(__name__)

_RETRY_S = 0.5
GATHERING_S = 0.015
"""A commit costs much the same whatever is in it, so a busy server begins one only this often."""
_LONGEST_GATHERING_S = 0.05
"""However slow a commit is, play goes on behind it after this."""
_FOR_ACKS_S = 0.001
"""Long enough for the loop to send one commit's acks before it turns to the next one's work."""


class Author(Protocol):
    def page(self) -> Page | None:
        """All that is new, taken at the last moment. It must not raise."""

    def disowned(self) -> None:
        """Its epoch has passed: the page was not written, and none ever will be."""


class Journal:
    """A commit that fails is tried again until it works; nothing behind it is dropped."""

    def __init__(
        self,
        database: Database,
        on_trouble: Callable[[], None],
        on_commit: Callable[[float], None],
    ) -> None:
        self.trouble: StoreError | None = None
        """Why nothing can be written just now. `on_trouble` is called when this changes."""
        self.is_shared = database.is_shared
        self._database = database
        self._on_trouble = on_trouble
        self._on_commit = on_commit
        self._due: dict[Author, asyncio.Future[bool]] = {}
        self._stirred = asyncio.Event()
        self._gathered = asyncio.Event()
        self._gathered.set()

    def commit(self, author: Author) -> asyncio.Future[bool]:
        """True once all that the author has done so far is on the disk; False if it never will be.

        The future is shared, so shield it from cancellation.
        """
        if author not in self._due:
            self._due[author] = asyncio.get_running_loop().create_future()
            self._stirred.set()
        return self._due[author]

    async def gathered(self) -> None:
        """Returns when the next commit is about to begin, which on a quiet server is at once.

        Work that must wait for that commit anyway is best done then, all together, while its code
        is in the processor's cache.
        """
        await self._gathered.wait()

    async def run(self) -> None:
        while True:
            await self._stirred.wait()
            began_at = time.monotonic()
            while len(self._due) > 1:
                began_at = await self._commit_and_gather(began_at)
            if self._due:
                await self._commit()

    async def _commit_and_gather(self, began_at: float) -> float:
        """Returns when the work that gathered meanwhile began."""
        self._gathered.clear()
        slow = asyncio.get_running_loop().call_later(_LONGEST_GATHERING_S, self._gathered.set)
        await self._commit()
        slow.cancel()
        await asyncio.sleep(max(began_at + GATHERING_S - time.monotonic(), _FOR_ACKS_S))
        began_at = time.monotonic()
        self._gathered.set()
        await asyncio.sleep(0)  # Those who were waiting go first.
        return began_at

    async def _commit(self) -> None:
        self._stirred.clear()
        due, self._due = self._due, {}
        pages = {author: page for author in due if (page := author.page())}
        stale = await self._write(list(pages.values())) if pages else set()
        for author, written in due.items():
            page = pages.get(author)
            is_stale = page is not None and (page.session, page.epoch) in stale
            written.set_result(page is not None and not is_stale)
            if is_stale:
                author.disowned()

    async def _write(self, pages: list[Page]) -> set[tuple[int, int]]:
        while True:
            began = time.perf_counter()
            try:
                stale = await write_pages(self._database, pages)
            except StoreError as error:
                if self.trouble is None:
                    log.error("%s Every clock is stopped until it can be written.", error)
                    self.trouble = error
                    self._on_trouble()
                await asyncio.sleep(_RETRY_S)
                continue
            self._on_commit(time.perf_counter() - began)
            if self.trouble:
                log.warning("The database can be written again.")
                self.trouble = None
                self._on_trouble()
            return {(page.session, page.epoch) for page in stale}
