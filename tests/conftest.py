from hypothesis import HealthCheck, settings

# These need a browser or a package index, so they run only when named: `pytest tests/browser`.
collect_ignore = ["browser", "install"]

# Seeded, so that a failure can be repeated, and never timed.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
