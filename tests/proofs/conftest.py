def pytest_ignore_collect(config):
    """With --paper, that paper takes the place of the bundled ones."""
    return True if config.getoption("boundcheck_paper") else None
