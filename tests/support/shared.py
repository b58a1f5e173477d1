"""The public models beside the checkout. Tests that need them skip where they are absent."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[3] / "shared"
MODELS = SHARED / "models"
needs_shared = pytest.mark.skipif(not MODELS.is_dir(), reason="../shared/models is absent")


def shared_models(pattern="*/*.orm"):
    """Parameters for a test that runs on each matching model."""
    return [pytest.param(path, id=path.name) for path in sorted(MODELS.glob(pattern))]
