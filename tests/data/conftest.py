import pytest

from support.sql_engines import ENGINES, running


@pytest.fixture(scope="session", params=list(ENGINES))
def started_engine(request):
    with running(request.param) as engine:
        yield engine


@pytest.fixture
def engine(started_engine):
    """SQLite, PostgreSQL, MariaDB or MySQL, with an empty database."""
    started_engine.reset()
    return started_engine
