from pathlib import Path

import hypothesis
import matplotlib
import pytest

import censorfit as cf

matplotlib.use("Agg")
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(params=cf.instruction_sets())
def instruction_set(request):
    before = cf.instruction_set()
    cf.use_instruction_set(request.param)
    yield request.param
    cf.use_instruction_set(before)


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data sets may not be redistributed, and ../shared/data is absent")
    return folder
