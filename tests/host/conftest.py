import pytest

from tests.host.club import open_club


@pytest.fixture
def db(tmp_path, monkeypatch):
    monkeypatch.setenv("ORDERBOARD_HOME", str(tmp_path))
    return tmp_path / "club.db"


@pytest.fixture
async def club(db):
    async with open_club(db) as club:
        yield club
