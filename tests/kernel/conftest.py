import pytest
from kernel_client import Kernel


@pytest.fixture(scope="module")
def shared_kernel(optbook_home):
    with Kernel() as kernel:
        yield kernel


@pytest.fixture
def kernel(shared_kernel):
    """A running kernel with no variables or definitions."""
    shared_kernel.ok(":clear")
    return shared_kernel
