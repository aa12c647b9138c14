"""Each job beside its baseline, as whole processes. See docs/performance.md."""
