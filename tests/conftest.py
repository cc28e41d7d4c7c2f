import pytest


@pytest.fixture(autouse=True)
def no_faults_in_ai(caplog):
    """A session with people in it logs a fault in AI and plays on. A test must not."""
    yield
    records = caplog.get_records("call")
    assert [r.getMessage() for r in records if r.name == "orderboard.session.session"] == []
