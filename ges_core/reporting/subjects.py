"""What a document can be about."""

from __future__ import annotations

from ges_core.analysis.comparison import Comparison
from ges_core.analysis.explanation import Explanation
from ges_core.planning.plan import Plan
from ges_core.results.result import Result

Subject = Result | Explanation | Comparison | Plan


def result_of(subject: Subject) -> Result:
    """The result whose protocol, language and name a document takes."""
    if isinstance(subject, Explanation):
        return subject.result
    if isinstance(subject, Comparison):
        return subject.second
    return subject.base if isinstance(subject, Plan) else subject
