import pytest
from hypothesis import HealthCheck, settings

from indexrules.demo.market import generate

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def market():
    """The demo's synthetic tables, as DataFrames. Do not change them in place."""
    return generate()


@pytest.fixture(scope="session")
def small_market():
    return generate(seed=3, stocks=12, first="2019-01-02", last="2020-09-30")
