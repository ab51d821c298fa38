import gc

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_collection_finish():
    # Each full collection would otherwise walk all the libraries that the tests have imported.
    gc.collect()
    gc.freeze()
