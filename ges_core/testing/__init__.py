"""The plugin authors' test kit. A check that fails raises AssertionError, so any test runner will do."""

from ges_core.testing.cases import Case, load_cases
from ges_core.testing.conformance import check_protocol

__all__ = ["Case", "check_protocol", "load_cases"]
